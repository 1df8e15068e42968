// The preprocessing of CROSS: Hamlin and Gear, sections 4.1 and 4.4.
#pragma once

#include <vector>

#include "core/visibility/spans/grid.hpp"
#include "core/visibility/spans/separate.hpp"

namespace scancast {

constexpr uint32_t kNoFacet = UINT32_MAX;

/// A left edge has its facet on its right, a right edge on its left, and a middle edge joins two.
enum class EdgeType : uint8_t { Left, Middle, Right };

struct CrossEdge {
  GridLine line;
  uint32_t left, right;  ///< Its facets.
  bool touched;          ///< Whether its facet is; see `Facets`. A middle edge never is.

  EdgeType type() const {
    if (left == kNoFacet) return EdgeType::Left;
    return right == kNoFacet ? EdgeType::Right : EdgeType::Middle;
  }
};

/// All edges, ordered by the vertex that they begin on. An edge that several facets share has as many copies as it
/// takes to give each one facet on a side.
std::vector<CrossEdge> classifyEdges(const Facets& facets, const FacetOrder& order);

}  // namespace scancast
