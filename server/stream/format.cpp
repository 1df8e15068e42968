#include "server/stream/format.hpp"

#include <fmt/core.h>

#include <cmath>
#include <glm/trigonometric.hpp>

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

int stripBottom(const Format& format, int top, bool alone) {
  constexpr int kStripPixels = 80'000, kWide = 900;
  const int left = format.height - top;
  if (format.whole) return format.height;
  if (format.thrifty || (alone && top > 0)) {
    const int tall = kTileSide * std::max(2, (format.thrifty ? 8 : 5) * kStripPixels / format.width / kTileSide);
    return left < 3 * tall / 2 ? format.height : top + tall;
  }
  const int tall = kTileSide * std::clamp((kStripPixels / format.width + kTileSide / 2) / kTileSide, 2, 8);
  const bool wide = format.width >= kWide;
  if (!wide && left <= tall) return format.height;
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

Rect resampledRect(const Rect& rect, const Rect& from, const Rect& to) {
  // The resampler and `letterbox` may round the bars differently.
  const int blur = from == to ? 0 : 3 * std::max(1, (to.width() + from.width() - 1) / from.width());
  const auto x = [&](int64_t value) {
    return to.left + static_cast<int>((value - from.left) * to.width() / from.width());
  };
  const auto y = [&](int64_t value) {
    return to.top + static_cast<int>((value - from.top) * to.height() / from.height());
  };
  return {x(rect.left) - blur, y(rect.top) - blur, x(rect.right) + blur, y(rect.bottom) + blur};
}

Format widened(Format format, const dvec2& margin) {
  // Whole pixels on each side keep the frame's pixels on the view's.
  format.width += 2 * static_cast<int>(std::lround(format.width * margin.x / 2));
  format.height += 2 * static_cast<int>(std::lround(format.height * margin.y / 2));
  return format;
}

View predictedView(View view, const Prediction& prediction) {
  const Format size = widened({view.width, view.height}, prediction.margin);
  const double factor = static_cast<double>(size.height) / view.height;
  view.pose = prediction.pose;
  view.pose.fov = glm::degrees(2 * std::atan(factor * std::tan(glm::radians(view.pose.fov) / 2)));
  view.pose.ortho *= factor;
  view.width = size.width;
  view.height = size.height;
  return view;
}

}  // namespace scancast
