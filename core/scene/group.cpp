#include "core/scene/group.hpp"

#include <algorithm>
#include <glm/matrix.hpp>

#include "core/scene/scene.hpp"

namespace scancast {

bool Instance::mirrored() const {
  return glm::determinant(dmat3(toWorld)) < 0;
}

Group::Group(std::vector<Instance> instances) : instances_(std::move(instances)) {
  std::erase_if(instances_, [](const Instance& instance) { return instance.mesh->clusters.empty(); });
  if (!std::ranges::is_sorted(instances_, {}, &Instance::object)) {
    std::ranges::stable_sort(instances_, {}, &Instance::object);
  }
  uint64_t clusters = 0;
  for (const Instance& instance : instances_) clusters += instance.mesh->clusters.size();
  requireNumberable(clusters);

  std::vector<Box> boxes;
  clusterOwners_.reserve(clusters);
  for (const Instance& instance : instances_) {
    firstClusters_.push_back(clusterCount());
    clusterOwners_.insert(clusterOwners_.end(), instance.mesh->clusters.size(), static_cast<uint32_t>(boxes.size()));
    bounds_.add(boxes.emplace_back(instance.bounds()));
  }
  if (boxes.empty()) return;
  origin_ = bounds_.centre();
  for (Box& box : boxes) box = {box.low - origin_, box.high - origin_};
  tree_ = buildTree(boxes);
}

std::span<const Instance> Group::instancesOf(ObjectNumber object) const {
  return {std::ranges::lower_bound(instances_, object, {}, &Instance::object),
          std::ranges::upper_bound(instances_, object, {}, &Instance::object)};
}

}  // namespace scancast
