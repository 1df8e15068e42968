// Pacing: which work a stream gets next, and when. It reads no clock.
#pragma once

#include <optional>

#include "server/stream/client_stream.hpp"

namespace scancast {

/// A new view gets a fresh frame as soon as the link has room. When the view rests, better passes follow; after that,
/// only what changes in the scene is sent. The surround comes before the final pass, which may take seconds. One pacer
/// serves all streams of a camera.
class Pacer {
 public:
  /// How long a view must stand to count as resting.
  static constexpr std::chrono::milliseconds kRest{80};
  /// The same for a client that says it is still moving. It says so when it stops, too, unless it hangs.
  static constexpr std::chrono::milliseconds kRestAfterPrediction{600};
  /// The pause after a frame, in which a newer view may come.
  static constexpr std::chrono::milliseconds kPause{30};

  struct Due {
    Work work;
    Clock::time_point time;  ///< Perhaps in the past.
  };

  void onView(Clock::time_point now, bool predicted = false);
  /// Streams that reproject are owed a new surround of so many faces, from `time` on.
  void renewSurround(int faces, Clock::time_point time);
  uint64_t surroundVersion() const { return surround_.version; }
  /// No refinement begins before then.
  void restUntil(Clock::time_point time) { restsAt_ = time; }

  bool rests(Clock::time_point now) const { return now >= restsAt_; }
  /// Whether the newest view came before the one before it had come to rest, so that another is likely.
  bool moving(Clock::time_point now) const { return series_ && !rests(now); }
  /// Nothing if the stream is busy, its link is, or it lacks nothing.
  std::optional<Due> next(const ClientStream& stream, uint64_t sceneVersion, Clock::time_point now) const;

 private:
  Clock::time_point restsAt_;
  bool series_ = false, predicted_ = false;
  struct {
    uint64_t version = 0;
    int faces = 0;
    Clock::time_point from;
  } surround_;
};

}  // namespace scancast
