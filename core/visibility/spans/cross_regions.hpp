// How CROSS knows which facet shows between two neighbours in the active edge list: Hamlin and Gear, 4.2 and 4.3.
#pragma once

#include <vector>

#include "core/visibility/spans/cross_edges.hpp"

namespace scancast {

/// The screen between two neighbouring active edges.
struct Region {
  uint32_t visible = kNoFacet;
  uint32_t layers = 0;  ///< How many facets lie over it.
  /// The visible facet hides each of the others. This can fail only in a sliver where facets touch.
  bool sure = true;
};

/// An entry of the active edge list, which is linked both ways.
struct ActiveEdge : CrossEdge {
  ActiveEdge *previous = nullptr, *next = nullptr;
  Region onRight;
  /// The facets over that region, if a search has noted them since the edge was last placed.
  std::vector<uint32_t> spanning;

  const Region& onLeft() const { return previous->onRight; }
  bool visible() const { return onLeft().visible != onRight.visible; }
  /// The layers of the region on its right, given those on its left.
  uint32_t layersAfter(uint32_t before) const { return before + (right != kNoFacet) - (left != kNoFacet); }
};

class RegionFinder {
 public:
  RegionFinder(const Facets& facets, int coplanarSteps, Budget& steps)
      : facets_(facets), order_(coplanarSteps), steps_(steps) {}

  /// The region right of an edge that has just been placed, from the region on its left.
  Region rightOf(ActiveEdge& edge);
  /// The region that opens between two edges that have just changed places; `first` used to be on the left. `closed`
  /// is the region that was between them, and `beyond` the one right of both.
  Region afterCrossing(const ActiveEdge& first, ActiveEdge& second, const Region& closed, const Region& beyond);

  uint64_t comparisons() const { return comparisons_; }
  uint64_t searches() const { return searches_; }

 private:
  enum class Comparison : uint8_t {
    Behind,
    Tangled,  ///< They intersect, in an overlap that rounding has made.
    InFront,
    InFrontOfAll,  ///< Also of whatever the other hides.
  };

  Region across(const Region& from, uint32_t leaving, uint32_t entering, ActiveEdge& boundary);
  Region search(ActiveEdge& boundary);
  void noteSpanning(ActiveEdge& boundary);
  Comparison compare(uint32_t facet, uint32_t other);

  const Facets& facets_;
  FacetOrder order_;
  Budget& steps_;
  uint64_t comparisons_ = 0, searches_ = 0;
};

}  // namespace scancast
