// The rules of editing: which edits are refused, and what state the others leave their object in.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "server/world/edits/history.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// Decides what edits come to, each after the one before, as records to be stored together.
class Draft {
 public:
  static constexpr uint64_t kMostAddedObjects = 250'000, kMostNotes = 1000, kMostViews = 100;
  /// Of all notes with their replies, which every user is sent.
  static constexpr uint64_t kMostNoteBytes = 6 << 20;

  /// Both must be at one revision, and outlive the draft.
  Draft(const Snapshot& snapshot, History& history);

  /// Whether the edit can be judged now, or has to wait until those before it are stored.
  bool canTake(const Edit& edit) const;
  /// Throws `Error` if the edit is refused, which leaves the draft as it was.
  void add(const Edit& edit, const Author& author);

  const std::vector<std::string>& records() const { return records_; }

 private:
  std::optional<ObjectState> find(const std::string& object) const;
  ObjectState existing(const std::string& object) const;
  void checkFree(const std::string& object) const;
  void checkReach(const std::string& object, const ObjectState& state, double reach) const;
  ObjectState created(const Edit& edit, const Author& author) const;
  ObjectState edited(const Edit& edit, const Author& author) const;
  ObjectState published(const Edit& edit, const Author& author) const;
  /// Makes the record that of an undo or a redo, and returns the edit that this goes back to.
  const Record& takeBack(Record& record, const Author& author);
  void count(const std::optional<ObjectState>& before, const ObjectState& after);
  uint64_t nextRevision() const { return snapshot_.revision + records_.size() + 1; }

  const Snapshot& snapshot_;
  History& history_;
  std::map<std::string, SharedState> states_;
  std::set<std::string> ids_;
  std::vector<std::string> records_;
  size_t bytes_ = 0;
  uint64_t addedCount_, noteCount_, viewCount_, noteBytes_;
};

}  // namespace scancast
