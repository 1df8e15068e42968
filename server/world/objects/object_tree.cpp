#include "server/world/objects/object_tree.hpp"

#include "server/world/names.hpp"

namespace scancast {
namespace {

constexpr std::string_view kContainerPrefix = "group:", kClassPrefix = "class:";

}  // namespace

ObjectTree::ObjectTree(ObjectCatalog objects) : objects_(std::move(objects)), nodes_(objects_.containerCount() + 1) {
  std::unordered_map<uint64_t, uint64_t> namesakes;
  for (uint32_t index = 0; index < objects_.containerCount(); ++index) {
    const ContainerInfo container = objects_.container(index);
    Node& parent = nodes_[container.parent + 1];
    const uint64_t named =
        container.sourceId.empty() ? stableHash(container.name, parent.hash) : stableHash(container.sourceId);
    nodes_[index + 1].hash = named + namesakes[named]++;
    containers_.emplace(nodes_[index + 1].hash, index);
    parent.containers.push_back(index);
  }
  for (ObjectNumber number = 0; number < objects_.size(); ++number) {
    const ObjectInfo object = objects_[number];
    nodes_[object.container + 1].objects.push_back(number);
    if (!object.className.empty()) classes_[object.className].push_back(number);
  }
}

std::string ObjectTree::containerId(uint32_t container) const {
  return std::string(kContainerPrefix) + hexadecimal(node(container).hash);
}

std::optional<uint32_t> ObjectTree::findContainer(std::string_view id) const {
  if (!id.starts_with(kContainerPrefix)) return std::nullopt;
  const std::optional<uint64_t> hash = parseHexadecimal(id.substr(kContainerPrefix.size()));
  const auto found = hash ? containers_.find(*hash) : containers_.end();
  return found == containers_.end() ? std::nullopt : std::optional(found->second);
}

void ObjectTree::forEachObjectBelow(uint32_t container, const std::function<void(ObjectNumber)>& visit) const {
  for (std::vector<uint32_t> pending{container}; !pending.empty();) {
    const Node& next = node(pending.back());
    pending.pop_back();
    pending.insert(pending.end(), next.containers.begin(), next.containers.end());
    for (const ObjectNumber number : next.objects) visit(number);
  }
}

std::string ObjectTree::classId(std::string_view name) {
  return std::string(kClassPrefix).append(name);
}

std::span<const ObjectNumber> ObjectTree::objectsOfClass(std::string_view id) const {
  const auto found = id.starts_with(kClassPrefix) ? classes_.find(id.substr(kClassPrefix.size())) : classes_.end();
  return found == classes_.end() ? std::span<const ObjectNumber>() : found->second;
}

}  // namespace scancast
