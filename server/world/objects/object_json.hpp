// Objects and groups as the routes describe them: one by one, as a list, as a search, and level by level as a tree.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "server/world/snapshot.hpp"

namespace scancast {

/// An object or a group, with its properties. Throws `Error` with the code `unknown_object`.
nlohmann::json objectJson(const Snapshot& snapshot, const std::string& id);

/// A page of all objects, or of those that `search` finds, whatever the case of its letters. First come the rooms whose
/// name holds it, or any such groups if `allGroups`, then the objects with that id or name, and then those that have it
/// in their class, source id, path or properties.
nlohmann::json objectsJson(const Snapshot& snapshot, std::string_view search, size_t offset, size_t limit,
                           bool allGroups = false);

/// A page of what a group holds directly, groups first. `parent` is empty for the top, and "classes" for the list of
/// classes. Throws `Error` with the code `unknown_object`.
nlohmann::json treeJson(const Snapshot& snapshot, const std::string& parent, size_t offset, size_t limit);

/// Lowest first. The first call for a model searches it for floors.
nlohmann::json storeysJson(const Snapshot& snapshot);

}  // namespace scancast
