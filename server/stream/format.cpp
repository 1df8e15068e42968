#include "server/stream/format.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"

namespace scancast {

void checkStreamable(const View& view) {
  constexpr int64_t kLongestSide = 16384, kMostPixels = 1 << 25, kMostSamples = 1 << 27;
  const int64_t pixels = int64_t{view.width} * view.height, samples = view.samples.value_or(1);
  if (std::max(view.width, view.height) > kLongestSide || pixels > kMostPixels ||
      pixels * samples * samples > kMostSamples) {
    throw Error("bad_view",
                fmt::format("width and height must give at most {} pixels a side, {} pixels and {} samples; "
                            "an image URL takes larger pictures",
                            kLongestSide, kMostPixels, kMostSamples));
  }
}

int stripBottom(const Format& format, int top) {
  constexpr int kStripPixels = 80'000, kWide = 900;
  const int tall = kTileSide * std::clamp((kStripPixels / format.width + kTileSide / 2) / kTileSide, 2, 8);
  const bool wide = format.width >= kWide;
  const int left = format.height - top;
  if (format.whole || (!wide && left <= tall)) return format.height;
  const bool low = top == 0 || (wide && left <= tall + kTileSide);
  return top + std::min(left, low ? kTileSide : tall);
}

Rect letterbox(int width, int height, const Format& format) {
  const double scale = std::min(static_cast<double>(format.width) / width, static_cast<double>(format.height) / height);
  const int innerWidth = std::max(1, static_cast<int>(std::lround(width * scale)));
  const int innerHeight = std::max(1, static_cast<int>(std::lround(height * scale)));
  // Sizes are rounded, so shapes this close are the same.
  if (format.width - innerWidth <= 2 && format.height - innerHeight <= 2) return {0, 0, format.width, format.height};
  const int left = (format.width - innerWidth) / 2, top = (format.height - innerHeight) / 2;
  return {left, top, left + innerWidth, top + innerHeight};
}

}  // namespace scancast
