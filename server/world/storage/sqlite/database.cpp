#include "server/world/storage/sqlite/database.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>

#include "server/world/storage/edit_log.hpp"
#include "server/world/storage/files.hpp"

namespace scancast {

namespace fs = std::filesystem;

namespace {

constexpr int kLockMilliseconds = 2000;

bool isEmptyFile(const fs::path& file) {
  std::error_code failure;
  return fs::file_size(file, failure) == 0;
}

/// A command under sudo must not make a file that the service cannot write. SQLite does the same for the journal.
void giveToOwnerOfFolder(const fs::path& file) {
  struct stat folder {};
  if (geteuid() != 0 || stat(file.parent_path().c_str(), &folder) != 0 || folder.st_uid == 0) return;
  if (lchown(file.c_str(), folder.st_uid, folder.st_gid) != 0)
    spdlog::warn("edits.sqlite belongs to root, so a server that runs as another user cannot write it");
}

}  // namespace

std::string Database::Row::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(statement, column));
  return bytes ? bytes : "";
}

uint64_t Database::Row::number(int column) const {
  return static_cast<uint64_t>(sqlite3_column_int64(statement, column));
}

std::shared_ptr<Database> Database::at(const fs::path& file) {
  static std::mutex mutex;
  static std::map<fs::path, std::weak_ptr<Database>> connections;
  std::error_code failure;
  const fs::path canonical = fs::weakly_canonical(file, failure);
  const std::lock_guard lock(mutex);
  std::weak_ptr<Database>& known = connections[failure ? file : canonical];
  std::shared_ptr<Database> database = known.lock();
  if (!database) known = database = std::make_shared<Database>(file);
  return database;
}

Database::Database(fs::path file) : file_(std::move(file)), handle_(nullptr, sqlite3_close) {
  if (!isEmptyFile(file_)) return;
  // Either of these files shows that there once was a commit. Format 1 left an empty file until the first.
  for (const char* suffix : {"-journal", "-wal"}) {
    std::error_code ignored;
    if (fs::exists(file_.string() + suffix, ignored)) {
      throw damagedLog(
          fmt::format("{} is empty, though it has held edits. Put a backup in its place, or remove it "
                      "to start without edits",
                      file_.string()));
    }
  }
  spdlog::warn("{} is empty, so all scenes start without edits", file_.string());
}

Database::~Database() = default;

void Database::read(const std::function<void()>& body) {
  const std::lock_guard lock(mutex_);
  if (!handle_ && !hasContent()) return;
  connect();
  transaction("BEGIN", body);
}

void Database::write(const std::function<void()>& body) {
  const std::lock_guard lock(mutex_);
  if (!handle_ && !hasContent()) create();
  connect();
  leaveWriteAheadLog();
  transaction("BEGIN IMMEDIATE", body);
}

void Database::run(const char* sql, std::initializer_list<Value> values, const std::function<void(Row)>& onRow) {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(handle_.get(), sql, -1, &statement, nullptr));
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> owner(statement, sqlite3_finalize);
  int place = 0;
  for (const Value& value : values) {
    const auto* text = std::get_if<std::string_view>(&value);
    check(text ? sqlite3_bind_text64(statement, ++place, text->data(), text->size(), SQLITE_STATIC, SQLITE_UTF8)
               : sqlite3_bind_int64(statement, ++place, static_cast<int64_t>(std::get<uint64_t>(value))));
  }
  while (check(sqlite3_step(statement)) == SQLITE_ROW) {
    if (onRow) onRow({statement});
  }
}

uint64_t Database::number(const char* sql, std::initializer_list<Value> values) {
  uint64_t result = 0;
  run(sql, values, [&](Row row) { result = row.number(0); });
  return result;
}

bool Database::hasContent() const {
  std::error_code failure;
  const uintmax_t size = fs::file_size(file_, failure);
  return failure ? failure != std::errc::no_such_file_or_directory : size > 0;
}

// The file gets its name only once it has content, so that an empty one is a sign of damage.
void Database::create() const {
  const FolderLock alone(file_.parent_path());
  if (hasContent()) return;
  const RemovalGuard fresh(file_.string() + ".new");
  sqlite3* handle = nullptr;
  int status = sqlite3_open(fresh.path().c_str(), &handle);
  if (status == SQLITE_OK) status = sqlite3_exec(handle, "PRAGMA user_version = 0", nullptr, nullptr, nullptr);
  const int cause = sqlite3_system_errno(handle);
  sqlite3_close(handle);
  if (status != SQLITE_OK) {
    throw Error("storage", fmt::format("cannot make the edit log edits.sqlite: {}",
                                       cause != 0 ? std::generic_category().message(cause) : sqlite3_errstr(status)));
  }
  giveToOwnerOfFolder(fresh.path());
  std::error_code failure;
  fs::rename(fresh.path(), file_, failure);
  if (failure) throw Error("storage", "cannot make the edit log edits.sqlite: " + failure.message());
  flushToDisk(file_.parent_path());
}

void Database::connect() {
  if (handle_) return;
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(file_.c_str(), &handle, SQLITE_OPEN_READWRITE, nullptr);
  handle_.reset(handle);
  try {
    check(status);
    sqlite3_busy_timeout(handle, kLockMilliseconds);
    run("PRAGMA synchronous = FULL");
    checkLogFormat(static_cast<int64_t>(number("PRAGMA user_version")));
  } catch (const Error&) {
    handle_.reset();
    throw;
  }
  leaveWriteAheadLog();
}

// This fails on a read-only disk, and while a server of format 1 has the file open. Both ways work meanwhile.
void Database::leaveWriteAheadLog() {
  if (hasJournal_) return;
  sqlite3_busy_timeout(handle_.get(), 0);
  hasJournal_ = sqlite3_exec(handle_.get(), "PRAGMA journal_mode = TRUNCATE", nullptr, nullptr, nullptr) == SQLITE_OK;
  sqlite3_busy_timeout(handle_.get(), kLockMilliseconds);
}

void Database::transaction(const char* begin, const std::function<void()>& body) {
  run(begin);
  try {
    body();
    run("COMMIT");
  } catch (...) {
    // After some failures SQLite has rolled back by itself, so this may fail too.
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

int Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return status;
  throw Error(status == SQLITE_BUSY ? kUnavailable : "storage",
              fmt::format("cannot use the edit log edits.sqlite: {}", sqlite3_errmsg(handle_.get())));
}

}  // namespace scancast
