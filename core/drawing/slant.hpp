// Reads the slant of a face from its plane of nearness on the screen.
#pragma once

#include "core/geometry/camera.hpp"
#include "core/visibility/common/scanline.hpp"

namespace scancast {

/// How much nearness falls over a depth that is as large as a sample is wide there.
inline double nearnessPerSample(const Camera& camera, double nearness) {
  return camera.sampleSize() * (camera.orthographic() ? 1 / (camera.depth(0) - camera.depth(1)) : nearness);
}

/// The unit world normal of a face's visible side.
inline dvec3 visibleNormal(const Camera& camera, const NearnessPlane& plane) {
  const double ahead = nearnessPerSample(camera, plane.at(camera.width() / 2.0, camera.height() / 2.0));
  return -glm::normalize(camera.right() * plane.perX + camera.down() * plane.perY + camera.forward() * ahead);
}

}  // namespace scancast
