// Keeps the scenes that are in use open, and closes the others, so that memory and threads follow the users.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <nlohmann/json.hpp>
#include <string>
#include <thread>
#include <vector>

#include "server/world/catalogue/catalogue.hpp"

namespace scancast {

/// A scene is idle while nobody else holds its world. A closed one keeps only its journal and its description. A thread
/// of the shelf's own opens and closes them. Thread-safe.
class Shelf {
 public:
  static constexpr size_t kMostWaitingOpens = 4096;
  /// Gets a closed scene's model back. It throws `Error`.
  using LoadModel = std::function<std::shared_ptr<const Model>(const std::stop_token&)>;

  explicit Shelf(const IdleLimits& limits);

  /// Adds or replaces a scene, and returns the world that was open under its name.
  std::shared_ptr<World> put(const std::shared_ptr<World>& world, std::shared_ptr<Journal> journal, LoadModel load);
  /// Returns the scene's world, if that was open.
  std::shared_ptr<World> remove(const std::string& name);

  std::vector<std::string> names() const;
  /// Calls `visit` for each open world, without making it count as used. It must not call the shelf.
  void forEachOpen(const std::function<void(const World&)>& visit) const;
  /// Null unless it is open.
  std::shared_ptr<World> find(std::string_view name) const;
  /// The scene's JSON, which for a closed one is as of its closing. Null if there is no such scene.
  nlohmann::json describe(const std::string& name) const;
  void open(const std::string& name, std::function<void(const SceneOutcome&)> done);
  /// How often the logs of all scenes, closed ones too, have been given lost edits back.
  uint64_t restores() const;

 private:
  struct Entry {
    LoadModel load;
    std::shared_ptr<Journal> journal;
    std::shared_ptr<World> world;
    nlohmann::json description;
    std::chrono::steady_clock::time_point used;
  };

  void run(const std::stop_token& stop);
  SceneOutcome reopen(const std::string& name, const std::stop_token& stop);
  void closeIdle();
  /// Reads the log of one closed scene after the other, so that none keeps lost edits to itself.
  void tendNextClosed();
  /// Takes the entry's world out of it.
  std::shared_ptr<World> retire(Entry& entry);

  const IdleLimits limits_;
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  mutable std::map<std::string, Entry, std::less<>> entries_;
  std::deque<std::pair<std::string, std::function<void(const SceneOutcome&)>>> waiting_;
  bool added_ = false;
  std::string tended_;
  uint64_t pastRestores_ = 0;
  std::jthread thread_;
};

Error noSuchScene(const std::string& name);

}  // namespace scancast
