// What a file says of its objects and of what holds them: names, classes, ids and properties. It lies in one block of
// bytes, so that a cached model maps it and reads only what is asked for.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/scene/model_data.hpp"
#include "core/scene/object_mask.hpp"

namespace scancast {

/// See `ObjectData`. The texts last as long as the catalog or a copy of it.
struct ObjectInfo {
  std::string_view name, className, sourceId, properties;
  uint32_t container = kNoIndex, former = kNoIndex;
};

/// See `ContainerData`.
struct ContainerInfo {
  std::string_view name, className, sourceId, properties;
  uint32_t parent = kNoIndex;
  ContainerData::Kind kind = ContainerData::Kind::Other;
  Box bounds;
  std::optional<double> elevation;
};

/// Immutable, and cheap to copy.
class ObjectCatalog {
 public:
  ObjectCatalog() = default;
  explicit ObjectCatalog(const ModelData& data);
  /// Reads the `block` of another, which must start at a multiple of 8 bytes. `storage` keeps it alive.
  ObjectCatalog(std::span<const std::byte> block, std::shared_ptr<const void> storage);

  size_t size() const { return objects_.size(); }
  ObjectInfo operator[](ObjectNumber object) const;
  size_t containerCount() const { return containers_.size(); }
  ContainerInfo container(uint32_t index) const;
  /// The names of a container and of those that hold it, outermost first. Empty for `kNoIndex`.
  std::vector<std::string_view> path(uint32_t container) const;
  size_t formerCount() const { return formerNames_.size(); }
  std::string_view formerName(uint32_t index) const { return text(formerNames_[index]); }

  std::span<const std::byte> block() const { return block_; }

 private:
  /// A text's place, in steps of 4 bytes. Its length comes first. Equal texts share one place.
  using Text = uint32_t;
  struct Texts {
    Text name, className, sourceId, properties;
  };
  struct StoredObject {
    Texts texts;
    uint32_t container, former;
  };
  struct StoredContainer {
    Texts texts;
    uint32_t parent, kind;
    Box bounds;
    double elevation;  ///< NaN for none.
  };

  std::string_view text(Text place) const;

  std::span<const StoredContainer> containers_;
  std::span<const StoredObject> objects_;
  std::span<const Text> formerNames_;
  const uint32_t* texts_ = nullptr;
  std::span<const std::byte> block_;
  std::shared_ptr<const void> storage_;
};

}  // namespace scancast
