#include "server/stream/client_stream.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr size_t kMostBacklogToSend = 32 << 10;
constexpr std::chrono::milliseconds kLimitPatience{700};

}  // namespace

Format ClientStream::movingFormat() const {
  const Format full = stillFormat(false);
  return wish_.value_or(Wish{}).quality ? full : autoQuality_.choose(full, flow_.bytesPerSecond());
}

Format ClientStream::stillFormat(bool lastPass) const {
  const Wish wish = wish_.value_or(Wish{});
  const int quality = lastPass ? AutoQuality::kFinalQuality : AutoQuality::kSmoothQuality;
  return {wish.width, wish.height, wish.quality.value_or(quality), player_};
}

void ClientStream::acknowledge(uint64_t strips) {
  const Clock::time_point now = Clock::now();
  flow_.acknowledge(strips, now);
  if (timed_ && strips >= timed_->first) {
    metrics_.observe(Metrics::Time::Lag, secondsBetween(timed_->second, now));
    timed_.reset();
  }
}

void ClientStream::flush() {
  while (!held_.empty()) {
    const Clock::time_point now = Clock::now();
    if (heading_.urgent ? flow_.full() : !flow_.open(now) || display_.backlog() > kMostBacklogToSend) return;
    send(held_.front(), now);
    heldBytes_ -= held_.front().jpeg.size();
    held_.pop_front();
  }
}

// The backlog holds back a client that acknowledges what it has not read.
bool ClientStream::ready(Clock::time_point now) const {
  return wish_ && held_.empty() && flow_.open(now) && display_.backlog() <= kMostBacklogToSend;
}

bool ClientStream::hasRoomToSpare(Clock::time_point now) const {
  constexpr double kBriefSeconds = 0.01;
  return ready(now) && static_cast<double>(quickFrameBytes_) < flow_.bytesPerSecond() * kBriefSeconds;
}

void ClientStream::beginFrame(const Heading& heading) {
  heading_ = heading;
  frameBytes_ = 0;
}

void ClientStream::push(const Strip& strip) {
  if (frameBytes_ == 0) ++frameNumber_;
  frameBytes_ += strip.jpeg.size();
  heldBytes_ += strip.jpeg.size();
  held_.push_back(strip);
  flush();
}

void ClientStream::send(const Strip& strip, Clock::time_point now) {
  if (!player_) {
    if (flow_.takePing(now)) display_.ping();
    flow_.sent(StripHeader::kSize + strip.jpeg.size(), now);
  }
  const Format& format = heading_.format;
  display_.showStrip(
      {strip.last, heading_.final, frameNumber_, heading_.wish.seq, format.width, format.height, strip.rect},
      strip.jpeg);
  metrics_.add(Metrics::Count::Bytes, static_cast<double>(strip.jpeg.size()));
  if (!strip.last) return;
  metrics_.add(Metrics::Count::Frames);
  if (heading_.urgent && !timed_) timed_ = {flow_.sentCount(), heading_.asked};
}

void ClientStream::showTags(std::vector<Tag> tags, const View& view) {
  const Format& format = heading_.format;
  const Rect inner = letterbox(view.width, view.height, format);
  const auto rounded = [](double share) { return std::round(share * 1e4) / 1e4; };
  for (Tag& tag : tags) {
    tag.x = rounded((inner.left + tag.x * inner.width()) / format.width);
    tag.y = rounded((inner.top + tag.y * inner.height()) / format.height);
  }
  if (tags == tags_) return;
  tags_ = std::move(tags);
  display_.showTags(heading_.wish.seq, tags_);
}

void ClientStream::learn(double seconds, double queueSeconds) {
  const Format full{heading_.wish.width, heading_.wish.height};
  quickFrameBytes_ = frameBytes_;
  autoQuality_.learn({full, heading_.format, frameBytes_, flow_.bytesPerSecond(), seconds, queueSeconds});
  const Clock::time_point now = Clock::now();
  if (autoQuality_.limit() != limit_) {
    if (now - limitAgreed_ < kLimitPatience) return;
    limit_ = autoQuality_.limit();
    display_.showLimit(limit_);
  }
  limitAgreed_ = now;
}

void ClientStream::dropHeld() {
  if (heading_.urgent) return;
  held_.clear();
  heldBytes_ = 0;
}

}  // namespace scancast
