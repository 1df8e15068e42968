// A cache with a budget in bytes, and the record of what one picture has waited for.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "core/shading/memory/postponed.hpp"

namespace scancast {

/// Values that are slow to make, shared by all threads. When their `bytes()` exceed the budget, those used longest
/// ago go; the newest always stays.
template <class Key, class Value>
class BudgetCache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  explicit BudgetCache(size_t budget) : budget_(budget) {}

  /// Never waits for a value: it is null if there is none yet.
  Pointer find(const Key& key) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    if (found == entries_.end()) return nullptr;
    order_.splice(order_.end(), order_, found->second);
    return found->second->value;
  }

  /// Returns the value, from `make()` if there is none. Those who ask for the same key meanwhile wait.
  template <class Make>
  Pointer get(const Key& key, Make make) {
    const std::shared_ptr<Making> making = join(key);
    const std::lock_guard makingLock(making->mutex);
    if (!making->value) making->value = find(key);
    if (making->value) return making->value;
    making->value = std::make_shared<const Value>(make());
    const std::lock_guard lock(mutex_);
    entries_[key] = order_.insert(order_.end(), {key, making->value});
    bytes_ += making->value->bytes();
    trim();
    return making->value;
  }

  template <class Predicate>
  void eraseIf(Predicate isStale) {
    const std::lock_guard lock(mutex_);
    for (auto entry = order_.begin(); entry != order_.end();) entry = isStale(entry->key) ? erase(entry) : ++entry;
  }
  void setBudget(size_t budget) {
    const std::lock_guard lock(mutex_);
    budget_ = budget;
    trim();
  }
  size_t budget() const {
    const std::lock_guard lock(mutex_);
    return budget_;
  }
  size_t bytes() const {
    const std::lock_guard lock(mutex_);
    return bytes_;
  }

 private:
  struct Entry {
    Key key;
    Pointer value;
  };
  struct Making {
    std::mutex mutex;
    Pointer value;
  };
  using Order = std::list<Entry>;

  std::shared_ptr<Making> join(const Key& key) {
    const std::lock_guard lock(mutex_);
    std::erase_if(making_, [](const auto& entry) { return entry.second.expired(); });
    std::shared_ptr<Making> making = making_[key].lock();
    if (!making) making_[key] = making = std::make_shared<Making>();
    return making;
  }
  typename Order::iterator erase(typename Order::iterator entry) {
    bytes_ -= entry->value->bytes();
    entries_.erase(entry->key);
    return order_.erase(entry);
  }
  void trim() {
    while (bytes_ > budget_ && order_.size() > 1) erase(order_.begin());
  }

  mutable std::mutex mutex_;
  size_t budget_, bytes_ = 0;
  Order order_;
  std::map<Key, typename Order::iterator> entries_;
  std::map<Key, std::weak_ptr<Making>> making_;
};

/// Remembers what has been prepared for one picture. A thing is postponed only until then: if it has left its cache
/// again, or could not be made, the job makes it on the spot. So every picture ends, whatever the budget.
class Postponements : public std::enable_shared_from_this<Postponements> {
 public:
  /// Throws `Postponed` with `make`, unless `thing` has been prepared before.
  void postpone(const void* thing, std::function<void()> make) {
    const std::lock_guard lock(mutex_);
    if (prepared_.contains(thing)) return;
    throw Postponed{[self = shared_from_this(), thing, make = std::move(make)] {
      try {
        make();
      } catch (const std::exception&) {
        // The job meets the same failure, and can report it.
      }
      const std::lock_guard preparedLock(self->mutex_);
      self->prepared_.insert(thing);
    }};
  }

 private:
  std::mutex mutex_;
  std::set<const void*> prepared_;
};

}  // namespace scancast
