// Finds a snapshot's objects by id or by number.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/scene/model.hpp"
#include "server/world/edits/object_state.hpp"
#include "server/world/edits/shared_map.hpp"
#include "server/world/objects/imported_ids.hpp"
#include "server/world/objects/object_tree.hpp"

namespace scancast {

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
  SharedMap<std::string, SharedState> lumps;                      ///< The states of those that were edited.
  ObjectNumber nextNumber = 0;
  uint64_t objectCount = 0, faceCount = 0, addedCount = 0, noteCount = 0, listedBytes = 0;
  std::shared_ptr<const std::string> warning;  ///< About edits that do not fit the model. May be null.
  std::shared_ptr<const Derived> ofModel = std::make_shared<Derived>();  ///< Shared by all snapshots of a world.
  Derived derived;

  /// Removed objects of the model are found too.
  std::optional<ObjectNumber> numberOf(const std::string& id) const;
  /// Null if it is blank.
  SharedState stateOf(ObjectNumber number) const;
  bool exists(ObjectNumber number) const;
};

}  // namespace scancast
