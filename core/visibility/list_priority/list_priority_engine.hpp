// What depth sort and the BSP engines share: Barkan and Gordon, "The scanline principle", section 4.3.
#pragma once

#include "core/visibility/common/polygon_table.hpp"
#include "core/visibility/common/scanline_engine.hpp"

namespace scancast {

/// A picture whose polygons are in the order in which to display them.
struct OrderedPicture {
  Handover handover;
  PolygonTable table;
};

/// A list-priority algorithm in scanline mode (Barkan and Gordon, "The scanline principle", 4.3). `Algorithm` derives
/// from this, and has `OrderedPicture order(const Sweep&)`, which is called once for a picture.
template <class Algorithm>
class ListPriorityEngine : public ScanlineEngine {
 protected:
  const Handover& start(const Sweep& sweep, const Rect& range) final {
    struct Own : OrderedPicture {};  // A sweep keeps one value of each type, and each algorithm has its own order.
    const Own& picture =
        prepareOnce<Own>(sweep.derived, [&] { return Own{static_cast<Algorithm*>(this)->order(sweep)}; });
    active_.start(picture.table, range);
    return picture.handover;
  }
  /// Back to front, unless it is overridden.
  void drawScanline(Scanline& line) override { painted_ += active_.paint(line); }

  ActivePolygonList active_;
  uint64_t& painted_ = counter("samples_painted");
};

}  // namespace scancast
