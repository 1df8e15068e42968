// The vector loops of the row sinks.
#pragma once

#include <cstdint>
#include <span>

namespace scancast {

/// A width in whole vectors, for any processor.
constexpr int paddedWidth(int width) {
  return (width + 31) / 32 * 32;
}

/// Two rows of luma and the half-width row of each colour difference that they share.
struct PlaneRows {
  uint8_t *upperLuma, *lowerLuma, *blue, *red;
};

/// Converts two rows of pixels to JPEG's YCbCr 4:2:0. The last pixel is repeated up to `paddedWidth(width)`.
void toYCbCr(const uint8_t* upper, const uint8_t* lower, int width, const PlaneRows& planes);

/// Adds `weight` times each of `count` bytes to its sum.
void addWeighted(const uint8_t* bytes, int count, uint16_t weight, uint16_t* sums);
/// Rounds sums in 256ths to bytes and clears them. They must be those of a padded row.
void takeSums(std::span<uint16_t> sums, uint8_t* bytes);
/// Makes a padded row of pixels, each from the run that starts at its `firstTap`. `weights` has a row for each tap.
void filterRow(const uint32_t* pixels, std::span<const int32_t> firstTap, std::span<const uint32_t> weights,
               uint32_t* filtered);

}  // namespace scancast
