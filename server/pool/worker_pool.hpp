// The threads that render, and how their time is shared between users.
#pragma once

#include <array>
#include <chrono>
#include <list>
#include <mutex>

#include "server/pool/job.hpp"
#include "server/pool/processors.hpp"

namespace scancast {

double threadCpuSeconds();

/// Tests replace these.
struct PoolClocks {
  std::chrono::steady_clock::time_point (*wall)() = std::chrono::steady_clock::now;
  double (*threadCpu)() = threadCpuSeconds;
};

/// Runs jobs, fairly by CPU time: start-time fair queueing over accounts, with a queue for each urgency. A job keeps
/// its worker for a turn, and spreads over workers that have nothing else to do (Barkan and Gordon, "The scanline
/// principle", 5.6). While both urgencies have work, the background gets an eighth of what moving users get.
///
/// `threads` parts run at once. A part cannot be interrupted, so spare threads stand in, until it ends, for one that is
/// overdue or that keeps a moving user waiting. Thread-safe.
class WorkerPool {
 public:
  /// 0 is one thread for each processor.
  explicit WorkerPool(int threads, PoolClocks clocks = {});
  /// Cancels all jobs and waits for the parts that are running.
  ~WorkerPool();

  int threads() const { return threads_; }

  /// A job begins only when its `memory` fits into what those under way have left of this, or when they have none.
  void setMemoryBudget(uint64_t bytes);
  uint64_t memoryInUse();

  void submit(const std::shared_ptr<Job>& job);
  /// Gives `job` the place of `waiting`, of the same urgency. Returns false, and does nothing, if that has begun.
  bool replace(Job& waiting, const std::shared_ptr<Job>& job);
  /// Parts that are running end early, and may still be delivered.
  void cancel(Job& job);
  /// No part of a job begins until each `hold` has had its `release`.
  void hold(Job& job);
  void release(Job& job);

  /// What the renderers have counted since the last call.
  Counters takeCounters();
  size_t jobCount();

 private:
  using Clock = std::chrono::steady_clock;
  using Lock = std::unique_lock<std::mutex>;
  struct Worker;
  struct Occupancy;
  struct Choice {
    Job* job = nullptr;
    bool othersWait = false;  ///< Some job could begin if a worker were free.
  };

  void work(Worker& worker);
  void sleep(Worker& worker, bool othersWait, Lock& lock);
  void takeTurn(Worker& worker, const std::shared_ptr<Job>& job, Lock& lock);
  void runPart(Worker& worker, Job& job, size_t part, Lock& lock);
  bool turnGoesOn(const Job& job, double turnSeconds) const;
  void charge(Job& job, double seconds);
  void evenOut(const Job& job);
  void enqueue(const std::shared_ptr<Job>& job);
  void dequeue(Job& job);
  /// Wakes a worker if there is something for it to do or to watch.
  void wakeIfNeeded();
  void wakeOne();

  Occupancy occupancy() const;
  Choice choose() const;
  /// The first job that could run a part now and has no worker, or has one.
  Job* firstReady(Urgency urgency, bool withWorker, bool allowSlow = true) const;

  const int threads_;
  const PoolClocks clocks_;
  std::mutex mutex_;
  std::array<Job::Queue, 2> queues_;  ///< By urgency. The keys are virtual start times.
  std::array<double, 2> virtualTimes_{};
  double backgroundCredit_ = 0;
  double usualCost_ = 0;  ///< Of the jobs that take even turns.
  int begunJobs_ = 0;
  uint64_t memoryBudget_ = UINT64_MAX, memoryInUse_ = 0;
  std::list<Worker> workers_;
  std::vector<Worker*> sleepers_;  ///< The last to sleep wakes first, so that few workspaces are in use.
  int waking_ = 0, watchers_ = 0;
  bool stopping_ = false;
  Counters counters_;
};

}  // namespace scancast
