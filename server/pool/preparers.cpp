#include "server/pool/preparers.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "core/visibility/common/budget.hpp"

namespace scancast {

Preparers::Preparers(WorkerPool& pool, int threads)
    : pool_(pool), usualThreads_(threads > 0 ? threads : availableProcessors()) {}

Preparers::~Preparers() {
  stop();
}

void Preparers::prepare(std::shared_ptr<Job> job, std::function<void()> task) {
  pool_.hold(*job);
  const std::lock_guard lock(mutex_);
  if (stopping_) return;
  std::erase_if(waiting_, [](const Task& each) { return each.job->cancelled().load(); });
  waiting_.push_back({std::move(job), std::move(task)});
  wakeIfNeeded();
}

void Preparers::stop() {
  std::unique_lock lock(mutex_);
  stopping_ = true;
  for (const Task& task : running_) pool_.cancel(*task.job);
  std::vector<std::thread> threads = std::move(threads_);
  lock.unlock();
  wakeUp_.notify_all();
  for (std::thread& thread : threads) thread.join();
}

void Preparers::work() {
  constexpr int kLowerPriority = 3;  // About half a worker's weight.
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, getpid()) + kLowerPriority);
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    const auto task = choose();
    if (task == waiting_.end()) {
      wakeUp_.wait(lock);
      continue;
    }
    running_.splice(running_.end(), waiting_, task);
    wakeIfNeeded();
    lock.unlock();
    if (const CancelScope scope(task->job->cancelled()); !CancelScope::cancelled()) task->run();
    task->run = nullptr;
    pool_.release(*task->job);
    lock.lock();
    running_.erase(task);
  }
}

Preparers::Tasks::iterator Preparers::choose() {
  const auto runningFor = [&](const Task& task) {
    return std::ranges::count_if(
        running_, [&](const Task& each) { return each.job->traits().account == task.job->traits().account; });
  };
  const auto best = std::ranges::min_element(waiting_, {}, runningFor);
  return best != waiting_.end() && (running_.size() < usualThreads_ || runningFor(*best) == 0) ? best : waiting_.end();
}

void Preparers::wakeIfNeeded() {
  if (choose() == waiting_.end()) return;
  if (threads_.size() == running_.size() && threads_.size() < usualThreads_ + kSpareThreads)
    threads_.emplace_back([this] { work(); });
  wakeUp_.notify_one();
}

}  // namespace scancast
