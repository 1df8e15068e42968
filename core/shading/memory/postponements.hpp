// Lets a job hand slow, shared preparation to another thread, once for each thing.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "core/shading/memory/postponed.hpp"

namespace scancast {

/// Remembers what has been prepared for one picture. A thing is postponed only until then: if it has left its cache
/// again, or could not be made, the job makes it on the spot. So every picture ends, whatever the budget.
class Postponements : public std::enable_shared_from_this<Postponements> {
 public:
  /// Throws `Postponed` with `make`, unless that part of `thing` has been prepared before.
  void postpone(const void* thing, std::function<void()> make, int part = 0) {
    const std::lock_guard lock(mutex_);
    if (prepared_.contains({thing, part})) return;
    throw Postponed{[self = shared_from_this(), thing, part, make = std::move(make)] {
      try {
        make();
      } catch (const std::exception&) {
        // The job meets the same failure, and can report it.
      }
      const std::lock_guard preparedLock(self->mutex_);
      self->prepared_.emplace(thing, part);
    }};
  }

 private:
  std::mutex mutex_;
  std::set<std::pair<const void*, int>> prepared_;
};

}  // namespace scancast
