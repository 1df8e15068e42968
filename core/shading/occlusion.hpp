#pragma once

#include <span>
#include <vector>

#include "core/shading/surroundings.hpp"
#include "core/shading/view_space.hpp"
#include "core/visibility/sbuffer.hpp"

namespace scancast {

/// Ambient occlusion in scanline mode. A second, coarse sweep runs a little ahead of the picture's; of it, only the
/// rows within reach are kept. Each of their points looks along 16 directions for its horizon. The reach is a fixed
/// share of the picture's height, so a poster looks like the screen.
class AmbientOcclusion {
 public:
  static constexpr int kMostRows = 432, kMostColumns = 4096, kReachesInHeight = 8;

  /// The camera of the coarse sweep for a view.
  static Camera coarseCamera(const View& view, const Box& bounds);
  /// How many pixels away something can change a pixel.
  static int reachInPixels(const View& view);

  /// Starts on a picture. `sweep` must have the coarse camera, and outlive the calls to `cover`.
  void begin(const Sweep& sweep);
  /// A map that serves the samples from y = `top` to `bottom` in view space, which are at most a band apart. It holds
  /// until the next call. Going on downwards is cheapest.
  OcclusionMap cover(float top, float bottom);

 private:
  static constexpr int kDepthRows = 128, kMargin = 80;

  void restartAt(int row);
  void drawBand();
  float* depthRow(int row);

  const Sweep* sweep_ = nullptr;
  int width_ = 0, height_ = 0, reach_ = 0;
  float step_ = 0;
  double unit_ = 1;
  int firstPointRow_ = 0, nextPointRow_ = 0, nextDepthRow_ = 0;
  SBuffer engine_;
  Band band_;
  std::vector<float> depths_;  ///< A ring of rows, and one for all outside the picture.
  std::vector<vec2> points_;
};

/// One row of the coarse picture.
struct OcclusionRow {
  static constexpr float kFar = 1e9F;

  const float* const* depths;  ///< Rows of z, from `-reach` to `reach`. They go on as far, and a vector, to each side.
  int reach;
  vec2 first;  ///< The first point's x and y in view space.
  float step;
  bool orthographic;
};

/// Fills a row of `OcclusionMap::points`.
void occludeRow(const OcclusionRow& row, std::span<vec2> points);

}  // namespace scancast
