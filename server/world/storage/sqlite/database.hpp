// A process's one connection to the SQLite file of a data folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <variant>

struct sqlite3;
struct sqlite3_stmt;

namespace scancast {

/// It uses a rollback journal, not a write-ahead log. So the one file is the whole database after each commit, and
/// processes that share it cannot meet SQLite's WAL-reset bug. Thread-safe; all functions throw `Error`.
class Database {
 public:
  using Value = std::variant<uint64_t, std::string_view>;

  struct Row {
    sqlite3_stmt* statement;
    std::string text(int column) const;
    uint64_t number(int column) const;
  };

  /// The connection to that file, which is shared for as long as anyone holds it.
  static std::shared_ptr<Database> at(const std::filesystem::path& file);
  explicit Database(std::filesystem::path file);
  ~Database();

  /// Runs `body` in a transaction, unless there is no database yet.
  void read(const std::function<void()>& body);
  /// Runs `body` in a transaction, after making the file if need be.
  void write(const std::function<void()>& body);

  // For the body of a transaction.
  void run(const char* sql, std::initializer_list<Value> values = {}, const std::function<void(Row)>& onRow = {});
  uint64_t number(const char* sql, std::initializer_list<Value> values = {});

 private:
  bool hasContent() const;
  void create() const;
  void connect();
  void leaveWriteAheadLog();
  void transaction(const char* begin, const std::function<void()>& body);
  int check(int status) const;

  const std::filesystem::path file_;
  std::mutex mutex_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  bool hasJournal_ = false;
};

}  // namespace scancast
