// Finds a snapshot's objects by id or by number.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/scene/model.hpp"
#include "server/world/edits/object_state.hpp"
#include "server/world/edits/shared_map.hpp"

namespace scancast {

/// The ids of a model's objects. An id is a hash of the object's name and of how many before it have that name, so
/// it stays the same when the model file changes elsewhere.
class ImportedIds {
 public:
  explicit ImportedIds(const Model& model);

  size_t count() const { return hashes_.size(); }
  std::string id(ObjectNumber number) const;
  std::optional<ObjectNumber> find(std::string_view id) const;

 private:
  std::vector<uint64_t> hashes_;
  std::unordered_map<uint64_t, ObjectNumber> numbers_;
};

/// The objects of a snapshot. Added objects are numbered after the model's.
struct ObjectTable {
  struct Edited {
    std::string id;
    SharedState state;
    Box bounds;  ///< Empty unless it shows.
  };

  std::shared_ptr<const ImportedIds> imported;
  SharedMap<std::string, ObjectNumber> added;
  SharedMap<ObjectNumber, std::shared_ptr<const Edited>> edited;  ///< All objects whose state is not blank.
  ObjectNumber nextNumber = 0;
  uint64_t objectCount = 0, faceCount = 0, addedCount = 0, noteCount = 0;
  std::shared_ptr<const std::string> warning;  ///< About edits that do not fit the model. May be null.
  Derived derived;

  /// Removed objects of the model are found too.
  std::optional<ObjectNumber> numberOf(const std::string& id) const;
  /// Null if it is blank.
  SharedState stateOf(ObjectNumber number) const;
  bool exists(ObjectNumber number) const;
};

}  // namespace scancast
