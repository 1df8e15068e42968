// Eye-dome lighting shows the shape of a scan without normals: a point darkens as its neighbours stand in front of it.
#pragma once

#include <vector>

#include "core/shading/look.hpp"

namespace scancast {

/// Works on one range of a picture, with one sample a pixel. It keeps the depths of three bands.
class EyeDome {
 public:
  /// How many pixels away the neighbours lie in a picture of that height.
  static int radius(int height) { return std::clamp((height + 180) / 360, 1, kBandRows); }

  /// The bands will be `width` pixels wide from `left` on.
  void begin(const Look& look, const Camera& camera, int left, int width);
  /// Takes the band below the one to be drawn next. Null stands for one outside the picture.
  void add(const Band* band);
  void draw(const PixelBlock& block, Colours& colours) const;

  struct alignas(64) Rows {
    float nearness[3 * kBandRows];
    SurfaceId surface[2 * kBandRows];  ///< From the middle band on.
  };
  struct Window {
    std::vector<Rows> columns;
    int left = 0, radius = 1;
    bool orthographic = false;
    float slopeScale = 0;  ///< Takes a step in nearness, relative in perspective, to a slope.
    std::vector<std::pair<SurfaceId, SurfaceId>> scans;  ///< Runs of ids: the first, and how many.
  };

 private:
  Window window_;
  int height_ = 0;
};

}  // namespace scancast
