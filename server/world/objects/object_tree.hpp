// The groups that users see in a model: the containers of its file, such as storeys and assemblies, and its classes.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast {

/// A container's id is "group:" and a hash of its source id, or else of its path. A class's is "class:" and its name.
/// `kNoIndex` is the container of all that the file puts in none.
class ObjectTree {
 public:
  explicit ObjectTree(ObjectCatalog objects);

  std::string containerId(uint32_t container) const;
  std::optional<uint32_t> findContainer(std::string_view id) const;
  /// What a container holds directly.
  std::span<const uint32_t> containersIn(uint32_t container) const { return node(container).containers; }
  std::span<const ObjectNumber> objectsIn(uint32_t container) const { return node(container).objects; }
  /// Visits all that it holds, however indirectly.
  void forEachObjectBelow(uint32_t container, const std::function<void(ObjectNumber)>& visit) const;

  static std::string classId(std::string_view name);
  const std::map<std::string_view, std::vector<ObjectNumber>>& classes() const { return classes_; }
  /// Empty unless the id is that of one of the model's classes.
  std::span<const ObjectNumber> objectsOfClass(std::string_view id) const;

 private:
  struct Node {
    uint64_t hash = 0;
    std::vector<uint32_t> containers;
    std::vector<ObjectNumber> objects;
  };

  /// The top comes first, since `kNoIndex + 1` is 0.
  const Node& node(uint32_t container) const { return nodes_[container + 1]; }

  ObjectCatalog objects_;  ///< Keeps the names of the classes alive.
  std::vector<Node> nodes_;
  std::unordered_map<uint64_t, uint32_t> containers_;
  std::map<std::string_view, std::vector<ObjectNumber>> classes_;
};

}  // namespace scancast
