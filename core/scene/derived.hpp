// A place on an immutable owner for what others work out from it.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <typeindex>

namespace scancast {

/// Data worked out from an immutable owner on first use, shared by all threads and freed with the owner: one value of
/// each type. A copy starts empty, because it belongs to another owner.
class Derived {
 public:
  Derived() = default;
  Derived(const Derived&) {}
  Derived& operator=(const Derived&) = delete;

  /// Returns the `T`, from `make()` if there is none yet. Others who ask for it meanwhile wait.
  template <class T, class Make>
  T& get(Make make) const {
    Slot& slot = find(typeid(T));
    const std::lock_guard lock(slot.mutex);
    if (!slot.value) slot.value = std::shared_ptr<T>(new T(make()));
    return *static_cast<T*>(slot.value.get());
  }

 private:
  struct Slot {
    std::mutex mutex;
    std::shared_ptr<void> value;
  };

  Slot& find(std::type_index type) const {
    const std::lock_guard lock(mutex_);
    return slots_[type];
  }

  mutable std::mutex mutex_;
  mutable std::map<std::type_index, Slot> slots_;
};

}  // namespace scancast
