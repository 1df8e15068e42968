// Splits polygons that intersect, since Hamlin and Gear's STACK and CROSS assume that none do.
#pragma once

#include <vector>

#include "core/visibility/spans/facet.hpp"

namespace scancast {

/// What STACK and CROSS assume: convex polygons that do not intersect. Each is a `Facet` with corners on the grid.
struct Facets {
  ScreenPolygons polygons;
  /// Whether it overlaps another facet without being clear of it. Nothing then follows from its neighbours' visibility.
  std::vector<bool> touched;
  uint64_t splits = 0;

  Facet operator[](size_t index) const { return facetOf(polygons, index); }
  size_t size() const { return polygons.size(); }
};

/// Of each two convex polygons that intersect, splits the smaller along the plane of the other. A step is about ten
/// nanoseconds of work.
Facets separate(const ScreenPolygons& convex, int coplanarSteps, Budget& steps);

/// The facets of all instances that an engine takes, within the limits of STACK and CROSS. Throws `Error`.
Facets facetsOfSweep(const Sweep& sweep, const Handover& handover, const char* engine, Budget& steps);

/// What those two may spend before the first scanline of a picture.
constexpr uint64_t kMostPreparingSteps = 500000000;

}  // namespace scancast
