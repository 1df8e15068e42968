// Turns the bytes of a picture file into pixels, for textures.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace scancast {

/// A decoded picture. A pixel's bytes are red, green, blue and alpha; rows run top to bottom.
struct Image {
  static constexpr int64_t kMostPixels = int64_t{16384} * 16384;

  int width = 0, height = 0;
  bool hasAlpha = false;
  std::vector<uint32_t> pixels;
};

/// Decodes JPEG, PNG, WebP, BMP, TGA, GIF, PSD or PNM. Throws `Error` if the picture is broken or too large.
Image decodeImage(std::span<const uint8_t> bytes);

}  // namespace scancast
