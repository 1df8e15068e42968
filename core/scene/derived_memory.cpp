#include "core/scene/derived_memory.hpp"

#include <list>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace scancast {
namespace {

class DerivedStore {
 public:
  using Clock = std::chrono::steady_clock;

  struct Kept {
    std::shared_ptr<const void> value;
    size_t bytes;
    const void* owner;
    Clock::time_point used;
  };

  /// It is never destroyed, because scenes may outlive it.
  static DerivedStore& shared() {
    static auto* store = new DerivedStore;
    return *store;
  }

  void keep(Kept kept) {
    Order gone;
    const std::lock_guard lock(mutex_);
    const auto [place, isNew] = places_.try_emplace(kept.value.get());
    if (isNew) {
      bytes_ += kept.bytes;
      place->second = order_.insert(order_.end(), std::move(kept));
    } else {
      bytes_ += kept.bytes - std::exchange(place->second->bytes, kept.bytes);
      place->second->used = kept.used;
      order_.splice(order_.end(), order_, place->second);
    }
    trim(gone);
  }
  void setBudget(size_t budget) {
    Order gone;
    const std::lock_guard lock(mutex_);
    budget_ = budget;
    trim(gone);
  }
  template <class Predicate>
  void releaseIf(Predicate goes) {
    Order gone;
    const std::lock_guard lock(mutex_);
    for (auto next = order_.begin(); next != order_.end();) {
      if (const auto kept = next++; goes(*kept)) release(kept, gone);
    }
  }
  size_t bytes() {
    const std::lock_guard lock(mutex_);
    return bytes_;
  }

 private:
  using Order = std::list<Kept>;

  /// A value may own caches of its own, so `gone` must be destroyed without the lock.
  void release(Order::iterator kept, Order& gone) {
    bytes_ -= kept->bytes;
    places_.erase(kept->value.get());
    gone.splice(gone.end(), order_, kept);
  }
  void trim(Order& gone) {
    while (bytes_ > budget_ && order_.size() > 1) release(order_.begin(), gone);
  }

  std::mutex mutex_;
  size_t budget_ = kDefaultDerivedMemory, bytes_ = 0;
  Order order_;  ///< The last was used last.
  std::unordered_map<const void*, Order::iterator> places_;
};

}  // namespace

void setDerivedMemory(size_t bytes) {
  DerivedStore::shared().setBudget(bytes);
}

size_t derivedMemoryInUse() {
  return DerivedStore::shared().bytes();
}

void releaseIdleDerived(std::chrono::steady_clock::duration idle) {
  const auto since = DerivedStore::Clock::now() - idle;
  DerivedStore::shared().releaseIf([since](const DerivedStore::Kept& kept) { return kept.used <= since; });
}

void keepDerived(const std::shared_ptr<const void>& value, size_t bytes, const void* owner) {
  DerivedStore::shared().keep({value, bytes, owner, DerivedStore::Clock::now()});
}

void releaseDerivedOf(const void* owner) {
  DerivedStore::shared().releaseIf([owner](const DerivedStore::Kept& kept) { return kept.owner == owner; });
}

}  // namespace scancast
