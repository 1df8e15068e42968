// The daylight of one snapshot under one sun, and the work that leads to it: the layout, the coarse solution, and then
// the fine probes in runs. Each run depends only on the scene and the sun, so their order and thread do not matter.
#pragma once

#include <chrono>
#include <mutex>

#include "core/geometry/camera.hpp"
#include "core/shading/daylight/bounces.hpp"
#include "core/shading/daylight/ground_shadow.hpp"

namespace scancast {

/// All of its functions are for any thread. They are const because they change no result, only how much is known.
class Daylight {
 public:
  enum class Phase : uint8_t { New, SettingUp, Tracing, Coarse, Finished, Failed };
  using Clock = std::chrono::steady_clock;
  /// Fine probes are worked out this many at a time.
  static constexpr uint32_t kRun = 32;
  /// How long it takes to replace plain light in streamed pictures.
  static constexpr std::chrono::milliseconds kFade{1500};

  /// What a model's daylight shares with that of snapshots with small changes.
  struct Solution {
    Layout layout;
    Sources sources;
    std::optional<Bounces> coarse;
  };

  /// With a `base`, which is the unchanged model's, only the probes near the scene's changes are worked out again.
  /// One that is `stored` is looked for in the daylight folder, and saved there.
  Daylight(std::shared_ptr<const Scene> scene, const dvec3& sun, std::shared_ptr<const Daylight> base, bool stored);

  Phase phase() const { return phase_.load(); }
  /// Whether the coarse solution is there. The accessors below need it.
  bool usable() const { return phase() == Phase::Coarse || phase() == Phase::Finished; }
  bool done() const { return phase() >= Phase::Finished; }
  /// Does a small piece of the work for the coarse solution, or waits a moment if others have all that is left.
  void advance() const;

  /// The runs that a camera sees and that are not ready. It may miss a few.
  std::vector<uint32_t> runsInView(const Camera& camera) const;
  /// The runs that nobody has begun, the nearest to any of some world points last.
  std::vector<uint32_t> runsByDistance(std::span<const dvec3> points) const;
  /// Works a run out, unless another thread has begun to.
  void offer(uint32_t run) const;
  /// Returns when a run is ready.
  void require(uint32_t run) const;

  const Layout& layout() const { return solution_->layout; }
  const Sources& sources() const { return solution_->sources; }
  const Bounces& coarse() const { return *solution_->coarse; }
  const Probe* fineProbes() const { return fine_.data(); }
  const GroundShadow& ground() const { return ground_; }
  /// Null if nothing in the scene mirrors.
  const Tracer* mirrorTracer() const { return mirrorTracer_.get(); }
  Clock::time_point usableSince() const { return usableSince_; }
  size_t bytes() const { return bytes_; }

  /// Set once a final picture has shown it, after which it is not faded in.
  mutable std::atomic<bool> shown = false;

 private:
  enum RunState : uint8_t { kWaiting, kBegun, kReady };

  void setUp() const;
  void traceSome() const;
  void reach(Phase phase) const;
  bool isNearChange(uint32_t probe) const;
  std::shared_ptr<const Tracer> tracer() const;

  const dvec3 sun_;
  const bool stored_;
  mutable std::atomic<Phase> phase_ = Phase::New;
  mutable std::atomic<size_t> bytes_ = sizeof(Daylight);
  mutable std::atomic<uint32_t> nextCoarse_ = 0, coarseDone_ = 0, runsDone_ = 0;

  // Written by the thread that sets up, before the phase that needs them.
  mutable std::shared_ptr<const Scene> scene_;
  mutable std::shared_ptr<Solution> solution_;
  mutable std::vector<Box> changed_;  ///< In lattice space, with the reach of their effect.
  mutable std::vector<Probe> fine_;
  mutable std::vector<std::atomic<uint8_t>> runs_;
  mutable GroundShadow ground_;
  mutable std::shared_ptr<const Tracer> mirrorTracer_;
  mutable Clock::time_point usableSince_;
  mutable uint64_t fingerprint_ = 0;
  const std::shared_ptr<const Daylight> base_;

  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Tracer> tracer_;  ///< Until it is finished.
};

}  // namespace scancast
