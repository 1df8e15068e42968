// The tone curve, which takes light of any strength to what a display can show.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/scene/material.hpp"

namespace scancast {

/// Light up to the knee is shown as it is. From there a parabola rolls it off, and levels out at 1.
struct ToneCurve {
  static constexpr float kKnee = 0.55F, kWhite = 2 - kKnee, kBend = 0.25F / (1 - kKnee);

  static constexpr float at(float light) {
    const float limited = std::clamp(light, 0.0F, kWhite), excess = std::max(limited - kKnee, 0.0F);
    return limited - kBend * excess * excess;
  }
};

/// The same for patches, which multiply sRGB values in 16 bits: a parabola in those values that levels out at white
/// too, and meets the true curve where the light is 1.
struct StoredToneCurve {
  static constexpr int kPerLevel = 32, kFull = 255 * kPerLevel;

  uint16_t bend;  ///< In 65,536ths.
  uint16_t knee, white;

  static StoredToneCurve fitted() {
    // A parabola from `kFull - half` to `kFull + half` has fallen by `half / 4` in its middle.
    const float fall = kFull * (1 - toSrgb(ToneCurve::at(1)));
    const auto bend = static_cast<uint16_t>(std::lround(65536 / (16 * fall)));
    const int half = 65536 / (4 * bend);
    return {bend, static_cast<uint16_t>(kFull - half), static_cast<uint16_t>(kFull + half)};
  }
};

inline const StoredToneCurve kStoredToneCurve = StoredToneCurve::fitted();

}  // namespace scancast
