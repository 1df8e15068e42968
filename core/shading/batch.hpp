// A batch of samples on its way through the steps of shading, and the entry points of the kernels.
#pragma once

#include <array>

#include "core/shading/lighting/surroundings.hpp"
#include "core/shading/materials/face_table.hpp"

namespace scancast {

/// A face comes into the lanes of one vector of samples. Each lane follows its own scanline and keeps the numbers of
/// its face until another visits it. Every vector has a visit, so that steps go through them without a branch.
struct Visits {
  int count = 0;  ///< 0 if one face has the whole batch; it is then the first.
  PerSample<SurfaceId> surface;
  PerSample<int32_t> first;  ///< The vector's first sample.
  PerSample<const FaceRecord*> face;
};

/// What the steps of shading hand to one another, with the meaning of the numbers in `FaceRecord` and `Finish`.
struct Batch {
  uint64_t shadingCalls = 0;
  uint32_t features = 0;  ///< Of all its faces.
  Visits visits;

  std::array<PerSample<float>, 3> depthPlane, normal;
  std::array<PerSample<float>, kColourSlots> colour;
  PerSample<float> sunlight, openness;  ///< The shares of the sun and of ambient light that arrive.
  std::array<PerSample<float>, kGlossSlots> gloss;
  std::array<PerSample<float>, kSpecialSlots> special;
  /// For each set: u, v, and how they change with x and then with y.
  std::array<std::array<PerSample<float>, 6>, 2> uvs;

  // For one map of one material at a time, or for the light buffer.
  int vectorCount = 0;
  std::array<int, kBatchSamples + 1> vectors;  ///< The first samples of the vectors that need it.
  PerSample<uint32_t> upperTexel, lowerTexel, fractions;
  PerSample<uint64_t> upperPairs, lowerPairs;

  // For patches: shades of 16 bits, filtered texels in the order of stamps, and the pixels that both become.
  PerSample<uint32_t> redBlue, green, stamps, pixels;
};

/// One call's worth of shading.
struct BatchJob {
  const Look& look;
  const Surroundings& surroundings;
  const Samples& samples;
  float footprint;  ///< The width in pixels over which textures are filtered.
  FaceTable& faces;
  Batch& batch;
  Colours& colours;
};

/// Runs the steps with the best vectors that the processor has. Unless shading is flat or
/// daylight is shared, a sample's colour does not depend on the others.
void shadeBatch(const BatchJob& job);

// These two write a block's 16 x 16 sRGB pixels in rows, `stride` apart, or return false and leave it to `shadeBatch`.
// They read none of the job's samples, and use its colours as scratch.

/// For 16 columns of opaque faces, if they are few and matt.
bool paintPatches(const BatchJob& job, const PixelBlock& block, const Column* columns, uint32_t* pixels, size_t stride);
/// For one face or the sky, if its colour changes so evenly that four corners give it within a level of sRGB.
bool paintEvenBlock(const BatchJob& job, const PixelBlock& block, SurfaceId surface, uint32_t* pixels, size_t stride);

}  // namespace scancast
