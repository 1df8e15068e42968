#include "server/pool/worker_pool.hpp"

#include <malloc.h>

#include <algorithm>
#include <condition_variable>
#include <ctime>
#include <thread>

namespace scancast {
namespace {

using namespace std::chrono_literals;

constexpr double kShortestTurn = 0.02, kLongestTurn = 0.25;  // Seconds of CPU time.
constexpr double kBackgroundShare = 1.0 / 8;
constexpr std::array kOverdueAfter{50ms, 400ms};  // By urgency.
constexpr auto kWatchInterval = 25ms;
constexpr auto kWorkspaceLife = 10s;  // An unused workspace would keep old scenes alive.

size_t queueOf(Urgency urgency) {
  return static_cast<size_t>(urgency);
}

}  // namespace

double threadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

struct WorkerPool::Worker {
  std::thread thread;
  std::condition_variable wakeUp;
  bool woken = true;
  std::unique_ptr<Workspace> workspace;
  const Job* job = nullptr;
  Clock::time_point partBegan;
  double cpuClock = 0;
};

/// Counts of the workers that have a job.
struct WorkerPool::Occupancy {
  int busy = 0, onTime = 0, movingOnTime = 0, background = 0, slow = 0;
};

WorkerPool::WorkerPool(int threads, PoolClocks clocks)
    : threads_(threads > 0 ? threads : availableProcessors()), clocks_(clocks) {}

WorkerPool::~WorkerPool() {
  Lock lock(mutex_);
  stopping_ = true;
  for (const Job::Queue& queue : queues_) {
    for (const auto& entry : queue) entry.second->cancelled_ = true;
  }
  lock.unlock();
  for (Worker& worker : workers_) worker.wakeUp.notify_one();
  for (Worker& worker : workers_) worker.thread.join();
}

void WorkerPool::setMemoryBudget(uint64_t bytes) {
  const Lock lock(mutex_);
  memoryBudget_ = bytes;
}

uint64_t WorkerPool::memoryInUse() {
  const Lock lock(mutex_);
  return memoryInUse_;
}

void WorkerPool::submit(const std::shared_ptr<Job>& job) {
  const Lock lock(mutex_);
  enqueue(job);
  wakeIfNeeded();
  // Waking takes a while, so those who will share the job need not wait for the first to wake them.
  if (waking_ == 0 || queues_[0].size() + queues_[1].size() > 1) return;
  const size_t sharers = std::min({job->traits_.parts, job->traits_.lookahead, static_cast<size_t>(threads_)});
  for (size_t count = waking_; count < sharers; ++count) wakeOne();
}

bool WorkerPool::replace(Job& waiting, const std::shared_ptr<Job>& job) {
  const Lock lock(mutex_);
  if (waiting.started_ || !waiting.place_) return false;
  job->place_ = waiting.place_;
  const auto place = *std::exchange(waiting.place_, std::nullopt);
  place->second = job;
  wakeIfNeeded();
  return true;
}

void WorkerPool::cancel(Job& job) {
  const Lock lock(mutex_);
  job.cancelled_ = true;
  if (job.workers_ > 0) return;
  dequeue(job);
  wakeIfNeeded();  // Another may have waited for it, or for its memory.
}

void WorkerPool::hold(Job& job) {
  const Lock lock(mutex_);
  ++job.holds_;
}

void WorkerPool::release(Job& job) {
  const Lock lock(mutex_);
  --job.holds_;
  wakeIfNeeded();
}

Counters WorkerPool::takeCounters() {
  const Lock lock(mutex_);
  return std::exchange(counters_, {});
}

size_t WorkerPool::jobCount() {
  const Lock lock(mutex_);
  return queues_[0].size() + queues_[1].size();
}

void WorkerPool::work(Worker& worker) {
  Lock lock(mutex_);
  --waking_;
  while (!stopping_) {
    const Choice choice = choose();
    if (choice.job && choice.job->place_) {
      // It counts as busy while it ends the job too, or a colder worker would be woken in its place.
      const std::shared_ptr job = (*choice.job->place_)->second;
      takeTurn(worker, job, lock);
      worker.job = nullptr;
    } else {
      sleep(worker, choice.othersWait, lock);
    }
  }
}

void WorkerPool::sleep(Worker& worker, bool othersWait, Lock& lock) {
  const auto woken = [&] { return worker.woken || stopping_; };
  worker.woken = false;
  sleepers_.push_back(&worker);
  if (othersWait && watchers_ == 0) {
    // One sleeper looks now and then whether a part has become overdue.
    ++watchers_;
    worker.wakeUp.wait_for(lock, kWatchInterval, woken);
    --watchers_;
  } else if (!worker.wakeUp.wait_for(lock, kWorkspaceLife, woken)) {
    lock.unlock();
    if (std::exchange(worker.workspace, nullptr)) malloc_trim(0);
    lock.lock();
    worker.wakeUp.wait(lock, woken);
  }
  if (worker.woken) --waking_;
  std::erase(sleepers_, &worker);
}

void WorkerPool::takeTurn(Worker& worker, const std::shared_ptr<Job>& job, Lock& lock) {
  const size_t queue = queueOf(job->traits_.urgency);
  virtualTimes_[queue] = std::max(virtualTimes_[queue], job->traits_.account->spent[queue]);
  if (!std::exchange(job->started_, true)) {
    ++begunJobs_;
    memoryInUse_ += job->traits_.memory;
  }
  ++job->workers_;
  worker.job = job.get();
  const double turnBegan = worker.cpuClock;
  for (auto part = job->nextPart(); part; part = job->nextPart(part)) {
    runPart(worker, *job, *part, lock);
    if (!turnGoesOn(*job, worker.cpuClock - turnBegan)) break;
  }
  if (worker.workspace) worker.workspace->renderer.takeCounters(counters_);
  if (--job->workers_ > 0) return;

  if (job->delivered_ < job->traits_.parts && !job->cancelled_ && !job->error_) return enqueue(job);
  dequeue(*job);
  if (job->cancelled_) return;
  if (job->traits_.takesEvenTurns) evenOut(*job);
  lock.unlock();
  job->finish(job->error_);
  lock.lock();
}

void WorkerPool::runPart(Worker& worker, Job& job, size_t part, Lock& lock) {
  const auto unlocked = [&](auto action) {
    std::exception_ptr error;
    lock.unlock();
    try {
      action();
    } catch (...) {
      error = std::current_exception();
      worker.workspace.reset();
    }
    lock.lock();
    if (!job.error_) job.error_ = error;
  };

  job.states_[part] = Job::PartState::Running;
  worker.partBegan = clocks_.wall();
  wakeIfNeeded();
  bool done = false;
  unlocked([&] {
    if (!worker.workspace) worker.workspace = std::make_unique<Workspace>();
    done = job.run(part, *worker.workspace);
  });
  job.states_[part] = done ? Job::PartState::Done : Job::PartState::Open;

  if (!std::exchange(job.delivering_, true)) {
    while (job.delivered_ < job.traits_.parts && job.states_[job.delivered_] == Job::PartState::Done && !job.error_ &&
           !job.cancelled_) {
      unlocked([&job, next = job.delivered_] { job.deliver(next); });
      if (++job.delivered_ < job.traits_.parts && job.traits_.lookahead > 1) wakeIfNeeded();
    }
    job.delivering_ = false;
  }
  const double before = std::exchange(worker.cpuClock, clocks_.threadCpu());
  charge(job, worker.cpuClock - before);
}

bool WorkerPool::turnGoesOn(const Job& job, double turnSeconds) const {
  const bool movingUserWaits = firstReady(Urgency::Moving, false) != nullptr;
  const bool outOfCredit = job.traits_.urgency == Urgency::Background && backgroundCredit_ <= 0;
  if (outOfCredit && (movingUserWaits || occupancy().busy > threads_)) return false;
  if (job.workers_ > 1 && (movingUserWaits || firstReady(job.traits_.urgency, false))) return false;
  // Each frame that is under way holds memory and must be set up again, so turns lengthen as such frames pile up.
  return turnSeconds < std::min(kLongestTurn, kShortestTurn * std::max(1, begunJobs_ / threads_));
}

void WorkerPool::charge(Job& job, double seconds) {
  job.cpuSeconds_ += seconds;
  job.traits_.account->spent[queueOf(job.traits_.urgency)] += seconds;
  backgroundCredit_ += job.traits_.urgency == Urgency::Moving ? seconds * kBackgroundShare : -seconds;
  backgroundCredit_ = std::clamp(backgroundCredit_, -kLongestTurn, kShortestTurn);
}

void WorkerPool::evenOut(const Job& job) {
  const double cost = job.cpuSeconds_;
  if (usualCost_ == 0) usualCost_ = cost;
  const double like = std::clamp(cost, usualCost_ / 2, usualCost_ * 2);
  job.traits_.account->spent[queueOf(job.traits_.urgency)] += usualCost_ - like;
  usualCost_ += (like - usualCost_) / 64;
}

void WorkerPool::enqueue(const std::shared_ptr<Job>& job) {
  const size_t queue = queueOf(job->traits_.urgency);
  if (job->place_) queues_[queue].erase(*job->place_);
  // Time that was not used is not saved up.
  double& spent = job->traits_.account->spent[queue];
  spent = std::max(spent, virtualTimes_[queue]);
  job->place_ = queues_[queue].emplace(spent, job);
}

void WorkerPool::dequeue(Job& job) {
  if (!job.place_) return;
  if (job.started_) {
    --begunJobs_;
    memoryInUse_ -= job.traits_.memory;
  }
  const auto place = *job.place_;
  job.place_.reset();
  queues_[queueOf(job.traits_.urgency)].erase(place);
}

void WorkerPool::wakeIfNeeded() {
  if (waking_ > 0 || stopping_) return;
  const Choice choice = choose();
  if (!choice.job && (!choice.othersWait || watchers_ > 0)) return;
  wakeOne();
}

void WorkerPool::wakeOne() {
  if (!sleepers_.empty()) {
    sleepers_.back()->woken = true;
    sleepers_.back()->wakeUp.notify_one();
    sleepers_.pop_back();
    ++waking_;
  } else if (std::ssize(workers_) < 3 * threads_ + 2) {
    Worker& worker = workers_.emplace_back();
    worker.thread = std::thread([this, &worker] { work(worker); });
    ++waking_;
  }
}

WorkerPool::Occupancy WorkerPool::occupancy() const {
  Occupancy counts;
  const Clock::time_point now = clocks_.wall();
  for (const Worker& worker : workers_) {
    if (!worker.job) continue;
    const Job::Traits& traits = worker.job->traits_;
    const bool onTime = now - worker.partBegan < kOverdueAfter[queueOf(traits.urgency)];
    ++counts.busy;
    counts.onTime += onTime;
    counts.movingOnTime += onTime && traits.urgency == Urgency::Moving;
    counts.background += traits.urgency == Urgency::Background;
    counts.slow += traits.slow;
  }
  return counts;
}

WorkerPool::Choice WorkerPool::choose() const {
  const Occupancy now = occupancy();
  const bool allowSlow = now.slow < threads_;
  Job* moving = firstReady(Urgency::Moving, false, allowSlow);
  Job* background = now.background <= threads_ ? firstReady(Urgency::Background, false, allowSlow) : nullptr;
  const bool backgroundFits = background && now.onTime < threads_;
  if (background && backgroundCredit_ > 0 && (backgroundFits || (moving && now.background == 0))) return {background};
  if (moving) return {now.movingOnTime < threads_ ? moving : nullptr, true};
  Job* shared = now.busy < threads_ ? firstReady(Urgency::Moving, true, allowSlow) : nullptr;
  if (shared) return {shared};
  if (background) return {backgroundFits ? background : nullptr, true};
  return {now.busy < threads_ ? firstReady(Urgency::Background, true, allowSlow) : nullptr};
}

Job* WorkerPool::firstReady(Urgency urgency, bool withWorker, bool allowSlow) const {
  bool memoryIsAwaited = false;  // Smaller jobs must not keep a large one out for ever.
  for (const auto& entry : queues_[queueOf(urgency)]) {
    Job& job = *entry.second;
    if ((job.workers_ > 0) != withWorker || (job.traits_.slow && !allowSlow) || !job.nextPart()) continue;
    if (job.started_ || job.traits_.memory == 0) return &job;
    if (!memoryIsAwaited && (memoryInUse_ == 0 || memoryInUse_ + job.traits_.memory <= memoryBudget_)) return &job;
    memoryIsAwaited = true;
  }
  return nullptr;
}

}  // namespace scancast
