// Chooses the daylight of one picture, waits for it if the picture is final, and sets the exposure.
#pragma once

#include <optional>

#include "core/shading/daylight/daylight.hpp"
#include "core/shading/daylight/daylight_map.hpp"
#include "core/shading/look.hpp"

namespace scancast {

/// What a picture asks of its light.
struct LightRequest {
  std::shared_ptr<const Scene> scene;        ///< The snapshot, without a mask.
  std::shared_ptr<const ObjectMask> hidden;  ///< May be null.
  View view;
  Pose userPose;  ///< Exposure follows this, so that all pictures for one moment of a user agree.
  bool final = true, streamed = false;
  bool buffered = false;  ///< Shadows come from light buffers.
};

/// The daylight that all users of a snapshot share under a view's sun. None of its work may be done yet.
std::shared_ptr<const Daylight> obtainDaylight(const std::shared_ptr<const Scene>& scene, const View& view);

class FrameDaylight {
 public:
  /// Does none of the slow work.
  FrameDaylight(const LightRequest& request, const Camera& camera);

  /// Whether there is nothing left to wait for.
  bool ready() const { return ready_; }
  /// Helps with what the picture waits for, until it is ready or `end` has come. Several threads may at once.
  void work(Daylight::Clock::time_point end);
  /// Once it is ready. Nothing if the picture gets plain light.
  std::optional<DaylightMap> map(const LightRequest& request, const Look& look) const;

 private:
  std::shared_ptr<const Daylight> daylight_;
  Camera camera_;
  std::once_flag listed_;
  std::vector<uint32_t> runs_;
  std::atomic<size_t> nextRun_ = 0;
  std::atomic<bool> ready_ = true;
};

}  // namespace scancast
