// A list of convex polygons in scanline mode: Barkan and Gordon, "The scanline principle", 4.2 and 4.3.
#pragma once

#include "core/visibility/common/screen_polygons.hpp"

namespace scancast {

/// The paper's PT: convex polygons in the order in which to display them, and when each becomes active.
struct PolygonTable {
  struct Entry {
    int firstRow;
    uint32_t polygon;
  };

  explicit PolygonTable(ScreenPolygons ordered);

  ScreenPolygons polygons;
  std::vector<Entry> entries;  ///< By first row.
};

/// A convex polygon with its AET: it has one critical point, so two monotone chains.
class ConvexScan {
 public:
  ConvexScan(const ScreenPolygons& polygons, const ScreenPolygon& polygon);

  const ScreenPolygon& polygon() const { return *polygon_; }
  /// Moves down, by any distance, to a scanline that crosses the polygon. Returns its first column there and the one
  /// after its last.
  std::pair<int, int> span(double y) {
    const int one = firstColumn(cross(sides_[0], 1, y));
    const int other = firstColumn(cross(sides_[1], polygon_->pointCount - 1, y));
    return {std::min(one, other), std::max(one, other)};
  }

 private:
  struct Side {
    dvec2 upper;
    double slope, lowerY;
    uint32_t lower;
  };

  double cross(Side& side, uint32_t stride, double y) const {
    if (side.lowerY <= y) moveDown(side, stride, y);
    return side.upper.x + (y - side.upper.y) * side.slope;
  }
  void moveDown(Side& side, uint32_t stride, double y) const;

  const ScreenPolygon* polygon_;
  const dvec2* points_;
  Side sides_[2];
};

/// The paper's APT: the polygons that a scanline crosses, in the order of their table.
class ActivePolygonList {
 public:
  /// `table` must outlive the range.
  void start(const PolygonTable& table, const Rect& range);
  /// Moves down to a row, by any distance.
  std::span<ConvexScan> moveTo(int row);
  /// Paints each active polygon over those before it. Returns how many samples that took.
  uint64_t paint(Scanline& line);
  /// Paints them where they are nearer: the S-buffer as the paper gives it. Returns how many are active.
  size_t paintWhereNearer(Scanline& line);

 private:
  const PolygonTable* table_ = nullptr;
  Rect range_;
  size_t nextEntry_ = 0;
  std::vector<uint32_t> arrivals_;
  std::vector<ConvexScan> active_, merged_;
};

}  // namespace scancast
