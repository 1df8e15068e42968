// Flow control and automatic quality on a simulated link, in simulated time.
#include <gtest/gtest.h>

#include <cmath>
#include <deque>

#include "core/error.hpp"
#include "server/stream/link/auto_quality.hpp"
#include "server/stream/link/flow_control.hpp"

namespace scancast {
namespace {

constexpr Format kFull{1280, 720};

/// A user who always moves, behind a link with an endless queue. A frame takes 16 ms to render.
class SimulatedLink {
 public:
  struct Result {
    double frameRate = 0, worstLag = 0, use = 0;
    Format format;
  };

  void reproject() {
    quality_.aimFor(kWarpedFrameTimes);
    flow_.allowBursts(kWarpedFrameTimes.link);
  }

  Result run(double seconds, double bytesPerSecond, double roundTrip) {
    Result result;
    for (const double end = now_ + seconds; now_ < end; now_ += 0.001) {
      for (; !acks_.empty() && acks_.front() <= now_; acks_.pop_front()) flow_.acknowledge(++acknowledged_, time());
      if (pong_ > 0 && pong_ <= now_) flow_.pinged(roundTrip, time()), pong_ = 0;
      if (now_ < nextFrame_ || !flow_.open(time())) continue;
      if (flow_.takePing(time())) pong_ = now_ + roundTrip;
      result.format = quality_.choose(kFull, flow_.bytesPerSecond());
      const double share = static_cast<double>(result.format.pixels()) / static_cast<double>(kFull.pixels());
      const double bytes = 1300 * result.format.quality * std::pow(share, 0.85);
      for (int strip = 0; strip < 4; ++strip) {
        flow_.sent(static_cast<size_t>(bytes / 4), time());
        linkFree_ = std::max(linkFree_, now_) + bytes / 4 / bytesPerSecond;
        acks_.push_back(linkFree_ + roundTrip);
      }
      quality_.learn({kFull, result.format, static_cast<size_t>(bytes), flow_.bytesPerSecond(), 0.016, 0}, crowd_);
      nextFrame_ = now_ + 0.016;
      result.frameRate += 1 / seconds;
      result.use += bytes / bytesPerSecond / seconds;
      result.worstLag = std::max(result.worstLag, acks_.back() - now_);
    }
    return result;
  }

  Limit limit() const { return quality_.limit(); }

 private:
  Clock::time_point time() const {
    return Clock::time_point(std::chrono::duration_cast<Clock::duration>(Seconds(now_)));
  }

