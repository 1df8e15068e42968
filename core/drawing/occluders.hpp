// An index of the polygons that a drawing has kept so far, for asking what they hide.
#pragma once

#include <optional>
#include <vector>

#include "core/visibility/spans/facet.hpp"

namespace scancast {

/// Convex polygons in a quadtree over the screen, which tell what shows at a point and what they hide.
class Occluders {
 public:
  Occluders(const Camera& camera, Budget& steps);

  void add(const Facet& facet);
  const ScreenPolygons& polygons() const { return polygons_; }

  std::optional<Facet> nearestAt(const dvec2& point) const;
  /// Whether it can be shown, with a little work, that nothing but cracks would let `facet` be seen.
  bool hide(const Facet& facet);

 private:
  struct Cell {
    dvec2 centre;
    double radius;
    uint32_t children = 0;  ///< The first of four, or 0.
    std::vector<uint32_t> polygons;
  };

  void insert(uint32_t polygon, uint32_t cell);
  void divide(uint32_t cell);
  /// Takes off `piece_` what an occluder hides of it, and puts the rest on `open_`.
  void subtract(const Facet& occluder, const Facet& facet);
  Rings<dvec2>& nextOpen();

  double tolerance_;
  Budget& steps_;
  Budget entries_{"cross", 40000000, "entries in the quadtree"};
  ScreenPolygons polygons_;
  std::vector<Cell> cells_;
  std::vector<Rings<dvec2>> open_;  ///< The first `openCount_` are the pieces not yet shown to be hidden.
  size_t openCount_ = 0;
  Rings<dvec2> piece_, scratch_;
};

}  // namespace scancast
