// From a band to a block of pixels, with one sample for each.
#pragma once

#include "core/shading/shader.hpp"

namespace scancast {

/// Puts the samples at the centres of a block's pixels. Their faces are left as they are.
void placeSamples(const ViewSpace& space, const PixelBlock& block, Samples& samples);

/// Shades the opaque surfaces of a block of the band, and blends its fragment lists over them, near to far (Barkan
/// and Gordon, "The scanline principle", 5.2).
void shadeBlock(Shader& shader, const Band& band, const PixelBlock& block, Colours& colours);

/// Writes a block's 16 columns as 16 rows of sRGB pixels, `stride` pixels apart.
void encodeBlock(const Colours& colours, uint32_t* pixels, size_t stride);

/// How many samples of a band hit a face.
uint64_t countHits(const Band& band);

}  // namespace scancast