  FlowControl flow_;
  AutoQuality quality_;
  CrowdSize crowd_;
  std::deque<double> acks_;
  uint64_t acknowledged_ = 0;
  double now_ = 100, nextFrame_ = 0, linkFree_ = 0, pong_ = 0;
};

TEST(Link, ANarrowOneIsUsedWithLittleLagAndLeftBehindWhenItWidens) {
  SimulatedLink link;
  link.run(3, 250e3, 0.08);
  const auto narrow = link.run(30, 250e3, 0.08);
  EXPECT_GT(narrow.frameRate, 15);
  EXPECT_LT(narrow.worstLag, 0.25);
  EXPECT_GT(narrow.use, 0.85);
  EXPECT_EQ(link.limit(), Limit::Link);
  EXPECT_EQ(link.run(3, 20e6, 0.08).format, (Format{1280, 720, 80}));
  EXPECT_EQ(link.limit(), Limit::None);
  link.run(7, 250e3, 0.08);
  EXPECT_LT(link.run(5, 250e3, 0.08).worstLag, 0.25);
}

TEST(Link, AClientThatReprojectsLosesFramesBeforeSize) {
  SimulatedLink link;
  link.reproject();
  EXPECT_GT(link.run(3, 20e6, 0.08).frameRate, 55);
  link.run(5, 600e3, 0.08);
  EXPECT_EQ(link.run(5, 600e3, 0.08).format, (Format{1280, 720, 80}));
  link.run(5, 250e3, 0.08);
  const auto narrow = link.run(30, 250e3, 0.08);
  EXPECT_GT(narrow.frameRate, 3);
  EXPECT_GT(narrow.format.width, 1000);
  EXPECT_LT(narrow.worstLag, 0.5);
  EXPECT_GT(narrow.use, 0.85);
}

TEST(Link, ALongRoundTripDoesNotCapTheFrameRate) {
  SimulatedLink link;
  link.run(3, 20e6, 0.02);
  link.run(10, 20e6, 0.4);
  const auto result = link.run(10, 20e6, 0.4);
  EXPECT_GT(result.frameRate, 55);
  EXPECT_EQ(result.format.width, 1280);
}

TEST(Link, AcknowledgingWhatWasNotSentIsRefused) {
  FlowControl flow;
  flow.sent(100, Clock::now());
  EXPECT_THROW(flow.acknowledge(2, Clock::now()), Error);
}

TEST(AutoQuality, ABusyServerShrinksFramesUntilTheyAreQuickAndRecovers) {
  AutoQuality quality;
  CrowdSize crowd;
  const auto settle = [&](double secondsForFullFrame) {
    double seconds = 0;
    for (int frame = 0; frame < 60; ++frame) {
      const Format used = quality.choose(kFull, 1e9);
      seconds = secondsForFullFrame * static_cast<double>(used.pixels()) / static_cast<double>(kFull.pixels());
      quality.learn({kFull, used, 1000, 1e9, seconds, 0.9 * seconds}, crowd);
    }
    return seconds;
  };
  EXPECT_NEAR(settle(0.5), 0.035, 0.009);
  EXPECT_EQ(quality.limit(), Limit::Server);
  EXPECT_EQ(settle(0.02), 0.02);
}

TEST(AutoQuality, ACrowdThatReprojectsGetsTheLargestFramesThatComeThreeTimesASecond) {
  std::vector<AutoQuality> users(100);
  for (AutoQuality& user : users) user.aimFor(kWarpedFrameTimes);
  // All wait in one queue, which takes half a second for full frames. A third of the cost does not shrink with them.
  const auto queueSeconds = [&] {
    double seconds = 0;
    for (const AutoQuality& user : users)
      seconds += 0.005 * (1 + 2.0 * static_cast<double>(user.choose(kFull, 1e9).pixels()) / (1280 * 720)) / 3;
    return seconds;
  };
  // Some come late to a server that is slow just then, and so begin far smaller than the others.
  CrowdSize crowd;
  for (AutoQuality& late : std::span(users).first(20)) late.learn({kFull, kFull, 1000, 1e9, 3, 2.9}, crowd);
  for (int round = 0; round < 40; ++round) {
    for (AutoQuality& user : users) {
      const double seconds = queueSeconds();
      user.learn({kFull, user.choose(kFull, 1e9), 1000, 1e9, seconds, seconds - 0.01}, crowd);
    }
  }
  EXPECT_LT(queueSeconds(), 1.0 / 3);
  for (const AutoQuality& user : users) {
    const Format format = user.choose(kFull, 1e9);
    EXPECT_GE(format.width, 800);
    EXPECT_LE(format.width, 910);
    EXPECT_EQ(stripBottom(format, 0, true), format.height) << "strips would only cost time";
  }
}

TEST(Strips, AWorkerAloneCutsFewerButStillBeginsWithALowOne) {
  for (const Format& format : {kFull, Format{333, 777}, Format{3840, 2160}, Format{1, 1}}) {
    const auto count = [&](bool alone) {
      int strips = 0;
      for (int top = 0; top < format.height; top = stripBottom(format, top, alone), ++strips)
        EXPECT_EQ(top % kTileSide, 0);
      return strips;
    };
    EXPECT_LE(count(true), format.width > 1000 ? count(false) - 1 : count(false));
    EXPECT_EQ(stripBottom(format, 0, true), std::min(kTileSide, format.height));
  }
}

}  // namespace
}  // namespace scancast
