// The 16-way tree of bounding boxes that meshes and groups both use.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/box.hpp"

namespace scancast {

/// A node of a bounding-box tree, laid out so that one vector holds a coordinate of all its children.
struct TreeNode {
  static constexpr int kWidth = 16;
  static constexpr uint32_t kLeaf = 1U << 31;

  float low[3][kWidth], high[3][kWidth];
  uint32_t child[kWidth];  ///< A node's index, or `kLeaf` plus an item's.
  uint32_t count;

  Box box(uint32_t slot) const {
    return {{low[0][slot], low[1][slot], low[2][slot]}, {high[0][slot], high[1][slot], high[2][slot]}};
  }
};

/// Builds a tree by the surface area heuristic. The root is node 0. Empty boxes are left out, and without any other
/// there are no nodes.
std::vector<TreeNode> buildTree(std::span<const Box> boxes);

}  // namespace scancast
