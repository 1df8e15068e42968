#include "server/net/loop.hpp"

#include <spdlog/spdlog.h>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <map>

namespace scancast {

struct Loop::Timetable {
  explicit Timetable(boost::asio::io_context& context) : timer(context) {}

  boost::asio::steady_timer timer;  ///< Set for the first task.
  std::multimap<Clock::time_point, std::function<void()>> tasks;
};

Loop::Loop(std::function<Clock::time_point()> clock)
    : clock_(std::move(clock)),
      context_(std::make_unique<boost::asio::io_context>(1)),
      timetable_(std::make_unique<Timetable>(*context_)) {}

Loop::~Loop() = default;

void Loop::run() {
  const auto work = boost::asio::make_work_guard(*context_);
  while (!context_->stopped()) {
    try {
      context_->run();
    } catch (const std::exception& error) {
      spdlog::error("a task on the network thread failed: {}", error.what());
    }
  }
}

void Loop::post(std::function<void()> task) {
  boost::asio::post(*context_, std::move(task));
}

void Loop::stop() {
  context_->stop();
}

void Loop::at(Clock::time_point time, std::function<void()> task) {
  const auto place = timetable_->tasks.emplace(time, std::move(task));
  if (place == timetable_->tasks.begin()) armTimer();
}

void Loop::runDueTasks() {
  auto& tasks = timetable_->tasks;
  const auto due = tasks.upper_bound(now());
  for (auto task = tasks.begin(); task != due; task = tasks.erase(task)) post(std::move(task->second));
  if (!tasks.empty()) armTimer();
}

void Loop::armTimer() {
  timetable_->timer.expires_after(std::max(timetable_->tasks.begin()->first, now()) - now());
  timetable_->timer.async_wait([this](boost::system::error_code cancelled) {
    if (!cancelled) runDueTasks();
  });
}

}  // namespace scancast
