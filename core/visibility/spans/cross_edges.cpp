#include "core/visibility/spans/cross_edges.hpp"

#include <algorithm>
#include <tuple>

namespace scancast {
namespace {

/// Whether a right edge and a left edge are one edge in space, with nothing that could come between their facets.
bool joined(const CrossEdge& right, const CrossEdge& left, const Facets& facets, const FacetOrder& order) {
  if (right.type() != EdgeType::Right || left.type() != EdgeType::Left) return false;
  if (right.line != left.line || right.touched || left.touched) return false;
  const auto meetAt = [&](const GridPoint& end) {
    return std::abs(order.leadAt(facets[right.left].plane, facets[left.right].plane, end.onScreen())) <= 1;
  };
  return meetAt(right.line.top) && meetAt(right.line.bottom);
}

}  // namespace

std::vector<CrossEdge> classifyEdges(const Facets& facets, const FacetOrder& order) {
  std::vector<CrossEdge> edges;
  for (uint32_t index = 0; index < facets.size(); ++index) {
    // All facets turn the same way, so an edge's direction tells which side it is on.
    GridPoint from = GridPoint::nearest(facets[index].corners.back());
    for (const dvec2& corner : facets[index].corners) {
      const GridPoint to = GridPoint::nearest(corner);
      const bool touched = facets.touched[index];
      edges.push_back(from < to ? CrossEdge{{from, to}, index, kNoFacet, touched}
                                : CrossEdge{{to, from}, kNoFacet, index, touched});
      from = to;
    }
  }
  std::ranges::sort(edges, {}, [](const CrossEdge& edge) { return std::tie(edge.line, edge.left, edge.right); });

  size_t count = 0;
  for (const CrossEdge& edge : edges) {
    if (count > 0 && joined(edges[count - 1], edge, facets, order)) {
      edges[count - 1].right = edge.right;
    } else {
      edges[count++] = edge;
    }
  }
  edges.resize(count);
  return edges;
}

}  // namespace scancast
