// The shared light that one picture reads. The picture holds on to it, so that no other user's can push it out.
#pragma once

#include "core/shading/daylight/frame_daylight.hpp"
#include "core/shading/shadows/light_buffer.hpp"

namespace scancast {

class FrameLight {
 public:
  /// Does none of the slow work. `look` and `camera`, which counts pixels, must outlive it.
  FrameLight(LightRequest request, const Look& look, const Camera& camera);

  /// The light buffers and daylight, without occlusion. They are made now if need be, but if the look has
  /// postponements it throws `Postponed` instead, as often as it takes.
  Surroundings surroundings() const;

 private:
  struct Held;

  void holdLightBuffers() const;
  void awaitDaylight() const;

  const LightRequest request_;
  const Look& look_;
  const Camera& camera_;
  const std::shared_ptr<Held> held_;  ///< Shared with postponed work, which may outlive the picture.
};

}  // namespace scancast
