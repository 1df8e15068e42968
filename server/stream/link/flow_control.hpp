// Measures a client's link from its acknowledgements, and says when it has room. It reads no clock.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "server/net/loop.hpp"

namespace scancast {

/// Bounds the bytes in flight on one link to what it carries in its smallest round trip, and a little more.
///
/// The link's rate is measured on the strips themselves. The link was busy with a strip from when it could first have
/// been acknowledged, or when the one before was, until it was. So a link that is idle half the time is still seen at
/// its full rate.
class FlowControl {
 public:
  static constexpr size_t kMostStripsInFlight = 4096;

  /// Frames may take the link this long, so a strip of that age is no sign of a stall.
  void allowBursts(double seconds) { burstSeconds_ = seconds; }
  void sent(size_t bytes, Clock::time_point now);
  /// `count` is all strips so far. Throws `Error` if that is more than were sent.
  void acknowledge(uint64_t count, Clock::time_point now);
  /// Whether to ping before the next frame. It says so once in a while, when nothing is in flight.
  bool takePing(Clock::time_point now);
  void pinged(double roundTrip, Clock::time_point now);

  /// Whether more may be sent without queueing behind what is in flight.
  bool open(Clock::time_point now) const;
  bool full() const { return inFlight_.size() >= kMostStripsInFlight; }
  double bytesPerSecond() const { return busyBytes_ / busySeconds_; }
  uint64_t sentCount() const { return acknowledged_ + inFlight_.size(); }

 private:
  struct Flight {
    size_t bytes;
    Clock::time_point sent;
  };

  void noteRoundTrip(double seconds, Clock::time_point now);
  bool roundTripIsStale(Clock::time_point now) const;

  std::vector<Flight> inFlight_;
  size_t bytesInFlight_ = 0;
  double burstSeconds_ = 0;
  uint64_t acknowledged_ = 0;
  Clock::time_point lastAck_{};
  std::optional<double> roundTrip_;                ///< The smallest since the last ping.
  Clock::time_point roundTripSeen_{};              ///< When one about as small was last seen.
  double busyBytes_ = 10e3, busySeconds_ = 0.004;  ///< Sums that fade. They start as a weak guess.
};

}  // namespace scancast
