// The line around the selected objects, which shows through whatever hides them.
#pragma once

#include <algorithm>
#include <vector>

#include "core/shading/samples.hpp"

namespace scancast {

/// Takes bands that show the selection alone, with one sample a pixel, and keeps a bit for each pixel of three of them.
/// A pixel gets ink if some of the pixels around it are covered and some are not.
class SelectionOutline {
 public:
  /// How many pixels the line reaches to each side in a picture of that height.
  static int radius(int height) { return std::clamp((height + 180) / 360, 1, kBandRows / 2); }

  /// Starts on `width` columns from `left` on, of a picture of that height.
  void begin(int left, int width, int height);
  /// Takes the band at `top`, below the one to be drawn next. It may be narrower, or null if it is empty.
  void add(const Band* band, int top);
  bool touches(const PixelBlock& block) const;
  void draw(const PixelBlock& block, Colours& colours) const;

 private:
  uint64_t column(int x) const { return covered_[std::clamp(x - left_, 0, static_cast<int>(covered_.size()) - 1)]; }

  int left_ = 0, height_ = 0, radius_ = 1;
  uint64_t inPicture_ = 0;  ///< The rows that are part of it.
  std::vector<uint64_t> covered_;
};

}  // namespace scancast
