#include <fmt/format.h>
#include <sqlite3.h>

#include <variant>

#include "server/world/storage/edit_log.hpp"

namespace scancast {
namespace {

/// A connection to one SQLite file.
class Database {
 public:
  using Value = std::variant<uint64_t, std::string_view>;
  using OnRow = std::function<void(sqlite3_stmt*)>;

  explicit Database(const std::filesystem::path& path) {
    sqlite3* handle = nullptr;
    const int status = sqlite3_open(path.c_str(), &handle);
    handle_.reset(handle);
    if (status != SQLITE_OK)
      throw Error("storage", fmt::format("cannot open {}: {}", path.string(), sqlite3_errstr(status)));
    sqlite3_busy_timeout(handle, 2000);
    int keepFiles = 1;  // Opening the write-ahead log again then takes no new room on the disk.
    sqlite3_file_control(handle, "main", SQLITE_FCNTL_PERSIST_WAL, &keepFiles);
  }

  void run(const char* sql, std::initializer_list<Value> values = {}, const OnRow& onRow = {}) {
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
      if (onRow) onRow(statement);
    }
  }

  int64_t number(const char* sql, std::initializer_list<Value> values = {}) {
    int64_t result = 0;
    run(sql, values, [&](sqlite3_stmt* row) { result = sqlite3_column_int64(row, 0); });
    return result;
  }

  void transaction(const char* begin, const std::function<void()>& body) {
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

 private:
  int check(int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return status;
    throw Error(status == SQLITE_BUSY ? kUnavailable : "storage",
                fmt::format("cannot use the edit log edits.sqlite: {}", sqlite3_errmsg(handle_.get())));
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> handle_{nullptr, sqlite3_close};
};

std::string firstColumn(sqlite3_stmt* row) {
  const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(row, 0));
  return text ? text : "";
}

/// The file stays empty until the first edit, so that a server starts on a full disk too.
class SqliteLog : public EditLog {
 public:
  SqliteLog(const std::filesystem::path& folder, std::string scene)
      : database_(folder / "edits.sqlite"), scene_(std::move(scene)) {
    database_.run("PRAGMA synchronous = FULL");
  }

  LogTail read(uint64_t after) override {
    LogTail tail;
    database_.transaction("BEGIN", [&] {
      if (!hasTables()) return;
      database_.run("SELECT state FROM checkpoints WHERE scene = ? AND revision > ?", {scene_, after},
                    [&](sqlite3_stmt* row) { tail.checkpoint = firstColumn(row); });
      database_.run("SELECT record FROM edits WHERE scene = ? AND revision > ? ORDER BY revision", {scene_, after},
                    [&](sqlite3_stmt* row) { tail.records.push_back(firstColumn(row)); });
    });
    return tail;
  }

  void append(uint64_t after, const std::vector<std::string>& records) override {
    write([&] {
      if (newestRevision() != after) return;
      for (const std::string& record : records)
        database_.run("INSERT INTO edits VALUES (?, ?, ?)", {scene_, ++after, record});
    });
  }

  void compact(uint64_t revision, const std::string& checkpoint) override {
    write([&] {
      if (database_.number("SELECT 1 FROM checkpoints WHERE scene = ? AND revision >= ?", {scene_, revision})) return;
      database_.run("DELETE FROM edits WHERE scene = ? AND revision <= ?", {scene_, revision});
      database_.run("INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?)", {scene_, revision, checkpoint});
    });
  }

 private:
  bool hasTables() {
    const int64_t format = database_.number("PRAGMA user_version");
    checkLogFormat(format);
    return format != 0;
  }

  uint64_t newestRevision() {
    return std::max(database_.number("SELECT max(revision) FROM edits WHERE scene = ?", {scene_}),
                    database_.number("SELECT revision FROM checkpoints WHERE scene = ?", {scene_}));
  }

  void write(const std::function<void()>& body) {
    if (!hasTables()) database_.run("PRAGMA journal_mode = WAL");
    database_.transaction("BEGIN IMMEDIATE", [&] {
      if (!hasTables()) {
        database_.run("CREATE TABLE edits (scene TEXT, revision INTEGER, record TEXT, PRIMARY KEY (scene, revision))");
        database_.run("CREATE TABLE checkpoints (scene TEXT PRIMARY KEY, revision INTEGER, state TEXT)");
        database_.run(fmt::format("PRAGMA user_version = {}", kLogFormat).c_str());
      }
      body();
    });
  }

  Database database_;
  std::string scene_;
};

}  // namespace

std::unique_ptr<EditLog> openSqliteLog(const std::filesystem::path& folder, const std::string& scene) {
  return std::make_unique<SqliteLog>(folder, scene);
}

}  // namespace scancast
