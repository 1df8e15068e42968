// The threads for slow work that a job has postponed: decoding textures, drawing light buffers, preparing an engine.
#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "server/pool/worker_pool.hpp"

namespace scancast {

/// A preparation cannot be interrupted and resumed, so nobody is made to wait behind another user's: an account that
/// has none running gets a spare thread, and the system shares the processors between them. They run at a lower
/// priority than the workers. Thread-safe.
class Preparers {
 public:
  static constexpr int kSpareThreads = 16;

  /// One account may use up to `threads`. 0 is one for each processor.
  Preparers(WorkerPool& pool, int threads);
  ~Preparers();

  /// Holds `job` until `task` has run, which must not throw. If the job is cancelled, the task is skipped, or an
  /// engine's work in it is broken off.
  void prepare(std::shared_ptr<Job> job, std::function<void()> task);
  /// Cancels the jobs whose tasks are running, and waits for those. No others begin.
  void stop();

 private:
  struct Task {
    std::shared_ptr<Job> job;
    std::function<void()> run;
  };
  using Tasks = std::list<Task>;

  void work();
  /// The waiting task whose account has fewest running, if it may begin now.
  Tasks::iterator choose();
  void wakeIfNeeded();

  WorkerPool& pool_;
  const size_t usualThreads_;
  std::mutex mutex_;
  std::condition_variable wakeUp_;
  Tasks waiting_, running_;
  std::vector<std::thread> threads_;
  bool stopping_ = false;
};

}  // namespace scancast
