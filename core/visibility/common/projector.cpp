#include "core/visibility/common/projector.hpp"

namespace scancast {

bool Projector::mayShow(const Box& box) const {
  const Camera& camera = sweep_.camera;
  // A bit stays set while all corners are outside its plane.
  unsigned outside = ~0U;
  for (int index = 0; index < 8 && outside; ++index) {
    const dvec4 point = camera.project(box.corner(index));
    const bool cutAway = sweep_.section && planeSide(*sweep_.section, box.corner(index)) > 0;
    outside &= (point.x < 0) | (point.x > point.w * camera.width()) << 1 | (point.y < 0) << 2 |
               (point.y > point.w * camera.height()) << 3 | (point.z > point.w) << 4 | cutAway << 5;
  }
  return !outside;
}

bool Projector::project(const Face& face) {
  face.worldPolygon(world_);
  return project(world_, face.worldPlane(), face.instance->material->twoSided);
}

bool Projector::project(const Polygon& polygon, const dvec4& plane, bool twoSided) {
  if (polygon.empty() || (facing(plane) < 0 && !twoSided && !sweep_.backFaces)) return false;
  const Polygon* kept = &polygon;
  if (const std::optional<dvec4>& section = sweep_.section) {
    const auto keptSide = [plane = *section](const dvec3& point) { return -planeSide(plane, point); };
    clipRings(polygon, keptSide, sectioned_);
    kept = &sectioned_;
  }
  homogeneous_.points.clear();
  homogeneous_.ends = kept->ends;
  for (const dvec3& point : kept->points) homogeneous_.points.push_back(sweep_.camera.project(point));
  sweep_.camera.clip(homogeneous_, 1, scratch_);
  if (homogeneous_.empty() || seenEdgeOn(polygon, plane)) return false;

  rings_.points.clear();
  rings_.ends = homogeneous_.ends;
  for (const dvec4& point : homogeneous_.points) rings_.points.push_back(dvec2(point) / point.w);
  plane_ = nearnessPlane(plane);
  return true;
}

/// A face that is thinner on the screen than its vertices stray from its plane has no nearness to speak of.
bool Projector::seenEdgeOn(const Polygon& polygon, const dvec4& plane) const {
  double stray = 0;
  for (const dvec3& point : polygon.points) stray = std::max(stray, std::abs(planeSide(plane, point)));
  const bool orthographic = sweep_.camera.orthographic();
  const dvec3& from = orthographic ? polygon.points.front() : sweep_.camera.eye();
  double reach = 0;
  for (const dvec3& point : polygon.points) reach = std::max(reach, glm::dot(point - from, point - from));
  reach = std::sqrt(reach);
  return std::abs(facing(plane)) * (orthographic ? reach : 1) <= stray + 1e-10 * reach;
}

NearnessPlane Projector::nearnessPlane(const dvec4& plane) const {
  const Camera& camera = sweep_.camera;
  const dvec3 normal(plane);
  const dvec2 perSample =
      dvec2(glm::dot(normal, camera.right()), glm::dot(normal, camera.down())) * camera.sampleSize();
  const double forward = glm::dot(normal, camera.forward()), height = planeSide(plane, camera.eye());
  double atCentre = 0, scale = 0;
  if (camera.orthographic()) {
    // The depth is -(height + perSample . offset) / forward.
    atCentre = camera.nearness(-height / forward);
    scale = 1 / ((camera.depth(0) - camera.depth(1)) * forward);
  } else {
    // The depth is -height / (forward + perSample . offset).
    scale = -camera.nearDepth() / height;
    atCentre = forward * scale;
  }
  const dvec2 slope = perSample * scale;
  return {slope.x, slope.y, atCentre - glm::dot(slope, dvec2(camera.width(), camera.height()) / 2.0)};
}

}  // namespace scancast
