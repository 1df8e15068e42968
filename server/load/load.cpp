#include "server/load/load.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "server/load/walker.hpp"
#include "server/net/acceptor.hpp"

namespace scancast {
namespace {

constexpr int kJoiningAtOnce = 32;
constexpr std::chrono::seconds kLongestJoin{15};

using Walkers = std::vector<std::shared_ptr<Walker>>;

/// Lets all users join, then walks them for the time asked.
class LoadRun {
 public:
  LoadRun(const LoadOptions& options, ViewerUrl link) : options_(options), link_(std::move(link)) {}

  const Walkers& run() {
    for (int count = 0; count < kJoiningAtOnce; ++count) connectNext();
    loop_.run();
    return walkers_;
  }

 private:
  void connectNext() {
    joinDeadline_ = Clock::now() + kLongestJoin;
    watchdog_.ringBy(joinDeadline_);
    if (std::ssize(walkers_) == options_.users) return;
    walkers_.push_back(std::make_shared<Walker>(loop_, options_, std::ssize(walkers_),
                                                [this] { ++settled_ == options_.users ? walk() : connectNext(); }));
    connectSocket(loop_, link_, walkers_.back());
  }

  void walk() {
    if (std::exchange(walking_, true)) return;
    if (std::none_of(walkers_.begin(), walkers_.end(), std::mem_fn(&Walker::joined))) return loop_.stop();
    for (const auto& walker : walkers_) walker->start();
    loop_.at(Clock::now() + std::chrono::duration_cast<Clock::duration>(Seconds(options_.seconds)),
             [this] { loop_.stop(); });
  }

  const LoadOptions& options_;
  ViewerUrl link_;
  Loop loop_;
  Walkers walkers_;
  int settled_ = 0;
  bool walking_ = false;
  Clock::time_point joinDeadline_;
  Alarm watchdog_{loop_, [this] { Clock::now() < joinDeadline_ ? watchdog_.ringBy(joinDeadline_) : walk(); }};
};

/// Reorders the arrivals, of which there is at least one.
template <class Member>
auto percentileOf(std::vector<Walker::Arrival>& arrivals, double share, Member member) {
  const auto place = arrivals.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(arrivals.size()));
  std::nth_element(arrivals.begin(), place, arrivals.end(),
                   [&](const auto& a, const auto& b) { return a.*member < b.*member; });
  return (*place).*member;
}

LoadReport summarize(const Walkers& walkers, const LoadOptions& options) {
  LoadReport report{.seconds = options.seconds, .slowestFrameRate = INFINITY};
  std::vector<Walker::Arrival> all;
  std::vector<int> widths;
  double squares = 0;
  for (const auto& walker : walkers) {
    if (!walker->joined()) continue;
    ++report.users;
    report.dropped += !walker->failure().empty();
    std::vector<Walker::Arrival> own = walker->arrivals();
    all.insert(all.end(), own.begin(), own.end());
    widths.push_back(own.empty() ? 0 : percentileOf(own, 0.5, &Walker::Arrival::width));
    const auto frames = static_cast<double>(walker->arrivals().size());
    squares += frames * frames;
    report.slowestFrameRate = std::min(report.slowestFrameRate, frames / options.seconds);
    report.megabits += static_cast<double>(walker->bytes()) * 8e-6 / options.seconds;
  }
  report.refused = options.users - report.users;
  report.frames = all.size();
  if (all.empty()) return report;

  const auto frames = static_cast<double>(all.size());
  report.frameRate = frames / options.seconds;
  report.userFrameRate = report.frameRate / report.users;
  report.fairness = frames * frames / (report.users * squares);
  report.lag50 = 1000 * percentileOf(all, 0.5, &Walker::Arrival::lag);
  report.lag95 = 1000 * percentileOf(all, 0.95, &Walker::Arrival::lag);
  report.lag99 = 1000 * percentileOf(all, 0.99, &Walker::Arrival::lag);
  report.narrowestWidth = std::ranges::min(widths);
  report.medianWidth = percentileOf(all, 0.5, &Walker::Arrival::width);
  report.medianHeight = percentileOf(all, 0.5, &Walker::Arrival::height);
  return report;
}

}  // namespace

LoadReport runLoad(const LoadOptions& given) {
  if (given.users < 1 || !(given.seconds > 0 && given.seconds < 1e6) || !(given.rate >= 0 && given.rate <= 1000)) {
    throw Error("bad_options", "users and seconds must be above 0, and the rate from 0 to 1000");
  }
  const ViewerUrl link = parseViewerUrl(given.url);
  LoadOptions options = given;
  if (options.token.empty()) options.token = findField(link.fragment, "token").value_or("");
  if (options.scene.empty()) options.scene = findField(link.fragment, "scene").value_or("");
  raiseFileLimit();
  LoadRun run(options, link);
  const Walkers& walkers = run.run();
  const LoadReport report = summarize(walkers, options);
  if (report.frames == 0 && report.dropped == report.users) {
    const std::string& cause = walkers.front()->failure();
    throw Error("load",
                fmt::format("no user could walk at {}: {}", link.authority, cause.empty() ? "no answer" : cause));
  }
  return report;
}

std::string loadTable(const LoadReport& report) {
  return fmt::format(
      "users       {} ({} refused, {} dropped), for {:g} s\n"
      "frames/s    {:.1f} in all, {:.1f} a user, {:.1f} the slowest\n"
      "fairness    {:.3f} (Jain's index; 1 is even)\n"
      "lag         {:.0f} ms median, {:.0f} ms at 95%, {:.0f} ms at 99%\n"
      "bandwidth   {:.1f} Mbit/s in all, {:.2f} a user\n"
      "frame size  {}x{} median, {} wide for the user with the smallest\n",
      report.users, report.refused, report.dropped, report.seconds, report.frameRate, report.userFrameRate,
      report.slowestFrameRate, report.fairness, report.lag50, report.lag95, report.lag99, report.megabits,
      report.megabits / report.users, report.medianWidth, report.medianHeight, report.narrowestWidth);
}

std::string loadJson(const LoadReport& report) {
  const nlohmann::json object{
      {"users", report.users},
      {"refused", report.refused},
      {"dropped", report.dropped},
      {"seconds", report.seconds},
      {"frames", report.frames},
      {"frames_per_second",
       {{"all", report.frameRate}, {"mean", report.userFrameRate}, {"slowest", report.slowestFrameRate}}},
      {"fairness", report.fairness},
      {"lag_ms", {{"p50", report.lag50}, {"p95", report.lag95}, {"p99", report.lag99}}},
      {"megabits_per_second", report.megabits},
      {"median_size", {report.medianWidth, report.medianHeight}},
      {"narrowest_width", report.narrowestWidth}};
  return object.dump(2) + "\n";
}

}  // namespace scancast
