// Whole pictures in memory, for tests and benchmarks only.
#pragma once

#include <hwy/targets.h>

#include <cmath>
#include <cstring>
#include <glm/vec3.hpp>
#include <vector>

#include "core/image/decode.hpp"
#include "core/image/png_sink.hpp"
#include "core/scene/material.hpp"

namespace scancast::pictures {

using Rgb = glm::ivec3;

inline Rgb encoded(const vec3& linear) {
  return {std::lround(255 * toSrgb(linear.x)), std::lround(255 * toSrgb(linear.y)),
          std::lround(255 * toSrgb(linear.z))};
}

/// Keeps the rows written to it.
struct Canvas final : RowSink, Image {
  Canvas() = default;
  explicit Canvas(Image image) : Image(std::move(image)) {}
  /// A picture of `colour(x, y)`.
  template <class Colour>
  Canvas(int columns, int rows, Colour colour) : Image{columns, rows} {
    for (int index = 0; index < columns * rows; ++index) {
      const Rgb rgb = colour(index % columns, index / columns);
      pixels.push_back(rgb.x | rgb.y << 8 | rgb.z << 16);
    }
  }

  void write(const Rows& rows) override {
    width = rows.width;
    pixels.resize(static_cast<size_t>(width) * (height + rows.count));
    for (int row = 0; row < rows.count; ++row) {
      std::memcpy(&pixels[static_cast<size_t>(width) * height++], rows.pixels + row * rows.stride, size_t{4} * width);
    }
  }
  void writeTo(RowSink& sink, int rowsAtOnce = 16) const {
    for (int top = 0; top < height; top += rowsAtOnce) {
      sink.write({reinterpret_cast<const uint8_t*>(&pixels[static_cast<size_t>(top) * width]), size_t{4} * width, width,
                  std::min(rowsAtOnce, height - top)});
    }
  }
  Rgb at(int x, int y) const {
    const uint32_t pixel = pixels.at(static_cast<size_t>(y) * width + x);
    return {pixel & 255, pixel >> 8 & 255, pixel >> 16 & 255};
  }
  std::vector<uint8_t> png() const {
    std::vector<uint8_t> file;
    PngSink sink(width, height,
                 [&](std::span<const uint8_t> bytes) { file.insert(file.end(), bytes.begin(), bytes.end()); });
    writeTo(sink);
    return file;
  }
};

inline int difference(const Rgb& a, const Rgb& b) {
  return std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z)});
}

/// The largest difference of a channel between a part and the place in the whole where it lies.
inline int largestDifference(const Canvas& part, const Canvas& whole, int left = 0, int top = 0) {
  int largest = 0;
  for (int y = 0; y < part.height; ++y) {
    for (int x = 0; x < part.width; ++x)
      largest = std::max(largest, difference(part.at(x, y), whole.at(left + x, top + y)));
  }
  return largest;
}

/// In decibels; 100 for equal pictures.
inline double psnr(const Canvas& a, const Canvas& b) {
  double sum = 0;
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x) {
      const Rgb error = a.at(x, y) - b.at(x, y);
      sum += error.x * error.x + error.y * error.y + error.z * error.z;
    }
  }
  return sum == 0 ? 100 : 10 * std::log10(3 * 255.0 * 255 * a.width * a.height / sum);
}

/// Calls `run(name)` with each Highway target that was compiled and that the processor has, the portable one first.
template <class Run>
void forEachTarget(Run run) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
    hwy::SetSupportedTargetsForTest(*target);
    run(hwy::TargetName(*target));
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace scancast::pictures
