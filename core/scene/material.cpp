#include "core/scene/material.hpp"

#include <cmath>

namespace scancast {

float toLinear(float srgb) {
  return srgb <= 0.04045F ? srgb / 12.92F : std::pow((srgb + 0.055F) / 1.055F, 2.4F);
}

float toSrgb(float linear) {
  return linear <= 0.0031308F ? linear * 12.92F : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

vec3 linearColor(uint32_t rgb) {
  const auto channel = [rgb](int shift) { return toLinear(static_cast<float>(rgb >> shift & 255) / 255); };
  return {channel(16), channel(8), channel(0)};
}

}  // namespace scancast
