// The tone curve, which takes light of any strength to what a display can show.
#pragma once

#include <array>
#include <cmath>
#include <glm/matrix.hpp>

#include "core/scene/material.hpp"

namespace scancast {

/// A colour whose brightest channel is below the knee is shown as it is. Above it, all channels are scaled alike, so
/// that the hue stays and the brightest only approaches 1. Far above it, from the glare on, colours also get paler.
struct ToneCurve {
  static constexpr float kKnee = 0.5F, kHeadroom = 1 - kKnee, kGlare = 1.4F, kPaling = 1;

  /// The factor for a colour whose brightest channel is above the knee.
  static float scaleAt(float brightest) {
    const float excess = brightest - kKnee;
    return (kKnee + excess * kHeadroom / std::hypot(excess, kHeadroom)) / brightest;
  }
};

/// The factor below which colours get paler.
inline const float kGlareScale = ToneCurve::scaleAt(ToneCurve::kGlare);

/// The curve up to the glare for patches, which light texels without decoding them. With its offset added, sRGB is a
/// power of light, so the curve scales it too.
struct StoredToneCurve {
  float knee = toSrgb(ToneCurve::kKnee), glare = toSrgb(ToneCurve::kGlare);
  /// At `x` above the knee, a share of x * x * (terms[0] + terms[1] * x + terms[2] * x * x) is lost.
  vec3 terms;

  StoredToneCurve() {
    glm::mat3 powers;
    vec3 losses;
    for (int point = 0; point < 3; ++point) {
      const float x = (glare - knee) * std::array{0.3F, 0.65F, 0.95F}[point];
      for (int term = 0; term < 3; ++term) powers[term][point] = std::pow(x, static_cast<float>(term + 2));
      losses[point] = 1 - std::pow(ToneCurve::scaleAt(toLinear(knee + x)), 1 / 2.4F);
    }
    terms = glm::inverse(powers) * losses;
  }
};
inline const StoredToneCurve kStoredToneCurve;

}  // namespace scancast
