// Finds the sharp edges, corners and circles of some faces, which are what a user measures.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/scene/scene.hpp"

namespace scancast {

struct Circle {
  dvec3 centre, axis;  ///< The axis has unit length, and points either way.
  double diameter;
};

/// In world coordinates.
struct Features {
  struct Edge {
    dvec3 from, to;
    int circle = -1;  ///< The one that it is a chord of.
  };

  std::vector<Edge> edges;
  std::vector<dvec3> corners;
  std::vector<Circle> circles;  ///< Whole, or arcs of a quarter or more.
};

/// An edge is sharp if its faces meet at more than about 30 degrees, or it is a border. If the faces are only part of
/// a surface, `complete` says whether all faces at a point are among them.
Features findFeatures(std::span<const Face> faces, const std::function<bool(const dvec3&)>& complete);

}  // namespace scancast
