#include "server/pool/errands.hpp"

namespace scancast {

Errands::Errands(int threads) {
  for (int count = 0; count < threads; ++count) threads_.emplace_back([this] { work(); });
}

void Errands::post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (!stopped_) tasks_.push_back(std::move(task));
  wakeUp_.notify_one();
}

void Errands::stop() {
  std::unique_lock lock(mutex_);
  stopped_ = true;
  const auto dropped = std::move(tasks_);
  lock.unlock();
  wakeUp_.notify_all();
  threads_.clear();
}

void Errands::work() {
  while (true) {
    std::unique_lock lock(mutex_);
    wakeUp_.wait(lock, [&] { return stopped_ || !tasks_.empty(); });
    if (stopped_) return;
    const std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
  }
}

}  // namespace scancast
