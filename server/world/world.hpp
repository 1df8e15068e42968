// The way in to a scene that people edit: edits go in, and snapshots come out once the edits are stored.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "protocol/edit.hpp"
#include "server/world/listeners.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

struct Author {
  std::string user, name;
  std::string key;  ///< Tells whose edits `undo` may take back. If it is empty, `user` does.
  bool commentsOnly = false;

  std::string person() const { return personOf(key.empty() ? user : key); }
};

/// A step from one snapshot to the next.
struct Change {
  std::shared_ptr<const Snapshot> snapshot;
  /// The `edited` message for everyone in the scene, its author too. Null when the server has caught up on so many
  /// edits at once that they are no longer known one by one.
  std::shared_ptr<const std::string> message;
  std::vector<Box> boxes;  ///< Where something appeared, went or changed.
  bool notesChanged = false, viewsChanged = false;
};

/// What only the sender of an edit is told. Both are empty if the edit was applied now, and so was a `Change`.
struct EditOutcome {
  std::optional<Error> error;
  std::shared_ptr<const std::string> repeated;  ///< The `edited` message of an id that was applied before.
};

/// How a world's log is doing.
struct LogHealth {
  std::string problem;    ///< Why the last try to read or write it failed. Empty once one has worked.
  uint64_t restores = 0;  ///< How often it had lost edits, which were put back.
};

class EditLog;
class Journal;

/// A scene and its edits. Thread-safe. Listeners and outcomes are called on the world's own thread, in order; they must
/// not hold the last reference to the world.
class World {
 public:
  static constexpr size_t kMostWaitingEdits = 4096;

  /// Applies all that is in the log. Throws `Error`.
  World(std::string name, std::shared_ptr<const Model> model, std::unique_ptr<EditLog> log);
  /// Goes on where an earlier world of the journal ended, even while the log is away. That world must be gone.
  World(std::string name, std::shared_ptr<const Model> model, std::shared_ptr<Journal> journal);
  ~World();

  const std::string& name() const;
  std::shared_ptr<const Snapshot> snapshot() const;

  /// Returns at once. `done` is called once, after the listeners; with the error `busy`, it is called from here.
  void submit(Edit edit, Author author, std::function<void(const EditOutcome&)> done);
  /// Tells of each change, by any server, once it is stored. To miss none, listen first, then take `snapshot()` and
  /// skip changes up to its revision.
  [[nodiscard]] Subscription listen(Listeners<Change>::Listener listener);

  /// Whether the servers that share the log have gone on to another model. Edits are then refused.
  bool outdated() const;
  LogHealth health() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
