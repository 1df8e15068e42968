// The records and checkpoints of an edit log, and what they add up to: objects' states, undo and known ids.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

#include "protocol/edit.hpp"
#include "server/world/edits/object_state.hpp"
#include "server/world/storage/edit_log.hpp"

namespace scancast {

/// An edit that was accepted. It holds its result, so applying it takes no decision and needs no model.
struct Record {
  uint64_t revision = 0;
  std::string id, object;
  EditOp op = EditOp::Add;
  uint64_t author = 0;  ///< A hash of their key.
  uint64_t undoes = 0;  ///< A revision, or 0.
  std::string message;  ///< `edited`.
  SharedState state;    ///< Of the object, after the edit.
  SharedState before;   ///< Only where earlier records do not tell, as for the part of a lump.
  std::string reply;    ///< The id of the reply that it makes or rewords.
};

/// One line of text.
std::string encodeRecord(const Record& record);
/// Throws `Error`.
Record decodeRecord(std::string_view line);

/// What a scene's log adds up to. It is the same on all servers, whatever their model.
class History {
 public:
  static constexpr size_t kRecentEdits = 10'000;     ///< So many of the newest edits can be undone.
  static constexpr size_t kRememberedIds = 250'000;  ///< So many are known again by their id.

  struct Recent {
    Record record;        ///< Without its states.
    SharedState before;   ///< Null if the edit added the object.
    bool spent = false;   ///< It is an undo, or was undone, or cannot be.
    bool redone = false;  ///< It is an undo that was taken back, or cannot be.
  };

  /// Of a tail that starts with a checkpoint or with the first revision. Throws `Error`.
  explicit History(const LogTail& tail);
  /// All of it, as lines of JSON.
  std::string checkpoint();
  /// A checkpoint takes time in proportion to the history, so it is due the less often the longer that is.
  bool checkpointDue() const;

  uint64_t revision() const { return revision_; }
  /// By object id. Blank states are left out.
  const std::unordered_map<std::string, SharedState>& states() const { return states_; }
  /// The revision that an edit with this id made, or 0.
  uint64_t revisionOf(std::string_view id) const;
  /// Null if that edit is no longer recent.
  const Recent* recent(uint64_t revision) const;
  /// Null if the author has nothing to undo.
  const Recent* newestToUndo(uint64_t author) const;
  /// The author's newest undo that still stands. Null if there is none, or they have made another edit since.
  const Recent* newestToRedo(uint64_t author) const;
  /// The edit that a step is, or undoes, or redoes. Null if that is no longer recent.
  const Recent* originOf(const Recent& step) const;

  /// Whether it is no older than the other, and has all of that one's recent edits.
  bool includes(const History& other) const;
  /// Takes over the states of the objects that the other has edited in ways that this one does not know.
  void takeNewEdits(const History& other);

  /// Throws `Error` unless the record has the next revision.
  void apply(const Record& record);
  /// Passes over an edit from now on when looking for one to undo or redo.
  void spend(uint64_t revision);
  /// Goes on to a later revision without an edit.
  void skipTo(uint64_t revision) { revision_ = revision; }

 private:
  void remember(uint64_t idHash, uint64_t revision);
  void readCheckpointLine(const nlohmann::json& line);

  uint64_t revision_ = 0, checkpointed_ = 0;
  std::unordered_map<std::string, SharedState> states_;
  std::map<uint64_t, Recent> recent_;
  std::deque<uint64_t> idHashes_;  ///< Oldest first.
  std::unordered_map<uint64_t, uint64_t> revisionsById_;
};

}  // namespace scancast
