#include "core/scene/scene.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"

namespace scancast {
namespace {

/// Merging stops at groups of this size, which bounds the time of one edit.
constexpr size_t kMostMergedInstances = 1024;
constexpr size_t kMostMergedClusters = 1 << 18;

uint32_t clusterAfter(const Layer& layer) {
  return layer.firstCluster + layer.group->clusterCount();
}

size_t countShown(const Layer& layer) {
  const size_t all = layer.group->instances().size();
  return layer.hidden ? std::count(layer.hidden->begin(), layer.hidden->end(), false) : all;
}

}  // namespace

void requireNumberable(uint64_t clusters) {
  if (clusters <= kMostClusters) return;
  throw Error("scene_too_large",
              fmt::format("the scene has {} clusters of up to {} faces, instances counted; the limit is {}", clusters,
                          kClusterFaces, kMostClusters));
}

void Face::worldPolygon(Polygon& polygon) const {
  mesh().outline(*cluster, index, polygon);
  for (dvec3& point : polygon.points) point = transformPoint(instance->toWorld, point);
}

dvec4 Face::worldPlane() const {
  const auto [a, b, c] = basis();
  const dvec3 corner = worldPosition(a);
  const dvec3 area = glm::cross(worldPosition(b) - corner, worldPosition(c) - corner);
  const double length = glm::length(area);
  const dvec3 normal = length > 0 ? area / (instance->mirrored() ? -length : length) : dvec3(0, 0, 1);
  return {normal, -glm::dot(normal, corner)};
}

Scene::Scene(std::shared_ptr<const Group> model, Environment environment)
    : environment_(std::make_shared<Environment>(std::move(environment))) {
  append(std::move(model));
}

Scene Scene::with(std::vector<Instance> instances) const {
  Scene next(*this);
  // As in a binary counter, a layer joins the new one if it is no larger.
  while (next.layers_.size() > 1) {
    const Layer& last = next.layers_.back();
    const size_t shown = countShown(last);
    if (shown > instances.size() || shown + instances.size() > kMostMergedInstances) break;
    if (last.group->clusterCount() > kMostMergedClusters) break;
    for (uint32_t index = 0; index < last.group->instances().size(); ++index) {
      if (last.shows(index)) instances.push_back(last.group->instances()[index]);
    }
    next.layers_.pop_back();
  }
  // Close the gaps that emptied layers left in the numbering.
  for (size_t index = 1; index < next.layers_.size(); ++index)
    next.layers_[index].firstCluster = clusterAfter(next.layers_[index - 1]);
  next.append(std::make_shared<Group>(std::move(instances)));
  return next;
}

Scene Scene::withGroup(std::shared_ptr<const Group> group) const {
  Scene next(*this);
  next.append(std::move(group));
  return next;
}

Scene Scene::without(ObjectNumber object) const {
  Scene next(*this);
  for (size_t index = layers_.size(); index-- > 0;) {
    Layer& layer = next.layers_[index];
    const std::vector<Instance>& all = layer.group->instances();
    const std::span<const Instance> found = layer.group->instancesOf(object);
    if (found.empty()) continue;
    std::vector<bool> hidden = layer.hidden ? *layer.hidden : std::vector<bool>(all.size());
    std::fill_n(hidden.begin() + (found.data() - all.data()), found.size(), true);
    layer.hidden = std::make_shared<std::vector<bool>>(std::move(hidden));
    if (index > 0 && countShown(layer) == 0) next.layers_.erase(next.layers_.begin() + index);
  }
  return next;
}

const Layer& Scene::layerOf(uint32_t cluster) const {
  return *std::prev(std::ranges::upper_bound(layers_, cluster, {}, &Layer::firstCluster));
}

void Scene::append(std::shared_ptr<const Group> group) {
  // Cluster 0 is kept free for `kNoSurface`.
  const uint32_t first = layers_.empty() ? 1 : clusterAfter(layers_.back());
  requireNumberable(uint64_t{first} + group->clusterCount());
  bounds_.add(group->bounds());
  layers_.push_back({std::move(group), nullptr, first});
}

}  // namespace scancast
