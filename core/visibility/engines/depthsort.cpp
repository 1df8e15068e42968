// Depth sort in scanline mode. The list is put in order once for the picture (depth_order.hpp), and each scanline
// paints the polygons that it crosses in that order: Barkan and Gordon, "The scanline principle", 4.3.
#include "core/visibility/engines/depth_order.hpp"
#include "core/visibility/engines/engines.hpp"
#include "core/visibility/engines/polygon_table.hpp"
#include "core/visibility/engines/scanline_engine.hpp"

namespace scancast {
namespace {

class DepthSortEngine final : public ScanlineEngine {
  struct Picture {
    Handover handover;
    PolygonTable table;
  };

  const Handover& start(const Sweep& sweep, const Rect& range) override {
    const Picture& picture = prepareOnce<Picture>(sweep.derived, [&] { return prepare(sweep); });
    active_.start(picture.table, range);
    return picture.handover;
  }

  Picture prepare(const Sweep& sweep) {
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

  void drawScanline(Scanline& line) override { painted_ += active_.paint(line); }

  ActivePolygonList active_;
  uint64_t& painted_ = counter("samples_painted");
};

}  // namespace

std::unique_ptr<Engine> makeDepthSortEngine() {
  return std::make_unique<DepthSortEngine>();
}

}  // namespace scancast
