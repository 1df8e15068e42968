#include "core/drawing/section_cut.hpp"

#include <algorithm>
#include <array>

#include "core/scene/queries/cross_section.hpp"
#include "core/visibility/spans/facet.hpp"

namespace scancast {
namespace {

/// Takes the cuts through the objects to the screen.
class Cutter {
 public:
  explicit Cutter(const Sweep& sweep)
      : uncut_{.scene = sweep.scene, .camera = sweep.camera},
        projector_(uncut_),
        axes_(sweep.section.value_or(dvec4(0)), sweep.scene->bounds().centre()) {
    // Caps lie a hair behind the plane, so that an orthographic camera may stand in it.
    if (sweep.camera.orthographic()) axes_.origin -= dvec3(axes_.plane) * (1e-9 * sweep.scene->bounds().diagonal());
  }

  SectionCut run(Budget& steps) {
    if (projector_.facing(axes_.plane) <= 0) return {};
    for (const Layer& layer : uncut_.scene->layers()) {
      for (const CrossSection& section :
           cutObjects(*uncut_.scene, layer, axes_, [&](uint64_t count) { steps.spend(count); })) {
        for (const std::vector<dvec2>& sheet : section.sheets) addSheet(sheet);
        for (const Rings<dvec2>& solid : section.solids) addCap(solid);
      }
    }
    return std::move(cut_);
  }

 private:
  void addCap(const Rings<dvec2>& solid) {
    polygon_ = {{}, solid.ends};
    for (const dvec2& point : solid.points) polygon_.points.push_back(axes_.inWorld(point));
    if (!projector_.project(polygon_, axes_.plane, true)) return;
    const Rings<dvec2>& rings = projector_.rings();
    if (breadth(rings.ring(0)) > kCrackWidth) return cut_.caps.push_back({rings, projector_.plane()});
    // Sheet metal or a pane of glass: too thin to have two sides.
    addSheet(solid.ring(0));
    addSheet(std::array{solid.ring(0).back(), solid.points.front()});
  }

  void addSheet(std::span<const dvec2> points) {
    for (size_t index = 1; index < points.size(); ++index) {
      // A segment is cut to the screen as a triangle without area.
      const dvec3 from = axes_.inWorld(points[index - 1]), to = axes_.inWorld(points[index]);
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
  SectionAxes axes_;
  Polygon polygon_;
  SectionCut cut_;
};

}  // namespace

SectionCut cutSection(const Sweep& sweep, Budget& steps) {
  if (!sweep.section || sweep.scene->bounds().empty()) return {};
  return Cutter(sweep).run(steps);
}

}  // namespace scancast
