#pragma once

#include <vector>

#include "core/shading/shader.hpp"

namespace scancast {

/// The width in pixels over which a texture is filtered when a smoothed pixel is shaded once. It is less than a pixel,
/// so that detail shows as contrast and draws more samples.
constexpr float kSmoothFootprint = 0.7F;

/// Colours the pixels of a band that show more than one face, from lists of fragments with coverage masks (Carpenter's
/// A-buffer, as in "The scanline principle", 5.2). Each fragment is shaded once, at the middle of what it covers.
class MixedPixels {
 public:
  /// Starts on a band of pixels. Masks have a bit, 4 * row + column, for each point of a `grid` x `grid` in the pixel.
  void begin(Shader& shader, int left, int top, int width, int grid);
  /// Opens the list of a pixel, given from the band's corner.
  void open(int column, int row);
  /// Adds a fragment, behind those added before that cover the same points. Each point needs an opaque one last.
  void add(SurfaceId surface, uint32_t coverage);
  /// The same for a face that may be transparent. Returns the points that it hides for certain.
  uint32_t addLayer(SurfaceId surface, uint32_t coverage);
  /// Shades what is left. Needed before `overlay`.
  void finish();

  /// For each column, a bit for each row with a list.
  const uint16_t* rows(int left) const { return &rows_[left - left_]; }
  /// Replaces the colours of a block's mixed pixels.
  void overlay(const PixelBlock& block, Colours& colours) const;
  uint32_t allPoints() const { return allPoints_; }

 private:
  static constexpr size_t kBatch = 4 * kTileSamples;

  struct Entry {
    float x, y;
    SurfaceId surface;
    uint16_t coverage, points;
  };
  struct List {
    uint32_t pixel, firstEntry;
  };

  vec3 composite(size_t first, size_t end) const;

  Shader* shader_ = nullptr;
  int left_ = 0, top_ = 0, grid_ = 1;
  uint32_t allPoints_ = 1;
  vec2 firstPoint_{0};  ///< Of the open pixel, in view space.
  float step_ = 0;      ///< From a point to the next.
  std::vector<Entry> entries_;
  std::vector<List> lists_;
  std::vector<vec4> shades_;
  std::vector<uint16_t> rows_;
  std::vector<vec3> colours_;
};

}  // namespace scancast
