// The edit logs of all scenes of a data folder, as two tables of one SQLite file. Format 2 adds a checksum to each row.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "server/world/names.hpp"
#include "server/world/storage/edit_log.hpp"
#include "server/world/storage/sqlite/database.hpp"

namespace scancast {
namespace {

struct Table {
  const char *name, *textColumn;
};
constexpr Table kRecordTable{"edits", "record"}, kCheckpointTable{"checkpoints", "state"};

uint64_t rowChecksum(std::string_view scene, uint64_t revision, std::string_view text) {
  return stableHash(text, stableHash(scene, revision));
}

/// 0 while there are no tables.
uint64_t formatOf(Database& database) {
  const uint64_t format = database.number("PRAGMA user_version");
  checkLogFormat(static_cast<int64_t>(format));
  return format;
}

void addChecksums(Database& database, const Table& table) {
  database.run(fmt::format("ALTER TABLE {} ADD COLUMN checksum INTEGER", table.name).c_str());
  std::vector<std::pair<uint64_t, uint64_t>> checksums;
  database.run(fmt::format("SELECT rowid, scene, revision, {} FROM {}", table.textColumn, table.name).c_str(), {},
               [&](Database::Row row) {
                 checksums.emplace_back(row.number(0), rowChecksum(row.text(1), row.number(2), row.text(3)));
               });
  const std::string update = fmt::format("UPDATE {} SET checksum = ? WHERE rowid = ?", table.name);
  for (const auto& [row, checksum] : checksums) database.run(update.c_str(), {checksum, row});
}

void migrate(Database& database) {
  const uint64_t format = formatOf(database);
  if (format == kLogFormat) return;
  if (format == 0) {
    database.run("CREATE TABLE edits (scene TEXT, revision INTEGER, record TEXT, PRIMARY KEY (scene, revision))");
    database.run("CREATE TABLE checkpoints (scene TEXT PRIMARY KEY, revision INTEGER, state TEXT)");
  }
  for (const Table& table : {kRecordTable, kCheckpointTable}) addChecksums(database, table);
  database.run(fmt::format("PRAGMA user_version = {}", kLogFormat).c_str());
}

/// Nothing is written until the first edit, so that a server starts on a full or read-only disk too.
class SqliteLog : public EditLog {
 public:
  SqliteLog(const std::filesystem::path& folder, std::string scene)
      : database_(Database::at(folder / "edits.sqlite")), scene_(std::move(scene)) {}

  LogTail read(uint64_t after) override {
    LogTail tail;
    uint64_t newest = 0;
    database_->read([&] {
      const uint64_t format = formatOf(*database_);
      if (format == 0) return;
      newest = newestRevision();
      if (newest <= after) return;
      for (std::string& text : select(kCheckpointTable, format, after)) tail.checkpoint = std::move(text);
      tail.records = select(kRecordTable, format, after);
    });
    if (newest < after) throw rewoundLog();
    return tail;
  }

  void append(uint64_t after, const std::vector<std::string>& records) override {
    write([&] {
      if (newestRevision() != after) return;
      for (const std::string& record : records) insert(kRecordTable, ++after, record);
    });
  }

  void compact(uint64_t revision, const std::string& checkpoint) override {
    write([&] {
      if (database_->number("SELECT 1 FROM checkpoints WHERE scene = ? AND revision >= ?", {scene_, revision})) return;
      replaceUpTo(revision, checkpoint);
    });
  }

  void restore(uint64_t after, uint64_t revision, const std::string& checkpoint) override {
    write([&] {
      if (newestRevision() == after) replaceUpTo(revision, checkpoint);
    });
  }

 private:
  std::vector<std::string> select(const Table& table, uint64_t format, uint64_t after) {
    const bool checked = format >= 2;
    const std::string query =
        fmt::format("SELECT {}, revision, {} FROM {} WHERE scene = ? AND revision > ? ORDER BY revision",
                    table.textColumn, checked ? "checksum" : "0", table.name);
    std::vector<std::string> texts;
    database_->run(query.c_str(), {scene_, after}, [&](Database::Row row) {
      const std::string& text = texts.emplace_back(row.text(0));
      if (checked && row.number(2) != rowChecksum(scene_, row.number(1), text)) {
        throw damagedLog(fmt::format("revision {} does not match its checksum", row.number(1)));
      }
    });
    return texts;
  }

  void insert(const Table& table, uint64_t revision, std::string_view text) {
    database_->run(fmt::format("INSERT OR REPLACE INTO {} VALUES (?, ?, ?, ?)", table.name).c_str(),
                   {scene_, revision, text, rowChecksum(scene_, revision, text)});
  }

  void replaceUpTo(uint64_t revision, const std::string& checkpoint) {
    database_->run("DELETE FROM edits WHERE scene = ? AND revision <= ?", {scene_, revision});
    insert(kCheckpointTable, revision, checkpoint);
  }

  uint64_t newestRevision() {
    return std::max(database_->number("SELECT max(revision) FROM edits WHERE scene = ?", {scene_}),
                    database_->number("SELECT revision FROM checkpoints WHERE scene = ?", {scene_}));
  }

  void write(const std::function<void()>& body) {
    database_->write([&] {
      migrate(*database_);
      body();
    });
  }

  std::shared_ptr<Database> database_;
  std::string scene_;
};

}  // namespace

std::unique_ptr<EditLog> openSqliteLog(const std::filesystem::path& folder, const std::string& scene) {
  return std::make_unique<SqliteLog>(folder, scene);
}

}  // namespace scancast
