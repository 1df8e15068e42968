// The binary space partitioning tree: the lecture "Hidden Surface Algorithms", section 7.
#pragma once

#include <span>
#include <vector>

#include "core/scene/scene.hpp"
#include "core/visibility/common/prepare_shared.hpp"

namespace scancast {

/// The opaque faces of a layer's group, split into convex fragments. It holds nothing of any view, and hidden
/// instances are in it too, so all users and all edits of a model share one.
struct BspTree {
  static constexpr uint32_t kNoNode = ~0U;

  struct Source {
    dvec4 plane;  ///< See `Face::worldPlane`.
    double area;  ///< Of the triangle that gave the plane.
    SurfaceId surface;
    uint32_t instance;
  };
  struct Fragment {
    uint32_t source, firstPoint, pointCount;
  };
  struct Node {
    dvec4 plane;
    uint32_t firstFragment, fragmentCount;  ///< Those that lie in the plane, by rising surface id.
    uint32_t front = kNoNode, back = kNoNode;
  };

  std::vector<Node> nodes;  ///< The root is the first, if there is any.
  std::vector<Fragment> fragments;
  std::vector<dvec3> points;
  std::vector<Source> sources;

  size_t bytes() const { return bytesIn(nodes, fragments, points, sources); }
};

/// Vertices within `tolerance` of a plane lie in it. Throws `Error` beyond the limits of the engines.
BspTree buildBspTree(const Layer& layer, double tolerance);

}  // namespace scancast
