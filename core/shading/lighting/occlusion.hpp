// Ambient occlusion from a coarse sweep that runs ahead of the picture.
#pragma once

#include <vector>

#include "core/shading/lighting/surroundings.hpp"
#include "core/shading/view_space.hpp"
#include "core/visibility/sbuffer/sbuffer.hpp"

namespace scancast {

struct OcclusionRow;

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
  static constexpr int kDepthRows = 144, kRawRows = 8, kMargin = 80;

  void restartAt(int row);
  void drawBand();
  float* depthRow(int row);
  float* rawRow(int row);
  OcclusionRow rowAt(int row, const float** depths);

  const Sweep* sweep_ = nullptr;
  int width_ = 0, height_ = 0, reach_ = 0;
  float step_ = 0;
  double unit_ = 1;
  int firstPointRow_ = 0, nextPointRow_ = 0, nextRawRow_ = 0, nextDepthRow_ = 0;
  SBuffer engine_;
  Band band_;
  std::vector<float> depths_;  ///< A ring of rows, and one for all outside the picture.
  std::vector<float> raw_;     ///< A ring of rows of openness before blurring.
  std::vector<vec2> points_;
};

/// One row of the coarse picture.
struct OcclusionRow {
  static constexpr float kFar = 1e9F;
  /// Successive rows look at different neighbours, in this many patterns, which the blur mixes.
  static constexpr int kPatterns = 4, kBlurReach = kPatterns / 2;

  const float* const* depths;  ///< Rows of z, from `-reach` to `reach`. They go on as far, and a vector, to each side.
  int width, reach, pattern;
  vec2 first;  ///< The first point's x and y in view space.
  float step;
  bool orthographic;
};

/// Finds the share of ambient light that reaches each point. It writes whole vectors.
void occludeRow(const OcclusionRow& row, float* openness);
/// Fills a row of `OcclusionMap::points` from the rows of openness within `kBlurReach`, along each point's surface.
void blurRow(const OcclusionRow& row, const float* const* openness, vec2* points);

}  // namespace scancast
