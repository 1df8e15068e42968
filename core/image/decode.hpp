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

struct ImageHeader {
  int width, height;
  int mostHalvings;  ///< How often its sides can be halved while it is decoded, for less work.
};

// These take JPEG, PNG, WebP, BMP, TGA, GIF, PSD or PNM, and throw `Error` if the picture is broken or too large.
ImageHeader readImageHeader(std::span<const uint8_t> bytes);
/// Halved sides are rounded up.
Image decodeImage(std::span<const uint8_t> bytes, int halvings = 0);

}  // namespace scancast
