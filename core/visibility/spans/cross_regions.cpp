#include "core/visibility/spans/cross_regions.hpp"

#include <algorithm>

namespace scancast {
namespace {

/// What shows in the region that opens between two edges when they cross.
enum CrossingAction : uint8_t {
  Same,   ///< What shows beside whichever edge is invisible: no edge changes its visibility.
  Hide1,  ///< What shows right of both: the first edge goes behind the second's facet.
  Hide2,  ///< What shows left of both: the second edge goes behind the first's facet.
  C1,     ///< The second edge comes out from behind the first's facet, if it is in front of what shows on the left.
  C2,     ///< The nearer of what shows on the left and on the right.
  C3,     ///< As C1, mirrored.
  E,      ///< Cannot happen: both edges would belong to one convex facet.
};

/// The paper's table I, worked out from its text: 21 cases need no action, 4 change a visibility, 7 look at depth.
/// A row is the state of the first edge, a column that of the second.
// clang-format off
constexpr CrossingAction kCrossingTable[6][6] = {
    //        LV     MV     RV     LI    MI    RI
    /* LV */ {Hide1, E,     E,     C1,   C1,   C1},
    /* MV */ {Hide1, E,     E,     Same, Same, Same},
    /* RV */ {C2,    Hide2, Hide2, Same, Same, Same},
    /* LI */ {Same,  Same,  C3,    Same, Same, Same},
    /* MI */ {Same,  Same,  C3,    Same, Same, Same},
    /* RI */ {Same,  Same,  C3,    Same, Same, Same},
};
// clang-format on

int stateOf(const CrossEdge& edge, bool visible) {
  return static_cast<int>(edge.type()) + (visible ? 0 : 3);
}

}  // namespace

Region RegionFinder::rightOf(ActiveEdge& edge) {
  return across(edge.onLeft(), edge.left, edge.right, edge);
}

Region RegionFinder::afterCrossing(const ActiveEdge& first, ActiveEdge& second, const Region& closed,
                                   const Region& beyond) {
  const Region& before = second.onLeft();
  // The table assumes that facets keep apart.
  if (first.touched || second.touched || !before.sure || !closed.sure || !beyond.sure) return rightOf(second);
  const bool firstVisible = before.visible != closed.visible, secondVisible = closed.visible != beyond.visible;
  const uint32_t layers = second.layersAfter(before.layers);
  switch (kCrossingTable[stateOf(first, firstVisible)][stateOf(second, secondVisible)]) {
    case Same:
      return {firstVisible ? before.visible : beyond.visible, layers};
    case Hide1:
      return {beyond.visible, layers};
    case Hide2:
      return {before.visible, layers};
    case C1:
    case C2:
      return rightOf(second);
    case C3:
      return across(beyond, first.right, first.left, second);
    case E:
      break;
  }
  return search(second);
}

/// Steps from a region over an edge, out of one facet and into another, to the region right of `boundary`.
Region RegionFinder::across(const Region& from, uint32_t leaving, uint32_t entering, ActiveEdge& boundary) {
  if (!from.sure) return search(boundary);
  const uint32_t layers = boundary.layersAfter(boundary.onLeft().layers);
  if (from.visible == leaving) return entering == kNoFacet ? search(boundary) : Region{entering, layers};
  if (leaving != kNoFacet) return {from.visible, layers};
  const Comparison entered = compare(entering, from.visible);
  if (entered == Comparison::Behind) return {from.visible, layers};
  return entered == Comparison::InFrontOfAll ? Region{entering, layers} : search(boundary);
}

/// Goes along the active edges from left to right, recording entries and exits. The paper starts at the first edge;
/// this starts at the last region whose facets are known, and leaves notes on the way for later searches.
void RegionFinder::noteSpanning(ActiveEdge& boundary) {
  ActiveEdge* edge = boundary.previous;
  while (edge->spanning.size() != edge->onRight.layers) edge = edge->previous;
  std::vector<uint32_t>& spanning = boundary.spanning = edge->spanning;
  for (int passed = 1; edge != &boundary; ++passed) {
    edge = edge->next;
    steps_.spend(2 + spanning.size() / 8);
    if (edge->left != kNoFacet) spanning.erase(std::ranges::find(spanning, edge->left));
    if (edge->right != kNoFacet) spanning.push_back(edge->right);
    if (passed % 8 == 0 && edge != &boundary) edge->spanning = spanning;
  }
}

/// Takes the nearest of all facets over the region right of `boundary`.
Region RegionFinder::search(ActiveEdge& boundary) {
  const uint32_t layers = boundary.layersAfter(boundary.onLeft().layers);
  if (layers == 0) return {};
  ++searches_;
  noteSpanning(boundary);
  const std::vector<uint32_t>& spanning = boundary.spanning;
  size_t nearest = 0, unchecked = 0;
  for (size_t index = 1; index < layers; ++index) {
    const Comparison comparison = compare(spanning[index], spanning[nearest]);
    if (comparison == Comparison::Behind) continue;
    nearest = index;
    if (comparison != Comparison::InFrontOfAll || unchecked > 0) unchecked = index;
  }
  const auto hidden = [&](uint32_t facet) { return compare(facet, spanning[nearest]) == Comparison::Behind; };
  return {spanning[nearest], layers, std::all_of(spanning.begin(), spanning.begin() + unchecked, hidden)};
}

RegionFinder::Comparison RegionFinder::compare(uint32_t index, uint32_t otherIndex) {
  ++comparisons_;
  // The answer must not depend on which of the two is asked about.
  const bool swapped = index > otherIndex;
  const Facet facet = facets_[std::min(index, otherIndex)], other = facets_[std::max(index, otherIndex)];
  steps_.spend(facet.corners.size() + other.corners.size());
  Lead lead = order_.overPlane(facet, other);
  if (!lead.clear()) {
    steps_.spend(2 * facet.corners.size() * other.corners.size());
    lead = order_.compare(facet, other);
  }
  if (lead.intersect()) return Comparison::Tangled;
  const bool hides = lead.coplanar() ? facet.surface > other.surface : lead.least + lead.most > 0;
  if (hides == swapped) return Comparison::Behind;
  return lead.clear() && !facets_.touched[index] ? Comparison::InFrontOfAll : Comparison::InFront;
}

}  // namespace scancast
