#include "server/world/edits/journal.hpp"

#include <algorithm>

namespace scancast {

Journal::Journal(std::unique_ptr<EditLog> log) : log_(std::move(log)), history_(log_->read(0)) {}

Journal::Step Journal::catchUp(const std::function<void(const Record&)>& onRecord) {
  LogTail tail;
  try {
    if (!rewound_) tail = log_->read(history_.revision());
  } catch (const Error& error) {
    if (error.code() != kRewound) throw;
    rewound_ = true;
  }
  if (rewound_) {
    restore();
    return Step::Restored;
  }
  if (tail.checkpoint) {
    history_ = History(tail);
    return Step::Jumped;
  }
  for (const std::string& line : tail.records) {
    const Record record = decodeRecord(line);
    history_.apply(record);
    if (onRecord) onRecord(record);
  }
  return Step::ByRecords;
}

// Other servers may be restoring too, and a new one may have taken edits since the loss. So each adds what it knows to
// what the log holds, until the log holds all of that.
void Journal::restore() {
  constexpr int kMostTries = 5;
  for (int tries = 0; tries < kMostTries; ++tries) {
    History stored(log_->read(0));
    if (stored.includes(history_)) {
      history_ = std::move(stored);
      rewound_ = false;
      return;
    }
    History merged = history_;
    merged.takeNewEdits(stored);
    merged.skipTo(std::max(merged.revision(), stored.revision()) + 1);
    log_->restore(stored.revision(), merged.revision(), merged.checkpoint());
  }
  throw Error(kUnavailable, "the edit log has lost edits, and has not taken them back yet");
}

void Journal::clear() {
  catchUp();
  if (history_.revision() == 0) return;
  History empty{LogTail()};
  empty.skipTo(history_.revision() + 1);
  log_->compact(empty.revision(), empty.checkpoint());
}

}  // namespace scancast
