#include "server/stream/link/flow_control.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace scancast {
namespace {

// In seconds.
constexpr double kDrawingAllowance = 0.012;  // What a client takes to acknowledge, however fast its link.
constexpr double kQueueAllowance = 0.03, kRateMemory = 0.4, kRoundTripLife = 5;
constexpr double kWindowGain = 1.2;  // Above 1, so that a link that has become faster is found out.
constexpr double kSmallestWindow = 2 << 10, kFirstWindow = 128 << 10;

}  // namespace

void FlowControl::sent(size_t bytes, Clock::time_point now) {
  inFlight_.push_back({bytes, now});
  bytesInFlight_ += bytes;
}

void FlowControl::acknowledge(uint64_t count, Clock::time_point now) {
  if (count > sentCount()) throw Error("bad_message", "strips must not be more than were sent");
  if (count <= acknowledged_) return;
  const auto end = inFlight_.begin() + static_cast<ptrdiff_t>(count - acknowledged_);
  size_t bytes = 0;
  for (auto flight = inFlight_.begin(); flight != end; ++flight) bytes += flight->bytes;
  noteRoundTrip(secondsBetween(end[-1].sent, now), now);

  const double sinceAck = secondsBetween(lastAck_, now);
  const double late = secondsBetween(inFlight_.front().sent, now) - roundTrip_.value_or(0) - kDrawingAllowance;
  const double fade = std::exp(-std::min(sinceAck, kRateMemory / 2) / kRateMemory);
  busyBytes_ = busyBytes_ * fade + static_cast<double>(bytes);
  busySeconds_ = busySeconds_ * fade + std::max(std::min(sinceAck, late), 1e-5);

  bytesInFlight_ -= bytes;
  inFlight_.erase(inFlight_.begin(), end);
  acknowledged_ = count;
  lastAck_ = now;
}

bool FlowControl::takePing(Clock::time_point now) {
  if (!inFlight_.empty() || !roundTripIsStale(now)) return false;
  roundTripSeen_ = now;
  return true;
}

void FlowControl::pinged(double roundTrip, Clock::time_point now) {
  roundTrip_ = roundTrip;
  roundTripSeen_ = now;
}

bool FlowControl::open(Clock::time_point now) const {
  if (inFlight_.empty()) return true;
  // Delays that stay high are a queue or a longer route. Only an empty link tells which.
  if (full() || roundTripIsStale(now)) return false;
  const double horizon = kWindowGain * roundTrip_.value_or(0) + kDrawingAllowance + kQueueAllowance;
  // A link that has just slowed down or stalled shows first in the age of what it carries.
  if (secondsBetween(inFlight_.front().sent, now) > horizon + 2 * kQueueAllowance + burstSeconds_) return false;
  const double window = acknowledged_ == 0 ? kFirstWindow : std::max(kSmallestWindow, bytesPerSecond() * horizon);
  return static_cast<double>(bytesInFlight_) <= window;
}

void FlowControl::noteRoundTrip(double seconds, Clock::time_point now) {
  roundTrip_ = std::min(seconds, roundTrip_.value_or(seconds));
  if (seconds < *roundTrip_ * kWindowGain + kQueueAllowance) roundTripSeen_ = now;
}

bool FlowControl::roundTripIsStale(Clock::time_point now) const {
  return secondsBetween(roundTripSeen_, now) > kRoundTripLife;
}

}  // namespace scancast
