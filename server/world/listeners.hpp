// Events that one thread tells to the listeners of others.
#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>

namespace scancast {

/// Keeps a listener listening. Letting go of it waits for a call that is under way, so never do that from the listener,
/// or while holding a lock that the listener takes. It may outlive what it listens to.
using Subscription = std::shared_ptr<void>;

/// Functions to be told of an event. Calls never overlap, and must be quick. Thread-safe.
template <class Event>
class Listeners {
 public:
  using Listener = std::function<void(const Event&)>;

  [[nodiscard]] Subscription add(Listener listener) {
    const std::lock_guard lock(state_->mutex);
    const auto place = state_->listeners.insert(state_->listeners.end(), std::move(listener));
    return {&*place, [state = state_, place](void*) {
              const std::lock_guard erasing(state->mutex);
              state->listeners.erase(place);
            }};
  }

  void tell(const Event& event) const {
    const std::lock_guard lock(state_->mutex);
    for (const Listener& listener : state_->listeners) listener(event);
  }

 private:
  struct State {
    std::mutex mutex;
    std::list<Listener> listeners;
  };
  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace scancast
