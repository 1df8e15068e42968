// What a test's client has been shown.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "core/geometry/rect.hpp"
#include "core/image/jpeg_errors.hpp"
#include "server/stream/format.hpp"

namespace scancast {

/// RGB pixels, as a client keeps them.
struct Canvas {
  int width = 0, height = 0;
  std::vector<uint8_t> pixels;

  static Canvas decode(std::string_view jpeg) {
    jpeg_decompress_struct codec{};
    jpeg_error_mgr errors{};
    codec.err = throwingErrors(errors);
    jpeg_create_decompress(&codec);
    jpeg_mem_src(&codec, reinterpret_cast<const uint8_t*>(jpeg.data()), jpeg.size());
    jpeg_read_header(&codec, TRUE);
    jpeg_start_decompress(&codec);
    Canvas canvas{static_cast<int>(codec.output_width), static_cast<int>(codec.output_height)};
    canvas.pixels.resize(size_t{3} * canvas.width * canvas.height);
    for (int y = 0; y < canvas.height; ++y) {
      uint8_t* row = canvas.at(0, y);
      jpeg_read_scanlines(&codec, &row, 1);
    }
    jpeg_destroy_decompress(&codec);
    return canvas;
  }

  uint8_t* at(int x, int y) { return &pixels.at(size_t{3} * (y * width + x)); }

  void paste(Canvas part, int left, int top) {
    for (int y = 0; y < part.height; ++y) std::copy_n(part.at(0, y), 3 * part.width, at(left, top + y));
  }

  /// 'r', 'g' or 'b' if that channel stands out at a pixel, 'k' if it is black, else '-'.
  char hue(int x, int y) {
    const uint8_t* pixel = at(x, y);
    for (int channel = 0; channel < 3; ++channel) {
      if (pixel[channel] > 60 + pixel[(channel + 1) % 3] + pixel[(channel + 2) % 3]) return "rgb"[channel];
    }
    return pixel[0] + pixel[1] + pixel[2] < 24 ? 'k' : '-';
  }

  /// The mean difference of the channels from those of a canvas of the same size.
  double differenceFrom(const Canvas& other) const { return differenceIn({0, 0, width, height}, other); }

  /// The same in the tile that differs most.
  double worstTileFrom(const Canvas& other) const {
    double worst = 0;
    for (int y = 0; y < height; y += kTileSide) {
      for (int x = 0; x < width; x += kTileSide) {
        const Rect tile{x, y, std::min(x + kTileSide, width), std::min(y + kTileSide, height)};
        worst = std::max(worst, differenceIn(tile, other));
      }
    }
    return worst;
  }

  double differenceIn(const Rect& rect, const Canvas& other) const {
    double sum = 0;
    for (int y = rect.top; y < rect.bottom; ++y) {
      for (int index = 3 * (y * width + rect.left); index < 3 * (y * width + rect.right); ++index) {
        sum += std::abs(pixels[index] - other.pixels.at(index));
      }
    }
    return sum / (3 * rect.width() * rect.height());
  }
};

}  // namespace scancast
