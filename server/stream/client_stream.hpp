#pragma once

#include <list>

#include "core/error.hpp"
#include "protocol/strip.hpp"
#include "server/metrics.hpp"
#include "server/stream/auto_quality.hpp"
#include "server/stream/flow_control.hpp"
#include "server/stream/shot.hpp"
#include "server/stream/strip_writer.hpp"

namespace scancast {

/// The far end of a screen: a user's WebSocket, or a video player. Its calls never call back.
class Display {
 public:
  virtual ~Display() = default;

  virtual void showStrip(const StripHeader& header, const Bytes& jpeg) = 0;
  /// The bytes that it has taken and not yet sent.
  virtual size_t backlog() const = 0;
  virtual void showError(uint32_t seq, const Error& error) = 0;
  /// Comes before a frame from another user's camera.
  virtual void showCamera(const View& /*view*/) {}
  virtual void showTags(uint32_t /*seq*/, const std::vector<Tag>& /*tags*/) {}
  virtual void showLimit(Limit /*limit*/) {}
  virtual void ping() {}
};

/// What is known of the pixels that a display holds. Displays that were sent the same bytes share one.
struct Picture {
  std::shared_ptr<const Scenery> scenery;
  Format format;
  TileHashes hashes;
  bool final;
  double cpuSeconds;  ///< To draw all of it.
};

/// The stream of frames to one display: what it asked for, what its link can take, and the strips on their way.
class ClientStream {
 public:
  struct Wish {
    uint32_t seq = 0;
    int width = 0, height = 0;
    std::optional<int> quality;
  };
  /// What all strips of a frame have in common.
  struct Heading {
    Wish wish;
    Clock::time_point asked;  ///< When the view came that the frame answers.
    Format format;
    bool final;
    bool urgent;  ///< Its strips leave at once. Others are paced, so that they can be dropped for a newer view.
  };

  /// A video player does not acknowledge, and takes only whole frames.
  ClientStream(Display& display, Metrics& metrics, bool player)
      : display_(display), metrics_(metrics), player_(player) {}

  Display& display() const { return display_; }
  void want(const Wish& wish) { wish_ = wish; }
  const std::optional<Wish>& wish() const { return wish_; }
  Format movingFormat() const;
  Format stillFormat(bool lastPass) const;

  /// Throws `Error`.
  void acknowledge(uint64_t strips);
  void pinged(double roundTrip) { flow_.pinged(roundTrip, Clock::now()); }
  /// Sends what the link now has room for.
  void flush();
  /// Whether a frame that began now would not queue behind the last.
  bool ready(Clock::time_point now) const;
  /// Whether the link is so fast that a frame may begin before the last one is out.
  bool hasRoomToSpare(Clock::time_point now) const;
  bool holdsStrips() const { return !held_.empty(); }
  size_t backlog() const { return heldBytes_ + display_.backlog(); }

  void beginFrame(const Heading& heading);
  void push(const Strip& strip);
  /// Takes tags within the rendered picture, whose shape is that of `view`.
  void showTags(std::vector<Tag> tags, const View& view);
  /// Learns from a moving user's frame; see `AutoQuality::Sample`.
  void learn(double seconds, double queueSeconds);
  void showError(const Error& error) { display_.showError(heading_.wish.seq, error); }
  /// Drops the paced strips that have not left.
  void dropHeld();

 private:
  void send(const Strip& strip, Clock::time_point now);

  Display& display_;
  Metrics& metrics_;
  bool player_;
  std::optional<Wish> wish_;
  FlowControl flow_;
  AutoQuality autoQuality_;

  // The newest frame.
  Heading heading_{};

  uint32_t frameNumber_ = 0;
  size_t frameBytes_ = 0, quickFrameBytes_ = SIZE_MAX;  ///< The latter are the last moving frame's.
  std::list<Strip> held_;
  size_t heldBytes_ = 0;

  /// One frame at a time is timed: its last strip's number, and when it was asked for.
  std::optional<std::pair<uint64_t, Clock::time_point>> timed_;
  std::vector<Tag> tags_;
  Limit limit_ = Limit::None;
  Clock::time_point limitAgreed_ = Clock::now();  ///< When `limit_` was last what the measurements said.
};

}  // namespace scancast
