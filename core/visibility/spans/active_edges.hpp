// What scan-line algorithms share: Hamlin and Gear, "Raster-scan hidden surface algorithm techniques", section 2.
#pragma once

#include <span>
#include <vector>

#include "core/visibility/common/screen_polygons.hpp"

namespace scancast {

/// What SCAN and STACK may spend on one scanline. A step is a look at one entry of the active edge list.
constexpr uint64_t kMostScanlineSteps = 4000000;

/// The edges of all polygons that meet a scanline, ordered by the first that they meet.
class EdgeTable {
 public:
  struct Edge {
    dvec2 top;
    double slope;  ///< dx / dy.
    int firstRow, endRow;
    uint32_t polygon;
  };

  explicit EdgeTable(const ScreenPolygons& polygons);
  std::span<const Edge> edges() const { return edges_; }

 private:
  std::vector<Edge> edges_;
};

/// One list of all edges that meet the current scanline, ordered by x.
class ActiveEdgeList {
 public:
  struct Entry {
    int column;  ///< The first that is right of the edge.
    uint32_t polygon;
    const EdgeTable::Edge* edge;
  };

  /// `table` must outlive its use here.
  void restart(const EdgeTable& table);
  /// Moves down to a scanline, by any distance.
  std::span<const Entry> advance(int row);

 private:
  void sort(size_t kept);

  std::span<const EdgeTable::Edge> waiting_;
  std::vector<Entry> entries_;
};

}  // namespace scancast
