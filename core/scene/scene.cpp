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

bool isKept(const Layer& layer, const Instance& instance) {
  return !layer.hidden || !layer.hidden->has(instance.object);
}

size_t countKept(const Layer& layer) {
  return std::ranges::count_if(layer.group->instances(), [&](const Instance& each) { return isKept(layer, each); });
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
    const size_t shown = countKept(last);
    if (shown > instances.size() || shown + instances.size() > kMostMergedInstances) break;
    if (last.group->clusterCount() > kMostMergedClusters) break;
    for (const Instance& instance : last.group->instances()) {
      if (isKept(last, instance)) instances.push_back(instance);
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
    if (!layer.group->holds(object)) continue;
    ObjectMask hidden = layer.hidden ? *layer.hidden : layer.group->emptyMask();
    hidden.set(object);
    layer.hidden = std::make_shared<ObjectMask>(std::move(hidden));
    if (index > 0 && countKept(layer) == 0) next.layers_.erase(next.layers_.begin() + index);
  }
  return next;
}

Scene Scene::masked(std::shared_ptr<const ObjectMask> mask) const {
  Scene next(*this);
  next.layers_[0].mask = std::move(mask);
  for (Layer& layer : next.layers_) layer.mask = next.mask();
  return next;
}

Scene Scene::withCompanion(std::shared_ptr<const Group> group, const Layer& layer) const {
  Scene next = withGroup(std::move(group));
  next.layers_.back().hidden = layer.hidden;
  next.bounds_ = bounds_;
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
  layers_.push_back({std::move(group), nullptr, first, layers_.empty() ? nullptr : mask()});
}

}  // namespace scancast
