#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace scancast {

/// Threads for what may block and is not rendering. Tasks begin in order and must not throw. Those who post bound how
/// many they have waiting. Thread-safe.
class Errands {
 public:
  explicit Errands(int threads);
  ~Errands() { stop(); }

  void post(std::function<void()> task);
  /// Waits for the tasks that are running. No others begin.
  void stop();

 private:
  void work();

  std::mutex mutex_;
  std::condition_variable wakeUp_;
  std::deque<std::function<void()>> tasks_;
  bool stopped_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace scancast
