#include "core/scene/queries/cross_section.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/polylines.hpp"

namespace scancast {
namespace {

bool straddles(const Box& box, const dvec4& plane) {
  const double reach = glm::dot(glm::abs(dvec3(plane)), box.size()) / 2;
  return std::abs(planeSide(plane, box.centre())) <= reach * 1.001;
}

/// Positive if a closed line runs counter-clockwise.
double areaWithin(const Polyline& loop) {
  double sum = 0;
  for (size_t index = 2; index < loop.points.size(); ++index) {
    const dvec2 from = loop.points[index - 1] - loop.points[0], to = loop.points[index] - loop.points[0];
    sum += from.x * to.y - from.y * to.x;
  }
  return sum / 2;
}

class ObjectCutter {
 public:
  ObjectCutter(const Layer& layer, const SectionAxes& axes, double widestSolid,
               const std::function<void(uint64_t)>& spend)
      : layer_(layer), axes_(axes), widestSolid_(widestSolid), spend_(spend) {}

  std::vector<CrossSection> run() {
    for (const Instance& instance : layer_.group->instances()) cutInstance(instance);
    // A loop may run through several parts of its object.
    std::ranges::stable_sort(cuts_, {}, &FaceCut::object);
    std::vector<CrossSection> sections;
    for (auto first = cuts_.begin(); first != cuts_.end();) {
      const auto end = std::ranges::upper_bound(first, cuts_.end(), first->object, {}, &FaceCut::object);
      sections.push_back(closeLoops({first, end}));
      first = end;
    }
    return sections;
  }

 private:
  struct FaceCut {
    ObjectNumber object;
    Face face;
    Segment segment;
  };

  void cutInstance(const Instance& instance) {
    const Mesh& mesh = *instance.mesh;
    const dvec4 plane = axes_.plane * instance.toWorld;
    if (mesh.isPointCloud() || layer_.hides(instance.object) || !straddles(mesh.bounds, plane)) return;
    if (mesh.tree.empty()) {
      cutCluster(instance, mesh.clusters[0]);
    } else {
      cutBelow(instance, mesh.tree[0], plane);
    }
  }

  void cutBelow(const Instance& instance, const TreeNode& node, const dvec4& plane) {
    for (uint32_t slot = 0; slot < node.count; ++slot) {
      if (!straddles(node.box(slot), plane)) continue;
      const uint32_t child = node.child[slot];
      if (child & TreeNode::kLeaf) {
        cutCluster(instance, instance.mesh->clusters[child & ~TreeNode::kLeaf]);
      } else {
        cutBelow(instance, instance.mesh->tree[child], plane);
      }
    }
  }

  void cutCluster(const Instance& instance, const Cluster& cluster) {
    for (Face face{&instance, &cluster, 0}; face.index < cluster.faceCount; ++face.index) {
      if (layer_.shows(face)) cutFace(face);
    }
  }

  /// Adds the segments in which a face meets the plane. They run counter-clockwise about what is behind the face.
  void cutFace(const Face& face) {
    face.worldPolygon(polygon_);
    spend_(2 * polygon_.points.size());
    crossings_.clear();
    for (size_t index = 0; index < polygon_.ends.size(); ++index) {
      dvec3 from = polygon_.ring(index).back();
      for (const dvec3& to : polygon_.ring(index)) {
        const double fromSide = planeSide(axes_.plane, from), toSide = planeSide(axes_.plane, to);
        if ((fromSide > 0) != (toSide > 0)) {
          crossings_.push_back(axes_.along(from - axes_.origin + (to - from) * (fromSide / (fromSide - toSide))));
        }
        from = to;
      }
    }
    if (crossings_.empty()) return;
    const dvec2 way = axes_.along(glm::cross(dvec3(axes_.plane), dvec3(face.worldPlane())));
    if (!(glm::length(way) > 0)) return;
    spend_(300 * crossings_.size());
    std::ranges::sort(crossings_, {}, [&](const dvec2& point) { return glm::dot(point, way); });
    for (size_t index = 0; index < crossings_.size(); index += 2) {
      cuts_.push_back({face.object(), face, {crossings_[index], crossings_[index + 1]}});
    }
  }

  /// Sorts an object's loops into solids, the holes in them, and sheets.
  CrossSection closeLoops(std::span<const FaceCut> cuts) {
    const auto length = [](const FaceCut& cut) { return glm::distance(cut.segment.from, cut.segment.to); };
    CrossSection section{std::ranges::max_element(cuts, {}, length)->face};
    std::vector<Segment> segments(cuts.size());
    std::ranges::transform(cuts, segments.begin(), &FaceCut::segment);
    const double tolerance = 1e-6 * layer_.group->boundsOf(cuts[0].object).diagonal();
    std::vector<std::pair<double, Polyline>> loops;
    for (Polyline& line : joinSegments(segments, tolerance, Joining::Directed)) {
      straighten(line, tolerance / 10);
      if (line.closed() && line.points.size() > 3) {
        loops.emplace_back(areaWithin(line), std::move(line));
      } else {
        section.sheets.push_back(std::move(line.points));
      }
    }
    std::ranges::sort(loops, std::greater(), [](const auto& loop) { return std::abs(loop.first); });
    for (const auto& [area, loop] : loops) placeLoop(loop, area, section);
    return section;
  }

  /// Faces that look outward bound a solid. Many files wind faces at random, so other loops are judged by their place
  /// and size: a hole in the smallest solid around them, else a solid if narrow, else the walls of a room.
  void placeLoop(const Polyline& loop, double area, CrossSection& section) {
    if ((area > 0 ? 1 : -1) * loop.agreement <= loop.length() / 2) {
      for (auto solid = section.solids.rbegin(); solid != section.solids.rend(); ++solid) {
        if (surrounds(*solid, loop)) return appendRing(*solid, loop);
      }
      if (2 * std::abs(area) / loop.length() > widestSolid_) return section.sheets.push_back(loop.points);
    }
    appendRing(section.solids.emplace_back(), loop);
  }

  static void appendRing(Rings<dvec2>& rings, const Polyline& loop) {
    rings.points.insert(rings.points.end(), loop.points.begin(), loop.points.end() - 1);
    rings.closeRing();
  }

  bool surrounds(const Rings<dvec2>& solid, const Polyline& hole) {
    spend_(solid.points.size());
    return contains(solid, hole.points.front()) && contains(solid, hole.points[hole.points.size() / 2]);
  }

  const Layer& layer_;
  const SectionAxes& axes_;
  double widestSolid_;
  const std::function<void(uint64_t)>& spend_;
  Polygon polygon_;
  std::vector<dvec2> crossings_;
  std::vector<FaceCut> cuts_;
};

}  // namespace

SectionAxes::SectionAxes(const dvec4& section, const dvec3& near) : plane(section / glm::length(dvec3(section))) {
  const dvec3 normal(plane);
  origin = near - normal * planeSide(plane, near);
  x = glm::normalize(glm::cross(normal, std::abs(normal.x) < 0.7 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
  y = glm::cross(normal, x);
}

std::vector<CrossSection> cutObjects(const Scene& scene, const Layer& layer, const SectionAxes& axes,
                                     const std::function<void(uint64_t)>& spend) {
  return ObjectCutter(layer, axes, scene.environment().focus.diagonal() / 25, spend).run();
}

}  // namespace scancast
