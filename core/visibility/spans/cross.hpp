// CROSS: Hamlin and Gear, "Raster-scan hidden surface algorithm techniques", section 4.
#pragma once

#include <vector>

#include "core/visibility/spans/cross_edges.hpp"

namespace scancast {

/// A stretch of an edge along which one facet shows on its left and another on its right. Either may be `kNoFacet`.
struct VisibleEdge {
  GridLine line;
  dvec2 from, to;  ///< `from` comes first in the sweep. A y is on the grid only if it is exact.
  uint32_t left, right;
};

/// The picture at object precision.
struct VisibleEdges {
  std::vector<VisibleEdge> edges;  ///< Ordered by `from.y`.
  uint64_t vertices = 0, crossings = 0, comparisons = 0, searches = 0;
};

/// Sweeps down the screen, stopping only at vertices and where two edges cross.
VisibleEdges findVisibleEdges(const Facets& facets, int coplanarSteps, Budget& steps);

}  // namespace scancast
