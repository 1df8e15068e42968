#include "server/stream/surround.hpp"

#include "core/geometry/compass.hpp"

namespace scancast {

int surroundFaces(const Pose& pose) {
  return pose.ortho > 0 ? 1 : 6;
}

View surroundView(const View& view, const dvec3& up, int face) {
  constexpr int kFaceSide = 384, kOrthographicSide = 768, kOrthographicWidening = 3;
  constexpr double kFaceDegrees = 93;  // Faces overlap, so that no seam opens between them.
  View result = view;
  Pose& pose = result.pose;
  if (pose.ortho > 0) {
    result.width = result.height = kOrthographicSide;
    pose.ortho *= kOrthographicWidening * std::max(1.0, static_cast<double>(view.width) / view.height);
    return result;
  }
  const bool level = face < 4;
  const dvec3 direction = level ? compass(up, 90 * face) : (face == 4 ? -up : up);
  result.width = result.height = kFaceSide;
  pose.target = pose.eye + direction * glm::distance(pose.eye, pose.target);
  pose.up = level ? up : compass(up, 0);
  pose.fov = kFaceDegrees;
  return result;
}

bool shareSurround(const Pose& one, const Pose& other) {
  return one.ortho > 0 || other.ortho > 0 ? one == other : one.eye == other.eye;
}

}  // namespace scancast
