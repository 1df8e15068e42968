#include "server/world/catalogue/shelf.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "server/world/edits/journal.hpp"

namespace scancast {

Error noSuchScene(const std::string& name) {
  return {"unknown_scene", fmt::format("there is no scene \"{}\" on this server", name)};
}

Shelf::Shelf(const IdleLimits& limits) : limits_(limits), thread_([this](const std::stop_token& stop) { run(stop); }) {}

std::shared_ptr<World> Shelf::put(const std::shared_ptr<World>& world, std::shared_ptr<Journal> journal,
                                  LoadModel load) {
  nlohmann::json description = sceneJson(*world->snapshot(), world->name());
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_[world->name()];
  std::shared_ptr<World> replaced = retire(entry);
  entry = {std::move(load), std::move(journal), world, std::move(description), std::chrono::steady_clock::now()};
  added_ = true;
  wake_.notify_one();
  return replaced;
}

std::shared_ptr<World> Shelf::remove(const std::string& name) {
  const std::lock_guard lock(mutex_);
  const auto entry = entries_.extract(name);
  return entry ? retire(entry.mapped()) : nullptr;
}

std::shared_ptr<World> Shelf::retire(Entry& entry) {
  if (entry.world) pastRestores_ += entry.world->health().restores;
  return std::exchange(entry.world, nullptr);
}

std::vector<std::string> Shelf::names() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const auto& [name, entry] : entries_) names.push_back(name);
  return names;
}

void Shelf::forEachOpen(const std::function<void(const World&)>& visit) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [name, entry] : entries_) {
    if (entry.world) visit(*entry.world);
  }
}

std::shared_ptr<World> Shelf::find(std::string_view name) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(name);
  if (found == entries_.end()) return nullptr;
  found->second.used = std::chrono::steady_clock::now();
  return found->second.world;
}

nlohmann::json Shelf::describe(const std::string& name) const {
  std::unique_lock lock(mutex_);
  const auto found = entries_.find(name);
  if (found == entries_.end()) return nullptr;
  if (!found->second.world) return found->second.description;
  const std::shared_ptr<const Snapshot> snapshot = found->second.world->snapshot();
  lock.unlock();
  return sceneJson(*snapshot, name);
}

uint64_t Shelf::restores() const {
  const std::lock_guard lock(mutex_);
  uint64_t count = pastRestores_;
  for (const auto& [name, entry] : entries_) count += entry.world ? entry.world->health().restores : 0;
  return count;
}

void Shelf::open(const std::string& name, std::function<void(const SceneOutcome&)> done) {
  if (std::shared_ptr<World> world = find(name)) return done({std::move(world)});
  std::unique_lock lock(mutex_);
  const bool known = entries_.contains(name);
  if (known && waiting_.size() < kMostWaitingOpens) {
    waiting_.emplace_back(name, std::move(done));
    wake_.notify_one();
    return;
  }
  lock.unlock();
  done({nullptr, known ? Error("busy", "too many scenes are being opened; try again shortly") : noSuchScene(name)});
}

void Shelf::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    std::unique_lock lock(mutex_);
    wake_.wait_for(lock, stop, std::chrono::seconds(1), [&] { return added_ || !waiting_.empty(); });
    added_ = false;
    if (!waiting_.empty()) {
      const auto [name, done] = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      done(reopen(name, stop));
    } else {
      lock.unlock();
      tendNextClosed();
    }
    closeIdle();
  }
}

SceneOutcome Shelf::reopen(const std::string& name, const std::stop_token& stop) try {
  // An upload may replace the scene meanwhile, and then its world is the one.
  for (;;) {
    std::unique_lock lock(mutex_);
    auto found = entries_.find(name);
    if (found == entries_.end()) throw noSuchScene(name);
    if (found->second.world) return {found->second.world};
    const Entry closed = found->second;
    lock.unlock();
    const auto world = std::make_shared<World>(name, closed.load(stop), closed.journal);
    lock.lock();
    found = entries_.find(name);
    if (found != entries_.end() && found->second.journal == closed.journal) {
      found->second.world = world;
      found->second.used = std::chrono::steady_clock::now();
      return {world};
    }
    lock.unlock();
  }
} catch (const Error& error) {
  return {nullptr, error};
} catch (const std::exception& failure) {
  spdlog::error("{}: the scene cannot be opened: {}", name, failure.what());
  return {nullptr, Error("internal", "the server failed; its log has the cause")};
}

void Shelf::tendNextClosed() {
  std::unique_lock lock(mutex_);
  const auto isClosed = [](const auto& entry) { return !entry.second.world; };
  auto next = std::find_if(entries_.upper_bound(tended_), entries_.end(), isClosed);
  if (next == entries_.end()) next = std::ranges::find_if(entries_, isClosed);
  if (next == entries_.end()) return;
  tended_ = next->first;
  const std::shared_ptr<Journal> journal = next->second.journal;
  lock.unlock();
  try {
    if (journal->catchUp() != Journal::Step::Restored) return;
  } catch (const std::exception&) {
    return;  // Its world reports that when it is opened.
  }
  spdlog::warn("{}: the edit log had lost edits, and has them back", tended_);
  lock.lock();
  ++pastRestores_;
}

void Shelf::closeIdle() {
  const auto now = std::chrono::steady_clock::now();
  std::vector<std::shared_ptr<World>> closing;
  {
    const std::lock_guard lock(mutex_);
    std::vector<Entry*> idle;
    for (auto& [name, entry] : entries_) {
      if (entry.world.use_count() > 1) entry.used = now;
      if (entry.world.use_count() == 1) idle.push_back(&entry);
    }
    std::ranges::sort(idle, std::greater(), &Entry::used);
    for (size_t rank = 0; rank < idle.size(); ++rank) {
      Entry& entry = *idle[rank];
      if (rank < limits_.scenes && now - entry.used < limits_.time) continue;
      entry.description = sceneJson(*entry.world->snapshot(), entry.world->name());
      closing.push_back(retire(entry));
    }
  }
  if (closing.empty()) return;
  closing.clear();
  malloc_trim(0);
}

}  // namespace scancast
