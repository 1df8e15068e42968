// The tone curve, which takes light of any strength to what a display can show.
#pragma once

#include "core/scene/material.hpp"

namespace scancast {

/// A colour whose brightest channel is below the knee is shown as it is. Above it, all channels are scaled alike, so
/// that the hue stays and the brightest only approaches 1. What is lost that way makes the colour a little paler.
struct ToneCurve {
  static constexpr float kKnee = 0.5F, kHeadroom = 1 - kKnee, kPaling = 0.45F;
};

/// The knee in sRGB, for patches, which light texels without decoding them.
inline const float kStoredKnee = toSrgb(ToneCurve::kKnee);

}  // namespace scancast
