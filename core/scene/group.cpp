#include "core/scene/group.hpp"

#include <algorithm>
#include <glm/matrix.hpp>

#include "core/scene/prepare/packs.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

bool Instance::mirrored() const {
  return glm::determinant(dmat3(toWorld)) < 0;
}

Group::Group(std::vector<Instance> instances) : instances_(std::move(instances)) {
  std::erase_if(instances_, [](const Instance& instance) { return instance.mesh->clusters.empty(); });
  const auto rank = [](const Instance& instance) { return instance.cap ? 0 : instance.object; };
  if (!std::ranges::is_sorted(instances_, {}, rank)) std::ranges::stable_sort(instances_, {}, rank);
  instances_.shrink_to_fit();
  uint64_t clusters = 0;
  for (const Instance& instance : instances_) clusters += instance.mesh->clusters.size();
  requireNumberable(clusters);

  std::vector<Box> boxes;
  boxes.reserve(instances_.size());
  firstClusters_.reserve(instances_.size());
  clusterOwners_.reserve(clusters);
  for (const Instance& instance : instances_) {
    const auto index = static_cast<uint32_t>(boxes.size());
    firstClusters_.push_back(clusterCount());
    clusterOwners_.insert(clusterOwners_.end(), instance.mesh->clusters.size(), index);
    boxes.push_back(instance.mesh->isPointCloud() ? Box() : instance.bounds());
    if (instance.mesh->isPointCloud() && instance.object == kManyObjects) {
      crowd_ = index;
      continue;
    }
    if (instance.mesh->isPointCloud()) clouds_.push_back(index);
    bounds_.add(boxes.back().empty() ? instance.bounds() : boxes.back());
  }
  if (bounds_.empty()) return;
  origin_ = bounds_.centre();
  for (Box& box : boxes) box = {box.low - origin_, box.high - origin_};
  tree_ = buildTree(boxes);
  indexObjects();
  if (!crowd_) return;
  crowdSlots_.resize(tree_.size());
  markCrowd(0);
}

void Group::indexObjects() {
  firstObject_ = kManyObjects;
  const auto take = [this](ObjectNumber object) {
    firstObject_ = std::min(firstObject_, object);
    endObject_ = std::max(endObject_, object + 1);
  };
  for (uint32_t index = 0; index < instances_.size(); ++index) {
    if (instances_[index].object != kManyObjects) take(instances_[index].object);
    const std::span<const PackMember> members = instances_[index].mesh->members;
    for (uint32_t member = 0; member < members.size(); ++member) {
      memberships_.push_back({members[member].object, index, member});
      take(members[member].object);
    }
  }
  memberships_.shrink_to_fit();
  std::ranges::stable_sort(memberships_, {}, &Membership::object);
}

/// Returns whether the crowd stands for all of a node.
bool Group::markCrowd(uint32_t node) {
  for (uint32_t slot = 0; slot < tree_[node].count; ++slot) {
    const uint32_t child = tree_[node].child[slot];
    const bool wholly = child & TreeNode::kLeaf ? instances_[child & ~TreeNode::kLeaf].inCrowd : markCrowd(child);
    crowdSlots_[node] |= uint32_t{wholly} << slot;
  }
  return crowdSlots_[node] == (1U << tree_[node].count) - 1;
}

std::span<const Group::Membership> Group::membershipsOf(ObjectNumber object) const {
  return {std::ranges::lower_bound(memberships_, object, {}, &Membership::object),
          std::ranges::upper_bound(memberships_, object, {}, &Membership::object)};
}

std::vector<Instance> Group::partsOf(ObjectNumber object) const {
  const std::span<const Instance> own = instancesOf(object);
  std::vector<Instance> parts(own.begin(), own.end());
  for (const Membership& place : membershipsOf(object)) {
    const Instance& pack = instances_[place.instance];
    parts.push_back({unpackMember(*pack.mesh, pack.mesh->members[place.member]), pack.material, pack.toWorld, object});
  }
  return parts;
}

Box Group::boundsOf(ObjectNumber object) const {
  Box bounds;
  for (const Instance& instance : instancesOf(object)) bounds.add(instance.bounds());
  for (const Membership& place : membershipsOf(object)) {
    const Instance& pack = instances_[place.instance];
    const PackMember& member = pack.mesh->members[place.member];
    bounds.add(Box{member.low, member.high}.transformed(pack.toWorld));
  }
  return bounds;
}

uint64_t Group::faceCountOf(ObjectNumber object) const {
  uint64_t count = 0;
  for (const Instance& instance : instancesOf(object))
    count += instance.mesh->isPointCloud() ? 0 : instance.mesh->faceCount;
  for (const Membership& place : membershipsOf(object)) {
    count += instances_[place.instance].mesh->members[place.member].faceCount;
  }
  return count;
}

bool Group::holds(ObjectNumber object) const {
  return !instancesOf(object).empty() || !membershipsOf(object).empty();
}

std::span<const Instance> Group::instancesOf(ObjectNumber object) const {
  return {std::ranges::lower_bound(instances_, object, {}, &Instance::object),
          std::ranges::upper_bound(instances_, object, {}, &Instance::object)};
}

}  // namespace scancast
