// Draws frames up to visibility, shading or encoding, so that each step can be timed.
#pragma once

#include <ctime>

#include "core/image/jpeg_sink.hpp"
#include "core/render/frame.hpp"
#include "tests/bench/frames/scenes.hpp"

namespace scancast::bench {

constexpr int kWidth = 1280, kHeight = 720, kQuality = 80;

/// The CPU time of the whole process, in milliseconds, that `draw(pose)` takes on average along a walk.
template <class Draw>
double timeWalk(const Walk& walk, const Draw& draw) {
  const std::clock_t start = std::clock();
  for (const Pose& pose : walk) draw(pose);
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / static_cast<double>(walk.size());
}

/// Draws a moving user's frames, up to one step or another.
class Steps {
 public:
  /// `exact` leaves out the levels of detail.
  Steps(std::shared_ptr<const Scene> scene, bool exact) : scene_(std::move(scene)), exact_(exact) {}

  void findSurfaces(const Pose& pose);
  void shade(const Pose& pose);
  void encode(const Pose& pose);
  /// What `findSurfaces` has counted since the last call.
  Counters takeCounters();

 private:
  void render(const Pose& pose, RowSink& sink);

  std::shared_ptr<const Scene> scene_;
  bool exact_;
  std::unique_ptr<Engine> engine_ = makeEngine(EngineKind::SBuffer);
  Band band_;
  Renderer renderer_;
  JpegSink jpeg_;
  std::vector<uint8_t> bytes_;
};

}  // namespace scancast::bench
