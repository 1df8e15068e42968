#include "server/net/loop.hpp"

#include <spdlog/spdlog.h>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

namespace scancast {

Loop::Loop() : context_(std::make_unique<boost::asio::io_context>(1)) {}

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
  auto timer = std::make_shared<boost::asio::steady_timer>(*context_, time);
  timer->async_wait([timer, task = std::move(task)](boost::system::error_code) { task(); });
}

}  // namespace scancast
