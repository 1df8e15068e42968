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
#include "server/world/notes/annotation.hpp"

namespace scancast {

struct Note {
  std::string object, text, author;
  dvec3 position;
  ObjectNumber number;                           ///< Of its pin in the scene.
  dvec3 head;                                    ///< The centre of the pin's head, where its tag belongs.
  std::shared_ptr<const Annotation> annotation;  ///< Never null.
};

struct PublishedView {
  std::string object, name, author;
  std::string view;  ///< A JSON object of view fields.
  uint64_t created = 0;
};

struct ObjectTable;
class ObjectTree;

/// A scene at one revision. Immutable; it shares with its neighbours all that the edits between them did not touch.
/// The numbers of its objects are below 2^31 and mean nothing to another server.
struct Snapshot {
  uint64_t revision = 0;
  std::shared_ptr<const Model> model;  ///< As imported.
  std::shared_ptr<const Scene> scene;
  std::shared_ptr<const std::vector<Note>> notes;  ///< Those that are not hidden, oldest first. Never null.
  std::shared_ptr<const ObjectTable> objects;
  std::shared_ptr<const std::vector<PublishedView>> views;  ///< Oldest first. Never null.

  /// Nothing if there is no such object.
  std::optional<ObjectNumber> findObject(std::string_view id) const;
  /// Empty if there is no such object.
  std::string objectId(ObjectNumber number) const;
  std::string objectName(ObjectNumber number) const;
  /// It is made on first use.
  const ObjectTree& tree() const;
};

/// A model without edits.
Snapshot uneditedSnapshot(std::shared_ptr<const Model> model);

/// What `info` prints: the scene's JSON without its name and revision.
nlohmann::json modelJson(const Model& model);
nlohmann::json sceneJson(const Snapshot& snapshot, std::string_view name);
/// The list of notes, as `welcome` and `notes` hold it.
nlohmann::json notesJson(const Snapshot& snapshot);
nlohmann::json viewsJson(const Snapshot& snapshot);
/// Two corners. An empty box is at the origin.
nlohmann::json boxJson(const Box& box);

}  // namespace scancast
