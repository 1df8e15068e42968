// Damage: whether a change in the scene is worth an update at the still picture's quality. It reads no clock.
#pragma once

#include "server/net/loop.hpp"
#include "server/stream/work.hpp"

namespace scancast {

/// One change that is slow to draw well gets its update. A series of them, such as someone walking up close, is shown
/// in fresh frames until it ends. One policy serves all streams of a camera.
class DamagePolicy {
 public:
  /// Slow changes that come within this time of each other are a series.
  static constexpr std::chrono::milliseconds kSeriesGap{350};
  static constexpr double kSlowUpdateSeconds = 0.08;

  struct Verdict {
    bool update;          ///< Otherwise the picture starts again with a fresh frame.
    bool delaysRefining;  ///< By `kSeriesGap`.
  };

  void onView() { editMayInterrupt_ = true; }
  void onFinalFrame(double cpuSeconds) { finalSeconds_ = cpuSeconds; }
  void onUpdated(Clock::time_point now);

  /// `share` of the picture is damaged. `inPlainSight` is as in `Damage`. A `refined` picture is past its first pass.
  Verdict judge(double share, bool inPlainSight, bool refined, Clock::time_point now);
  /// Whether work that is under way is given up for an edit in view.
  bool editInterrupts(Work work) const;
  /// Edits behind a wall must not keep the picture from ever being refined, so only the first interrupts.
  void onInterrupted() { editMayInterrupt_ = false; }

 private:
  double finalSeconds_ = 0.5;  ///< The CPU time of the last final frame.
  bool slowUpdate_ = false;    ///< The newest update is slow to draw.
  bool editMayInterrupt_ = true;
  Clock::time_point seriesUntil_;
};

}  // namespace scancast
