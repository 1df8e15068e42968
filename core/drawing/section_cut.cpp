#include "core/drawing/section_cut.hpp"

#include <algorithm>
#include <array>

#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/spans/facet.hpp"

namespace scancast {
namespace {

/// Works in coordinates on the section plane, an object at a time.
class Cutter {
 public:
  Cutter(const Sweep& sweep, const dvec4& plane, Budget& steps)
      : uncut_{.scene = sweep.scene, .camera = sweep.camera}, projector_(uncut_), plane_(plane), steps_(steps) {
    const dvec3 normal(plane), centre = sweep.scene->bounds().centre();
    origin_ = centre - normal * planeSide(plane, centre);
    xAxis_ = glm::normalize(glm::cross(normal, std::abs(normal.x) < 0.7 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
    yAxis_ = glm::cross(normal, xAxis_);
    // Caps lie a hair behind the plane, so that an orthographic camera may stand in it.
    if (sweep.camera.orthographic()) origin_ -= normal * (1e-9 * sweep.scene->bounds().diagonal());
  }

  SectionCut run() {
    if (projector_.facing(plane_) <= 0) return {};
    for (const Layer& layer : uncut_.scene->layers()) {
      const std::vector<Instance>& instances = layer.group->instances();
      for (uint32_t first = 0; first < instances.size();) {
        const std::span<const Instance> parts = layer.group->instancesOf(instances[first].object);
        cutObject(layer, first, parts);
        first += parts.size();
      }
    }
    return std::move(cut_);
  }

 private:
  /// A loop may run through several parts, and close outside the picture.
  void cutObject(const Layer& layer, uint32_t first, std::span<const Instance> parts) {
    Box bounds;
    for (const Instance& part : parts) bounds.add(part.bounds());
    if (!straddles(bounds) || !projector_.mayShow(bounds)) return;
    segments_.clear();
    for (uint32_t part = 0; part < parts.size(); ++part) {
      if (!layer.shows(first + part) || !straddles(parts[part].bounds())) continue;
      forEachFace(layer, first + part, [this](SurfaceId, const Face& face) { cutFace(face); });
    }
    closeLoops(1e-6 * bounds.diagonal());
  }

  bool straddles(const Box& box) const {
    const double reach = glm::dot(glm::abs(dvec3(plane_)), box.size()) / 2;
    return std::abs(planeSide(plane_, box.centre())) <= reach * 1.001;
  }

  dvec2 onPlane(const dvec3& vector) const { return {glm::dot(vector, xAxis_), glm::dot(vector, yAxis_)}; }
  dvec3 inWorld(const dvec2& point) const { return origin_ + xAxis_ * point.x + yAxis_ * point.y; }

  /// Adds the segments in which a face meets the plane. They run counter-clockwise about what is behind the face.
  void cutFace(const Face& face) {
    face.worldPolygon(polygon_);
    steps_.spend(2 * polygon_.points.size());
    crossings_.clear();
    for (size_t index = 0; index < polygon_.ends.size(); ++index) {
      dvec3 from = polygon_.ring(index).back();
      for (const dvec3& to : polygon_.ring(index)) {
        const double fromSide = planeSide(plane_, from), toSide = planeSide(plane_, to);
        if ((fromSide > 0) != (toSide > 0)) {
          crossings_.push_back(onPlane(from - origin_ + (to - from) * (fromSide / (fromSide - toSide))));
        }
        from = to;
      }
    }
    if (crossings_.empty()) return;
    const dvec2 way = onPlane(glm::cross(dvec3(plane_), dvec3(face.worldPlane())));
    if (!(glm::length(way) > 0)) return;
    steps_.spend(300 * crossings_.size());
    std::ranges::sort(crossings_, {}, [&](const dvec2& point) { return glm::dot(point, way); });
    for (size_t index = 0; index < crossings_.size(); index += 2) {
      segments_.push_back({crossings_[index], crossings_[index + 1]});
    }
  }

  /// Sorts an object's loops into solids, the holes in them, and sheets.
  void closeLoops(double tolerance) {
    std::vector<std::pair<double, Polyline>> loops;
    for (Polyline& line : joinSegments(segments_, tolerance, Joining::Directed)) {
      straighten(line, tolerance / 10);
      if (line.closed() && line.points.size() > 3) {
        loops.emplace_back(doubleArea(line.points), std::move(line));
      } else {
        addSheet(line.points);
      }
    }
    std::ranges::sort(loops, std::greater(), [](const auto& loop) { return std::abs(loop.first); });
    solids_.clear();
    for (const auto& [area, loop] : loops) placeLoop(loop, (area > 0 ? 1 : -1) * loop.agreement > loop.length() / 2);
    for (const Rings<dvec2>& solid : solids_) addCap(solid);
  }

  /// Faces that look outward bound a solid. Many files wind faces at random, so other loops are judged by their place
  /// and size: a hole in the smallest solid around them, else a solid if narrow, else the walls of a room.
  void placeLoop(const Polyline& loop, bool outward) {
    if (!outward) {
      for (auto solid = solids_.rbegin(); solid != solids_.rend(); ++solid) {
        if (holds(*solid, loop)) return addRing(*solid, loop);
      }
      if (breadth(loop.points) > uncut_.scene->environment().focus.diagonal() / 25) return addSheet(loop.points);
    }
    addRing(solids_.emplace_back(), loop);
  }

  static void addRing(Rings<dvec2>& rings, const Polyline& loop) {
    rings.points.insert(rings.points.end(), loop.points.begin(), loop.points.end() - 1);
    rings.closeRing();
  }

  bool holds(const Rings<dvec2>& solid, const Polyline& hole) {
    steps_.spend(solid.points.size());
    return contains(solid, hole.points.front()) && contains(solid, hole.points[hole.points.size() / 2]);
  }

  void addCap(const Rings<dvec2>& solid) {
    polygon_ = {{}, solid.ends};
    for (const dvec2& point : solid.points) polygon_.points.push_back(inWorld(point));
    if (!projector_.project(polygon_, plane_, true)) return;
    const Rings<dvec2>& rings = projector_.rings();
    if (breadth(rings.ring(0)) > kCrackWidth) return cut_.caps.push_back({rings, projector_.plane()});
    // Sheet metal or a pane of glass: too thin to have two sides.
    addSheet(solid.ring(0));
    addSheet(std::array{solid.ring(0).back(), solid.points.front()});
  }

  void addSheet(std::span<const dvec2> points) {
    for (size_t index = 1; index < points.size(); ++index) {
      // A segment is cut to the screen as a triangle without area.
      const dvec3 from = inWorld(points[index - 1]), to = inWorld(points[index]);
      const Polygon clipped = uncut_.camera.clipAndProject({{from, to, to}, {3}});
      if (clipped.empty()) continue;
      const auto farthestFrom = [&](const dvec2& end) {
        return dvec2(std::ranges::max(clipped.points, {}, [&](const dvec2& each) { return glm::distance(each, end); }));
      };
      const dvec2 end = farthestFrom(clipped.points.front());
      cut_.sheets.push_back({farthestFrom(end), end});
    }
  }

  const Sweep uncut_;
  Projector projector_;
  dvec4 plane_;
  dvec3 origin_{0}, xAxis_{0}, yAxis_{0};
  Budget& steps_;
  Polygon polygon_;
  std::vector<dvec2> crossings_;
  std::vector<Segment> segments_;
  std::vector<Rings<dvec2>> solids_;
  SectionCut cut_;
};

}  // namespace

SectionCut cutSection(const Sweep& sweep, Budget& steps) {
  if (!sweep.section || sweep.scene->bounds().empty()) return {};
  return Cutter(sweep, *sweep.section / glm::length(dvec3(*sweep.section)), steps).run();
}

}  // namespace scancast
