// What a frame holds for its workers: cameras, sweeps, the look and what is prepared once. Private to core/render.
#pragma once

#include "core/render/plan.hpp"
#include "core/shading/lighting/frame_light.hpp"
#include "core/shading/lines/cut_lines.hpp"
#include "core/shading/look.hpp"
#include "core/shading/shadows/shadow_polygons.hpp"

namespace scancast {

class Frame {
 public:
  /// `capped` is the request's scene, with the caps of its section if they are known.
  Frame(FrameRequest given, const std::shared_ptr<const Scene>& capped);

  /// The frame to draw for this one. Caps take too long to be found where frames are made, so with caps it is another.
  static std::shared_ptr<const Frame> completed(const std::shared_ptr<const Frame>& frame);

  /// Throws `Error` if the scene has too many faces.
  const ShadowCasters& shadowCasters() const;
  std::span<const CutSegment> cut() const;
  /// Shows the selected objects alone, with one sample a pixel.
  const Sweep& selectionSweep() const;
  dvec3 sun() const { return sunDirection(*request.scene, request.view); }

  const uint64_t serial;  ///< Tells frames apart without keeping them alive.
  const FrameRequest request;
  const Plan plan;
  const std::shared_ptr<const Scene> visible;  ///< The request's scene without what the view hides.
  const std::shared_ptr<const Scene> whole;    ///< With avatars and caps, and nothing hidden.
  const std::shared_ptr<const Scene> shown;    ///< The same without what the view hides.
  const Camera camera;                         ///< Counts pixels.
  const Sweep sweep, depthSweep, occlusionSweep, ghostSweep, eyeDomeSweep;
  const Look look;
  const FrameLight light;
};

}  // namespace scancast
