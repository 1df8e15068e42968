#include "server/commands/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace scancast {
namespace {

constexpr std::chrono::milliseconds kBarInterval{100}, kLineInterval{10'000};
constexpr int kBarWidth = 24;

size_t terminalColumns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Progress::Progress(std::string subject)
    : subject_(std::move(subject)),
      terminal_(isatty(STDERR_FILENO) != 0),
      next_(std::chrono::steady_clock::now() + (terminal_ ? kBarInterval : kLineInterval)) {}

void Progress::show(std::string_view activity, double share) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_) return;
  next_ = now + (terminal_ ? kBarInterval : kLineInterval);
  share = std::clamp(share, 0.0, 1.0);
  const std::string words = fmt::format("{:3.0f}% {} {}", 100 * share, activity, subject_);
  if (!terminal_) {
    std::fputs((words + '\n').c_str(), stderr);
    return;
  }
  const std::string bar =
      fmt::format("[{:<{}}] {}", std::string(static_cast<size_t>(share * kBarWidth), '#'), kBarWidth, words);
  // The cursor goes back to the start, so that a warning writes over the bar.
  std::fputs(("\033[K" + bar.substr(0, terminalColumns() - 1) + '\r').c_str(), stderr);
  drawn_ = true;
}

void Progress::clear() {
  if (drawn_) std::fputs("\033[K", stderr);
  drawn_ = false;
}

}  // namespace scancast
