// What goes into shading and what comes out: arrays of samples, and of their colours.
#pragma once

#include <array>
#include <cstdint>

#include "core/visibility/band.hpp"

namespace scancast {

/// Shading goes step by step over a batch of samples: as many as a block has pixels, few enough to stay in the first
/// cache.
constexpr int kBlockColumns = 16, kBatchSamples = kBlockColumns * kBandRows;

/// Set in the surface id of a sample that lies in a shadow polygon.
constexpr SurfaceId kInShadow = 1U << 31;

/// A value for each sample of a batch. The padding keeps many such arrays from competing for a few cache sets.
template <class T>
struct alignas(64) PerSample {
  T values[kBatchSamples + kBandRows];

  T& operator[](int index) { return values[index]; }
  const T& operator[](int index) const { return values[index]; }
};

/// Linear light for each level of sRGB.
inline const std::array<float, 256>& linearLevels() {
  static const std::array<float, 256> kLevels = [] {
    std::array<float, 256> table;
    for (int value = 0; value < 256; ++value) table[value] = toLinear(value / 255.0F);
    return table;
  }();
  return kLevels;
}

/// What the points of crowds have in place of a face, in view space. The depth of other samples is 0.
struct CrowdSamples {
  PerSample<float> depth;
  std::array<PerSample<float>, 3> normal, albedo;
};

/// Points of the screen, in view space, and the faces to shade there. They may lie anywhere, but are quickest when
/// a sample's face is that of the sample 16 places before, as in the columns of a band.
struct Samples {
  int count = 0;  ///< A multiple of 16.
  const CrowdSamples* crowd = nullptr;
  PerSample<float> x, y;
  PerSample<SurfaceId> surface;

  /// Brings any count up to a multiple of 16.
  void pad() {
    for (; count % kBandRows != 0; ++count) {
      x[count] = y[count] = 0;
      surface[count] = kNoSurface;
    }
  }
};

/// Linear light from 0 to 1, already multiplied by alpha.
struct Colours {
  PerSample<float> red, green, blue, alpha;

  vec4 at(int index) const { return {red[index], green[index], blue[index], alpha[index]}; }
  void set(int index, const vec3& colour) {
    red[index] = colour.x;
    green[index] = colour.y;
    blue[index] = colour.z;
  }
  /// Mixes the roots of colours, so that a line looks equally heavy in one pixel and across two.
  void ink(int index, const vec3& pen, float share) {
    const vec3 root = glm::mix(glm::sqrt(glm::max(vec3(at(index)), 0.0F)), glm::sqrt(pen), share);
    set(index, root * root);
  }
};

/// At most 16 columns of pixels, 16 high.
struct PixelBlock {
  int left, top, width;
};

}  // namespace scancast
