// The interface of a scene's edit log, which SQLite and NATS both implement.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "server/world/listeners.hpp"

namespace scancast {

/// The version of all that a log holds. A log of a later version is refused and left as it is.
constexpr int kLogFormat = 2;

/// The code of a failure that may soon pass.
constexpr const char* kUnavailable = "edits_unavailable";
/// The code with which `read` tells that the log no longer holds all that was read from it. Read from 0 again.
constexpr const char* kRewound = "log_rewound";

struct LogTail {
  std::optional<std::string> checkpoint;  ///< If the reader was so far behind. The records follow it.
  std::vector<std::string> records;
};

/// The edits of one scene: a checkpoint, then a record for each later revision. Any number of servers may share it;
/// of two that offer the same revision, one wins. For one thread at a time. All functions throw `Error`.
class EditLog {
 public:
  virtual ~EditLog() = default;

  /// All that follows a revision.
  virtual LogTail read(uint64_t after) = 0;
  /// Stores lines as the revisions that follow `after`, the last one read, all or none. If the log has gone beyond
  /// `after` it keeps none. The next `read` tells which happened, also after an error.
  virtual void append(uint64_t after, const std::vector<std::string>& records) = 0;
  /// Replaces all up to `revision`, the last one read or a later one, with a checkpoint.
  virtual void compact(uint64_t revision, const std::string& checkpoint) = 0;
  /// Replaces all with a checkpoint of a later `revision`, but only if the log is still at `after`, the last one read.
  virtual void restore(uint64_t after, uint64_t revision, const std::string& checkpoint) = 0;
  /// Calls `changed` from any thread when another server may have appended. It need not, so read now and then anyway.
  [[nodiscard]] virtual Subscription watch(const std::function<void()>& /*changed*/) { return nullptr; }
};

/// The log in `edits.sqlite` in a data folder.
std::unique_ptr<EditLog> openSqliteLog(const std::filesystem::path& folder, const std::string& scene);

Error damagedLog(std::string_view cause);
Error rewoundLog();
/// Throws `Error` if `format` is later than `kLogFormat`.
void checkLogFormat(int64_t format);
/// The parts between separators that are not empty.
std::vector<std::string_view> partsBetween(char separator, std::string_view text);

}  // namespace scancast
