// A texture at all its sizes from one level down (Williams, "Pyramidal Parametrics").
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/image/decode.hpp"
#include "core/shading/memory/large_array.hpp"

namespace scancast {

/// How texels are averaged: as the numbers stored, or as the light that their sRGB values stand for.
enum class Averaging : uint8_t { AsStored, AsLight };

/// The sizes of a picture's levels, and their places in one array. Each level has a border of columns and rows that
/// repeat its first ones, so that a square of 8 x 8 texels can be read from any of its own.
struct MipLayout {
  static constexpr int kBorder = 7;

  int width = 1, height = 1;  ///< Of level 0.

  /// The layout whose level 0 is that level of this one.
  MipLayout from(int level) const { return {std::max(1, width >> level), std::max(1, height >> level)}; }
  int lastLevel() const { return std::bit_width(static_cast<unsigned>(std::max(width, height))) - 1; }
  /// The first level with at most so many texels a side.
  int levelWithin(int side) const {
    int level = 0;
    while (std::max(width, height) >> level > side) ++level;
    return level;
  }

  // Levels start at sums of geometric series, which a vector can work out for each lane without a table.
  static constexpr int kLevelSlack = (kBorder + 2) * (kBorder + 2);
  int areaSeries() const { return 4 * width * height / 3 + 1; }
  int borderSeries() const { return 2 * (kBorder + 1) * (width + height); }
  int levelStart(int level) const {
    return areaSeries() - (areaSeries() >> 2 * level) + borderSeries() - (borderSeries() >> level) +
           kLevelSlack * level;
  }
  /// A sample that starts at this texel or before lies within the array.
  int lastStart() const { return levelStart(lastLevel() + 1); }
  size_t texelCount() const { return lastStart() + width + kBorder + 2; }
};

/// The coarser levels of a picture. Levels are counted from the whole picture, whichever of them are kept.
class MipMap {
 public:
  static constexpr int kLargestSide = 8192;

  /// All white.
  MipMap(const MipLayout& whole, int firstLevel, bool hasAlpha = false);
  /// Decodes the levels from `firstLevel` on, but for those that `known` has. A level is the same whichever others are
  /// made with it. Throws `Error` if the picture is broken.
  static MipMap decode(std::span<const uint8_t> file, Averaging averaging, int firstLevel, const MipMap* known);
  /// Stands for a picture that could not be decoded: one white texel.
  static MipMap broken();
  /// A copy without the levels before that one.
  MipMap from(int firstLevel) const;

  bool isBroken() const { return broken_; }
  bool hasAlpha() const { return hasAlpha_; }
  const MipLayout& whole() const { return whole_; }
  int firstLevel() const { return firstLevel_; }
  /// Of `texels`.
  MipLayout layout() const { return whole_.from(firstLevel_); }
  const uint32_t* texels() const { return texels_.data(); }
  const uint32_t* texels(int level) const { return texels() + layout().levelStart(level - firstLevel_); }
  size_t bytes() const { return texels_.bytes(); }

 private:
  void setLevel(int level, const uint32_t* rows, size_t pitch);
  void copyLevels(int first, const MipMap& source);

  MipLayout whole_;
  int firstLevel_;
  bool hasAlpha_, broken_ = false;
  LargeArray<uint32_t> texels_;
};

/// Levels of up to so many texels a side are small enough to be made together, whichever of them is needed.
constexpr int kSmallLevelSide = 256;

}  // namespace scancast
