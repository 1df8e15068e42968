#include "core/scene/tree.hpp"

#include <algorithm>

#include "core/scene/prepare/split.hpp"

namespace scancast {
namespace {

struct Branch {
  std::span<SplitItem> items;
  SplitItem box;

  explicit Branch(std::span<SplitItem> run) : items(run), box(enclose(run)) {}
};

/// Divides items among the children of one node.
std::vector<Branch> branchOut(std::span<SplitItem> items) {
  std::vector<Branch> branches{Branch(items)};
  // Split the widest of those that one node cannot hold.
  const auto urgency = [](const Branch& branch) {
    return branch.items.size() > TreeNode::kWidth ? branch.box.area() : -1;
  };
  while (branches.size() < TreeNode::kWidth) {
    Branch& widest = *std::ranges::max_element(branches, {}, urgency);
    const std::span<SplitItem> run = widest.items;
    if (run.size() <= TreeNode::kWidth) break;
    const size_t cut = splitItems(run);
    widest = Branch(run.first(cut));
    branches.emplace_back(run.subspan(cut));
  }
  // Give spare slots to the items of small branches, which then need no node.
  for (size_t index = 0; index < branches.size(); ++index) {
    const std::span<SplitItem> run = branches[index].items;
    if (branches.size() - 1 + run.size() > TreeNode::kWidth) continue;
    branches[index] = Branch(run.first(1));
    for (size_t item = 1; item < run.size(); ++item) branches.emplace_back(run.subspan(item, 1));
  }
  return branches;
}

uint32_t addNode(std::span<SplitItem> items, std::vector<TreeNode>& nodes) {
  const auto index = static_cast<uint32_t>(nodes.size());
  nodes.emplace_back();
  TreeNode node{};
  for (const Branch& branch : branchOut(items)) {
    for (int axis = 0; axis < 3; ++axis) {
      node.low[axis][node.count] = branch.box.low[axis];
      node.high[axis][node.count] = branch.box.high[axis];
    }
    node.child[node.count++] =
        branch.items.size() == 1 ? TreeNode::kLeaf | branch.items[0].index : addNode(branch.items, nodes);
  }
  nodes[index] = node;
  return index;
}

}  // namespace

std::vector<TreeNode> buildTree(std::span<const Box> boxes) {
  std::vector<SplitItem> items;
  items.reserve(boxes.size());
  for (const Box& box : boxes) {
    if (box.empty()) continue;
    // Leave room for the rounding of float arithmetic on the box and on what is in it.
    const double slack = 1e-6 * glm::length(glm::max(glm::abs(box.low), glm::abs(box.high)));
    items.push_back({box.low - slack, box.high + slack, static_cast<uint32_t>(&box - boxes.data())});
  }
  std::vector<TreeNode> nodes;
  if (!items.empty()) addNode(items, nodes);
  nodes.shrink_to_fit();
  return nodes;
}

}  // namespace scancast
