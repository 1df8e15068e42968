#include "core/shading/daylight/service.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <deque>
#include <list>
#include <thread>

#include "core/shading/daylight/daylight.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;

class Background {
 public:
  using Clock = Daylight::Clock;
  using Watcher = std::function<void(const Group*)>;

  /// Never destroyed, since its thread runs until the process ends.
  static Background& instance() {
    static auto* const background = new Background;
    return *background;
  }

  void ask(const std::shared_ptr<const Daylight>& daylight, const Group* model, const dvec3& eye, bool replaces) {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(started_, true)) start();
    auto task = std::ranges::find(tasks_, daylight, [](const Task& each) { return each.daylight.lock(); });
    if (task == tasks_.end()) {
      task = tasks_.insert(task, {daylight, model, replaces, Clock::now() + kHeadStart});
      wake_.notify_one();
    }
    task->asked = Clock::now();
    task->eyes.push_back(eye);
    if (task->eyes.size() > kMostEyes) task->eyes.pop_front();
  }

  std::shared_ptr<void> watch(Watcher watcher) {
    const std::lock_guard lock(watchersMutex_);
    const auto entry = watchers_.insert(watchers_.end(), std::move(watcher));
    return {this, [entry](Background* self) {
              const std::lock_guard eraseLock(self->watchersMutex_);
              self->watchers_.erase(entry);
            }};
  }

 private:
  /// The first pictures, and a user who drags the sun, go first.
  static constexpr auto kHeadStart = 300ms;
  static constexpr auto kTurn = 100ms, kBetweenNews = 500ms;
  static constexpr auto kPatience = 5min;
  static constexpr size_t kMostEyes = 64;

  struct Task {
    std::weak_ptr<const Daylight> daylight;
    const Group* model;
    bool replaces;
    Clock::time_point begin, asked, told;
    std::deque<dvec3> eyes;
  };

  void start() {
    // Signals are for the threads that expect them.
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    std::thread([this] { run(); }).detach();
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    std::atexit([] { instance().stop(); });
  }

  /// Lets the turn in hand end before libraries are torn down, unless that would hold the exit up.
  void stop() {
    std::unique_lock lock(mutex_);
    stopped_ = true;
    wake_.wait_for(lock, 2s, [this] { return !working_; });
  }

  [[noreturn]] void run() {
    setpriority(PRIO_PROCESS, gettid(), 12);
    std::unique_lock lock(mutex_);
    while (true) {
      std::erase_if(tasks_,
                    [](const Task& task) { return task.daylight.expired() || Clock::now() > task.asked + kPatience; });
      wake_.wait(lock, [this] { return !tasks_.empty() && !stopped_; });
      // The light that was asked for last is what someone is looking at.
      const auto task = std::ranges::max_element(tasks_, {}, &Task::asked);
      if (const Clock::time_point begin = task->begin; Clock::now() < begin) {
        wake_.wait_until(lock, begin);
        continue;
      }
      const std::vector<dvec3> eyes(task->eyes.begin(), task->eyes.end());
      working_ = true;
      lock.unlock();
      const bool over = takeTurn(*task, eyes);
      lock.lock();
      working_ = false;
      wake_.notify_all();
      if (over) tasks_.erase(task);
    }
  }

  bool takeTurn(Task& task, std::span<const dvec3> eyes) {
    const std::shared_ptr<const Daylight> daylight = task.daylight.lock();
    if (!daylight) return true;
    const Clock::time_point end = Clock::now() + kTurn;
    while (daylight->phase() < Daylight::Phase::Coarse && Clock::now() < end) daylight->advance();
    if (!daylight->usable()) return daylight->done();
    std::vector<uint32_t> runs = daylight->runsByDistance(eyes);
    if (runs.empty() && !daylight->done()) std::this_thread::sleep_for(10ms);
    for (; !runs.empty() && Clock::now() < end; runs.pop_back()) daylight->offer(runs.back());

    const bool fading = !task.replaces && !daylight->shown && task.told < daylight->usableSince() + Daylight::kFade;
    const bool news = fading || (task.replaces && daylight->done());
    if (!news) return daylight->done();
    if (Clock::now() < task.told + kBetweenNews) {
      if (daylight->done()) std::this_thread::sleep_for(kTurn);
      return false;
    }
    task.told = Clock::now();
    const std::lock_guard lock(watchersMutex_);
    for (const Watcher& watcher : watchers_) watcher(task.model);
    return task.replaces;
  }

  std::mutex mutex_, watchersMutex_;
  std::condition_variable wake_;
  bool started_ = false, working_ = false, stopped_ = false;
  std::list<Task> tasks_;
  std::list<Watcher> watchers_;
};

}  // namespace

std::shared_ptr<void> watchDaylight(std::function<void(const Group*)> improved) {
  return Background::instance().watch(std::move(improved));
}

void workInBackground(const std::shared_ptr<const Daylight>& daylight, const Group* model, const dvec3& eye,
                      bool replaces) {
  Background::instance().ask(daylight, model, eye, replaces);
}

}  // namespace scancast
