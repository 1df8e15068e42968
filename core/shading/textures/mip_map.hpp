// A decoded texture, laid out for filtered look-ups by vectors.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/image/decode.hpp"
#include "core/shading/memory/large_array.hpp"

namespace scancast {

/// How texels are averaged: as the numbers stored, or as the light that their sRGB values stand for.
enum class Averaging : uint8_t { AsStored, AsLight };

/// A texture at all its sizes, in one array. Each level has one more column and row, which repeat its first, so that
/// the four texels of a bilinear sample are always two adjacent pairs.
class MipMap {
 public:
  static constexpr int kLargestSide = 8192;

  /// Leaves out the largest levels until it has at most `kLargestSide` texels a side and about `mostBytes` bytes.
  MipMap(const Image& image, Averaging averaging, size_t mostBytes);
  /// Stands for a picture that could not be decoded: one white texel.
  static MipMap broken();

  bool isBroken() const { return broken_; }
  bool hasAlpha() const { return hasAlpha_; }
  int width(int level = 0) const { return std::max(1, width_ >> level); }
  int height(int level = 0) const { return std::max(1, height_ >> level); }
  int lastLevel() const { return lastLevel_; }
  const uint32_t* texels() const { return texels_.data(); }
  size_t bytes() const { return texels_.bytes(); }

  // Levels start at sums of geometric series, which a vector can work out for each lane without a table.
  static constexpr int kLevelSlack = 6;
  int areaSeries() const { return 4 * width_ * height_ / 3 + 1; }
  int borderSeries() const { return 4 * (width_ + height_); }
  int levelStart(int level) const {
    return areaSeries() - (areaSeries() >> 2 * level) + borderSeries() - (borderSeries() >> level) +
           kLevelSlack * level;
  }
  /// A sample that starts at this texel or before lies within the array.
  int lastStart() const { return levelStart(lastLevel_ + 1); }

 private:
  void fill(const Image& image, Averaging averaging);

  int width_ = 0, height_ = 0, lastLevel_ = 0;
  bool hasAlpha_, broken_ = false;
  LargeArray<uint32_t> texels_;
};

}  // namespace scancast
