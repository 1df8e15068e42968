// The strips on their way to one client, and the flow control that lets them go.
#pragma once

#include <list>

#include "core/error.hpp"
#include "protocol/strip.hpp"
#include "server/metrics.hpp"
#include "server/stream/jobs/strip_writer.hpp"
#include "server/stream/link/flow_control.hpp"

namespace scancast {

/// The far end of a stream: a user's WebSocket, or a video player. Its calls never call back.
class Display {
 public:
  virtual ~Display() = default;

  virtual void showStrip(const StripHeader& header, const Bytes& payload) = 0;
  /// The bytes that it has taken and not yet sent.
  virtual size_t backlog() const = 0;
  virtual void showError(uint32_t seq, const Error& error) = 0;
  /// Takes a text message about the pictures, in order with the strips.
  virtual void announce(const Bytes& /*message*/) {}
  virtual void ping() {}
};

/// What all strips of a frame have in common.
struct FrameHeader {
  uint32_t seq = 0;
  Clock::time_point asked;  ///< When the view came that the frame answers.
  Format format;
  bool final = false;
  bool urgent = false;  ///< Its strips leave at once. Others are paced, so that they can be dropped for a newer view.
  dvec2 margin{0};      ///< By which `format` was widened.
  Bytes announcement;   ///< Goes before its first strip, unless it is empty.
};

class Outbox {
 public:
  /// A video player is not `acknowledging`.
  Outbox(Display& display, Metrics& metrics, bool acknowledging)
      : display_(display), metrics_(metrics), acknowledging_(acknowledging) {}

  Display& display() const { return display_; }
  FlowControl& flow() { return flow_; }
  const FlowControl& flow() const { return flow_; }

  /// The strips of the frame before must have left or been dropped.
  void beginFrame(const FrameHeader& header);
  const FrameHeader& header() const { return header_; }
  size_t frameBytes() const { return frameBytes_; }
  void push(const Strip& strip, Clock::time_point now);
  /// Sends what the link now has room for.
  void flush(Clock::time_point now);
  /// Drops the paced strips that have not left.
  void dropHeld();
  /// Throws `Error`.
  void acknowledge(uint64_t strips, Clock::time_point now);

  /// Whether a frame that began now would not queue behind the last.
  bool writable(Clock::time_point now) const;
  bool holdsStrips() const { return !held_.empty(); }
  size_t backlog() const { return heldBytes_ + display_.backlog(); }

 private:
  bool linkIsOpen(Clock::time_point now) const;
  void send(const Strip& strip, Clock::time_point now);

  Display& display_;
  Metrics& metrics_;
  bool acknowledging_;
  FlowControl flow_;

  FrameHeader header_;
  uint32_t frameNumber_ = 0;
  size_t frameBytes_ = 0, heldBytes_ = 0;
  std::list<Strip> held_;
  /// One frame at a time is timed: its last strip's number, and when it was asked for.
  std::optional<std::pair<uint64_t, Clock::time_point>> timed_;
};

}  // namespace scancast
