// The soft shadow on which a model stands. The ground is part of the background: it has no faces and hides nothing.
#pragma once

#include "core/shading/daylight/sources.hpp"

namespace scancast {

/// A square in lattice space, level with the model's lowest point.
struct GroundShadow {
  static constexpr int kSide = 96;

  vec3 corner{0};
  float texel = 1;
  std::vector<float> shades;  ///< Factors for the background, row by row along z. They are 1 all round the edge.
};

/// `level` is the ground's y.
GroundShadow castGroundShadow(const Tracer& tracer, const Layout& layout, const Sources& sources, float level);

}  // namespace scancast
