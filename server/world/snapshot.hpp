// A scene at one revision, and the JSON in which routes and messages describe it.
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast {

struct Note {
  std::string object, text, author;
  dvec3 position;
  ObjectNumber number;  ///< Of its pin in the scene.
  dvec3 head;           ///< The centre of the pin's head, where its tag belongs.
};

struct ObjectTable;

/// A scene at one revision. Immutable; it shares with its neighbours all that the edits between them did not touch.
/// The numbers of its objects are below 2^31 and mean nothing to another server.
struct Snapshot {
  uint64_t revision = 0;
  std::shared_ptr<const Model> model;  ///< As imported.
  std::shared_ptr<const Scene> scene;
  std::shared_ptr<const std::vector<Note>> notes;  ///< Those that are not hidden, oldest first. Never null.
  std::shared_ptr<const ObjectTable> objects;

  /// Nothing if there is no such object.
  std::optional<ObjectNumber> findObject(std::string_view id) const;
  /// Empty if there is no such object.
  std::string objectId(ObjectNumber number) const;
  std::string objectName(ObjectNumber number) const;
};

/// What `info` prints: the scene's JSON without its name and revision.
nlohmann::json modelJson(const Model& model);
nlohmann::json sceneJson(const Snapshot& snapshot, std::string_view name);
/// The list of notes, as `welcome` and `notes` hold it.
nlohmann::json notesJson(const Snapshot& snapshot);
/// Throws `Error` with the code `unknown_object`.
nlohmann::json objectJson(const Snapshot& snapshot, std::string_view id);
/// A page of the objects whose id is `search` or whose name holds it, whatever the case of its ASCII letters.
nlohmann::json objectsJson(const Snapshot& snapshot, std::string_view search, size_t offset, size_t limit);

}  // namespace scancast
