#include "server/stream/link/outbox.hpp"

namespace scancast {

void Outbox::beginFrame(const FrameHeader& header) {
  header_ = header;
  frameBytes_ = 0;
}

void Outbox::push(const Strip& strip, Clock::time_point now) {
  if (frameBytes_ == 0) ++frameNumber_;
  frameBytes_ += strip.payload.size();
  heldBytes_ += strip.payload.size();
  held_.push_back(strip);
  flush(now);
}

void Outbox::flush(Clock::time_point now) {
  while (!held_.empty() && (header_.urgent ? !flow_.full() : linkIsOpen(now))) {
    send(held_.front(), now);
    heldBytes_ -= held_.front().payload.size();
    held_.pop_front();
  }
}

void Outbox::dropHeld() {
  if (header_.urgent) return;
  held_.clear();
  heldBytes_ = 0;
}

void Outbox::acknowledge(uint64_t strips, Clock::time_point now) {
  flow_.acknowledge(strips, now);
  if (timed_ && strips >= timed_->first) {
    metrics_.observe(Metrics::Time::Lag, secondsBetween(timed_->second, now));
    timed_.reset();
  }
}

bool Outbox::writable(Clock::time_point now) const {
  return held_.empty() && linkIsOpen(now);
}

// The backlog holds back a client that acknowledges what it has not read.
bool Outbox::linkIsOpen(Clock::time_point now) const {
  constexpr size_t kMostBacklogToSend = 32 << 10;
  return flow_.open(now) && display_.backlog() <= kMostBacklogToSend;
}

void Outbox::send(const Strip& strip, Clock::time_point now) {
  if (acknowledging_) {
    if (flow_.takePing(now)) display_.ping();
    flow_.sent(StripHeader::kSize + strip.payload.size(), now);
  }
  if (header_.announcement.size() > 0) display_.announce(std::exchange(header_.announcement, {}));
  const Format& format = header_.format;
  display_.showStrip({strip.last, header_.final, frameNumber_, header_.seq, format.width, format.height, strip.rect,
                      strip.output == Strip::kDepth},
                     strip.payload);
  metrics_.add(Metrics::Count::Bytes, static_cast<double>(strip.payload.size()));
  if (!strip.last) return;
  metrics_.add(Metrics::Count::Frames);
  if (header_.urgent && !timed_) timed_ = {flow_.sentCount(), header_.asked};
}

}  // namespace scancast
