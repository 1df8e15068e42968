// The ids of a model's objects, which stored edits rely on from one version of the file, and of Scancast, to the next.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast {

/// An id is a hash of a name and of how many before it have that name, so it stays the same when the model file changes
/// elsewhere. The name is the one that format 1 gave the object. A lump is an object of format 1 that has become
/// several: they have ids of their own, and its id stands for them all.
class ImportedIds {
 public:
  explicit ImportedIds(const Model& model);

  size_t count() const { return hashes_.size(); }
  std::string id(ObjectNumber number) const;
  std::optional<ObjectNumber> find(std::string_view id) const;
  /// Empty unless the id is a lump's.
  std::span<const ObjectNumber> lump(std::string_view id) const;
  /// The same for models whose objects have the same ids in the same order.
  uint64_t fingerprint() const { return fingerprint_; }

 private:
  std::vector<uint64_t> hashes_;
  std::vector<ObjectNumber> byHash_;
  std::unordered_map<uint64_t, std::vector<ObjectNumber>> lumps_;
  uint64_t fingerprint_;
};

}  // namespace scancast
