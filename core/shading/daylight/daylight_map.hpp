// Daylight as one picture sees it: what the shading kernels read.
#pragma once

#include "core/shading/daylight/ground_shadow.hpp"
#include "core/shading/daylight/probes.hpp"

namespace scancast {

class Daylight;

struct DaylightMap {
  struct Level {
    const Lattice* lattice;
    const Probe* probes;
    float scale;  ///< From lattice space to its own cells.
  };

  Level fine, coarse;
  /// If not null, it is asked for fine probes that are not ready. Otherwise the coarse ones stand in.
  const Daylight* completes;
  const GroundShadow* ground;

  glm::mat3 turn;  ///< From directions in view space to lattice space.
  float scale;     ///< The same for lengths.
  vec3 eye;        ///< In lattice space.

  Cube<vec3> open;  ///< The light far from the lattice.
  float fading;     ///< The inverse of the distance beyond the lattice at which that has taken over.
  vec3 exposure;    ///< With the white balance.
  vec3 sunColour;   ///< With the exposure.
  float share;      ///< Below 1 while it replaces plain light.
};

}  // namespace scancast
