// The network thread's event loop and its timers. This keeps Asio's headers out of those who use them.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace boost::asio {
class io_context;
}

namespace scancast {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

inline double secondsBetween(Clock::time_point from, Clock::time_point to) {
  return Seconds(to - from).count();
}

/// All requests and sessions live on the one thread that runs a server's loop, so they need no locks. It never renders.
class Loop {
 public:
  /// Tests give it a clock of their own, and call `runDueTasks` when they have moved that.
  explicit Loop(std::function<Clock::time_point()> clock = Clock::now);
  ~Loop();

  /// Runs tasks until `stop`.
  void run();
  /// These two may be called from any thread.
  void post(std::function<void()> task);
  void stop();

  Clock::time_point now() const { return clock_(); }
  /// Runs `task` once `now` has reached `time`.
  void at(Clock::time_point time, std::function<void()> task);
  void runDueTasks();

  boost::asio::io_context& context() { return *context_; }

 private:
  struct Timetable;
  void armTimer();

  std::function<Clock::time_point()> clock_;
  std::unique_ptr<boost::asio::io_context> context_;
  std::unique_ptr<Timetable> timetable_;
};

/// Calls a function on the loop when asked to, unless the alarm is gone by then.
class Alarm {
 public:
  Alarm(Loop& loop, std::function<void()> ring) : loop_(loop), state_(std::make_shared<State>(std::move(ring))) {}

  /// Does nothing if it is set to ring by then anyway. Otherwise the later time is forgotten.
  void ringBy(Clock::time_point time) {
    if (state_->due <= time) return;
    state_->due = time;
    loop_.at(time, [weak = std::weak_ptr(state_), time] {
      const auto state = weak.lock();
      if (!state || state->due != time) return;
      state->due = Clock::time_point::max();
      state->ring();
    });
  }

 private:
  struct State {
    explicit State(std::function<void()> function) : ring(std::move(function)) {}
    std::function<void()> ring;
    Clock::time_point due = Clock::time_point::max();
  };
  Loop& loop_;
  std::shared_ptr<State> state_;
};

}  // namespace scancast
