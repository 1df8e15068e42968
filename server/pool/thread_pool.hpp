// Threads for what may block and is not rendering. This keeps Asio's headers out of those who post.
#pragma once

#include <functional>
#include <memory>

namespace scancast {

/// Tasks begin in order and must not throw. Those who post bound how many they have waiting. Thread-safe.
class ThreadPool {
 public:
  explicit ThreadPool(int threads);
  ~ThreadPool();

  void post(std::function<void()> task);
  /// Waits for the tasks that are running. No others begin.
  void stop();

 private:
  struct Threads;
  std::unique_ptr<Threads> threads_;
};

}  // namespace scancast
