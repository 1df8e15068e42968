// What a frame holds for its workers: cameras, sweeps, the look and what is prepared once. Private to core/render.
#pragma once

#include "core/render/plan.hpp"
#include "core/shading/lines/cut_lines.hpp"
#include "core/shading/look.hpp"
#include "core/shading/shadows/light_buffer.hpp"
#include "core/shading/shadows/shadow_polygons.hpp"

namespace scancast {

class Frame {
 public:
  explicit Frame(FrameRequest given);

  /// May throw `Postponed`.
  std::shared_ptr<const LightBuffer> lightBuffer() const;
  /// Throws `Error` if the scene has too many faces.
  const ShadowCasters& shadowCasters() const;
  std::span<const CutSegment> cut() const;
  dvec3 sun() const { return sunDirection(*request.scene, request.view); }

  const uint64_t serial;  ///< Tells frames apart without keeping them alive.
  const FrameRequest request;
  const Plan plan;
  const std::shared_ptr<const Scene> shown;  ///< With the avatars.
  const Camera camera;                       ///< Counts pixels.
  const Sweep sweep, depthSweep, occlusionSweep;
  const Look look;
};

}  // namespace scancast
