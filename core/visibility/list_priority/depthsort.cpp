// Depth sort in scanline mode. The list is put in order once for the picture (depth_order.hpp), and each scanline
// paints the polygons that it crosses in that order: Barkan and Gordon, "The scanline principle", 4.3.
#include "core/visibility/engines.hpp"
#include "core/visibility/list_priority/depth_order.hpp"
#include "core/visibility/list_priority/list_priority_engine.hpp"

namespace scancast {
namespace {

class DepthSortEngine final : public ListPriorityEngine<DepthSortEngine> {
 public:
  OrderedPicture order(const Sweep& sweep) {
    Handover handover(sweep);
    const ScreenPolygons polygons =
        projectSweep(sweep, handover, {.engine = "depthsort", .convex = true, .mostPolygons = 300000});
    Budget steps("depthsort", 1000000000, "steps of sorting");
    PolygonTable table(sortByDepth(polygons, sweep.camera.coplanarSteps(), steps));
    counter("polygons_before_splitting") += polygons.size();
    counter("polygons_after_splitting") += table.polygons.size();
    counter("steps_of_sorting") += steps.spent();
    return {std::move(handover), std::move(table)};
  }
};

}  // namespace

std::unique_ptr<Engine> makeDepthSortEngine() {
  return std::make_unique<DepthSortEngine>();
}

}  // namespace scancast
