// The lines of the styles `edges` and `hidden-line`, found between neighbouring samples.
#pragma once

#include <vector>

#include "core/shading/shader.hpp"

namespace scancast {

/// Draws lines a pixel wide between neighbouring samples whose faces do not join smoothly: at a step in depth, at a
/// crease of more than 30 degrees, or where another object or material begins. A pixel's ink depends on the samples
/// up to one pixel above it and to its left.
class Outlines {
 public:
  /// Starts on a range, `width` pixels wide, with `grid` x `grid` samples a pixel.
  void begin(int left, int width, int grid);
  /// Wipes the ink, for the band of pixels at `top`.
  void startBand(int top);
  /// Takes the next band of samples. One that lies above the pixels only sets the scene for the next.
  void add(Shader& shader, const Band& band);
  void draw(const Look& look, const PixelBlock& block, Colours& colours) const;

 private:
  uint32_t findLines(Shader& shader, const Band& band, int column) const;

  int left_ = 0, top_ = 0, grid_ = 1;
  std::vector<SurfaceId> surfacesAbove_;
  std::vector<uint32_t> lines_;                      ///< For each column: 16 bits for the last band, then this one's.
  std::vector<std::array<uint8_t, kBandRows>> ink_;  ///< The inked samples of each pixel.
};

}  // namespace scancast
