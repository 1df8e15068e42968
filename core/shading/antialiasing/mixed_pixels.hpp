// Pixels that show several faces: Barkan and Gordon, "The scanline principle", 5.2.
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
  /// Starts on a band of pixels. Masks have a bit for each point of a `grid` x `grid` in the pixel: 4 * row + column,
  /// or 4 * column + row if `byColumn`.
  void begin(Shader& shader, int left, int top, int width, int grid, bool byColumn);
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
  /// Lists are shaded when they have this many entries. One list has at most a fragment list for each point.
  static constexpr int kEnoughEntries = 3 * kBatchSamples,
                       kMostEntries = kEnoughEntries + 16 * (Band::kMostFragments + 1);
  static constexpr int kBatches = kMostEntries / kBatchSamples + 1;

  struct Coverage {
    uint16_t mask, points;
  };
  struct List {
    uint32_t pixel, firstEntry;
  };

  vec4 shade(uint32_t entry) const {
    return shades_[entry / kBatchSamples].at(static_cast<int>(entry % kBatchSamples));
  }
  vec3 composite(uint32_t first, uint32_t end) const;

  Shader* shader_ = nullptr;
  int left_ = 0, top_ = 0, grid_ = 1;
  uint32_t allPoints_ = 1;
  vec2 firstPoint_{0};  ///< Of the open pixel, in view space.
  float step_ = 0;      ///< From a point to the next.
  bool byColumn_ = false;
  uint32_t entryCount_ = 0, listCount_ = 0;
  std::array<Samples, kBatches> entries_;
  std::array<Colours, kBatches> shades_;
  std::array<Coverage, kMostEntries> coverages_;
  std::array<List, kEnoughEntries + 1> lists_;
  std::vector<uint16_t> rows_;
  std::vector<vec3> colours_;
};

}  // namespace scancast
