// Keeps a history in step with its log, also when the log loses what it had taken.
#pragma once

#include <functional>
#include <memory>

#include "server/world/edits/history.hpp"

namespace scancast {

/// A scene's log, and what has been read from it. It needs no model, so it is all that a closed scene keeps. For one
/// thread at a time. All functions throw `Error`.
class Journal {
 public:
  enum class Step : uint8_t {
    ByRecords,  ///< Each new edit was told, if there was any.
    Jumped,     ///< The history was replaced by a later one.
    Restored,   ///< The log had lost edits, and has them again. The history was replaced.
  };

  /// Reads the whole log.
  explicit Journal(std::unique_ptr<EditLog> log);

  EditLog& log() { return *log_; }
  History& history() { return history_; }

  /// Applies what is new in the log. `onRecord` is called after each record.
  Step catchUp(const std::function<void(const Record&)>& onRecord = {});
  /// Discards all edits, for every server. The revision goes on rising, which is how they notice.
  void clear();

 private:
  void restore();

  std::unique_ptr<EditLog> log_;
  History history_;
  bool rewound_ = false;
};

}  // namespace scancast
