// A cache of values that are slow to make, within the process's one budget for derived data.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "core/scene/derived_memory.hpp"

namespace scancast {

/// Shared by all threads. A value tells its `bytes()`. It lives while the budget keeps it or anyone holds it, and is
/// found for as long. Put a cache in the `Derived` of what its values are made from, so that they go with that.
template <class Key, class Value>
class BudgetCache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  BudgetCache() = default;
  ~BudgetCache() { releaseDerivedOf(this); }

  /// Never waits for a value: it is null if there is none yet.
  Pointer find(const Key& key) {
    std::unique_lock lock(mutex_);
    const auto found = values_.find(key);
    Pointer value = found == values_.end() ? nullptr : found->second.lock();
    lock.unlock();
    if (value) keepDerived(value, value->bytes(), this);
    return value;
  }

  /// Returns the value, from `make()` if there is none. Those who ask for the same key meanwhile wait.
  template <class Make>
  Pointer get(const Key& key, Make make) {
    const std::shared_ptr<Making> making = join(key);
    const std::lock_guard makingLock(making->mutex);
    if (!making->value) making->value = find(key);
    if (making->value) return making->value;
    making->value = Pointer(new Value(make()));
    keepDerived(making->value, making->value->bytes(), this);
    const std::lock_guard lock(mutex_);
    std::erase_if(values_, [](const auto& entry) { return entry.second.expired(); });
    values_[key] = making->value;
    return making->value;
  }

  /// All values that there are. This does not count as using them.
  std::vector<std::pair<Key, Pointer>> entries() const {
    std::vector<std::pair<Key, Pointer>> all;
    const std::lock_guard lock(mutex_);
    for (const auto& [key, weak] : values_) {
      if (Pointer value = weak.lock()) all.emplace_back(key, std::move(value));
    }
    return all;
  }

 private:
  struct Making {
    std::mutex mutex;
    Pointer value;
  };

  std::shared_ptr<Making> join(const Key& key) {
    const std::lock_guard lock(mutex_);
    std::erase_if(making_, [](const auto& entry) { return entry.second.expired(); });
    std::shared_ptr<Making> making = making_[key].lock();
    if (!making) making_[key] = making = std::make_shared<Making>();
    return making;
  }

  mutable std::mutex mutex_;
  std::map<Key, std::weak_ptr<const Value>> values_;
  std::map<Key, std::weak_ptr<Making>> making_;
};

}  // namespace scancast
