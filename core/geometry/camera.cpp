#include "core/geometry/camera.hpp"

#include <cmath>
#include <glm/matrix.hpp>
#include <numbers>

namespace scancast {

Camera::Camera(const Pose& pose, int width, int height, const Box& bounds)
    : width_(width), height_(height), orthographic_(pose.ortho > 0), eye_(pose.eye) {
  forward_ = glm::normalize(pose.target - pose.eye);
  right_ = glm::normalize(glm::cross(forward_, pose.up));
  down_ = glm::cross(forward_, right_);
  const double reach = glm::distance(pose.target, pose.eye);
  const double size = bounds.diagonal() > 0 ? bounds.diagonal() : reach;
  dvec4 nearnessRow(0, 0, 0, 1), wRow(0, 0, 0, 1);
  double scale = 0;
  if (orthographic_) {
    // Spend the floats from 1 down to 0.5 on the depths that the scene takes up.
    const double middle = bounds.empty() ? reach : glm::dot(bounds.centre() - eye_, forward_);
    near_ = std::max(0.0, middle - size);
    range_ = 4 * size;
    sampleSize_ = pose.ortho / height;
    scale = 1 / sampleSize_;
    nearnessRow = dvec4(-forward_ / range_, 1 + near_ / range_);
  } else {
    // Floats hold 1 / depth equally well at any depth, so the near plane can be very close.
    near_ = std::min(size * 1e-6, std::max(reach * 1e-3, size * 1e-9));
    sampleSize_ = 2 * std::tan(pose.fov * std::numbers::pi / 360) / height;
    scale = 1 / (sampleSize_ * near_);
    wRow = dvec4(forward_ / near_, 0);
  }
  fromEye_ = glm::transpose(dmat4(dvec4(right_ * scale, 0) + wRow * (width / 2.0),
                                  dvec4(down_ * scale, 0) + wRow * (height / 2.0), nearnessRow, wRow));
}

dmat4 Camera::toScreen(const dmat4& toWorld) const {
  dmat4 aboutEye = toWorld;
  aboutEye[3] -= dvec4(eye_, 0);
  return fromEye_ * aboutEye;
}

Ray Camera::ray(double x, double y) const {
  const dvec3 offset = (right_ * (x - width_ / 2.0) + down_ * (y - height_ / 2.0)) * sampleSize_;
  return orthographic_ ? Ray{eye_ + offset, forward_} : Ray{eye_, forward_ + offset};
}

Rect Camera::cover(const Box& box) const {
  if (box.empty()) return {};
  constexpr int kSides[6][4] = {{0, 1, 3, 2}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 3, 7, 5}};
  Polygon sides;
  for (const auto& side : kSides) {
    for (const int corner : side) sides.points.push_back(box.corner(corner));
    sides.closeRing();
  }
  Box covered;
  for (const dvec3& point : clipAndProject(sides).points) covered.add(point);
  if (covered.empty()) return {};
  const Rect rect{static_cast<int>(std::floor(covered.low.x)), static_cast<int>(std::floor(covered.low.y)),
                  static_cast<int>(std::ceil(covered.high.x)), static_cast<int>(std::ceil(covered.high.y))};
  return rect.intersection({0, 0, width_, height_});
}

Polygon Camera::clipAndProject(const Polygon& polygon, double margin) const {
  Rings<dvec4> projected{{}, polygon.ends}, scratch;
  projected.points.reserve(polygon.points.size());
  for (const dvec3& point : polygon.points) projected.points.push_back(project(point));
  clip(projected, margin, scratch);
  Polygon result{{}, std::move(projected.ends)};
  result.points.reserve(projected.points.size());
  for (const dvec4& point : projected.points) result.points.push_back(dvec3(point) / point.w);
  return result;
}

void Camera::clip(Rings<dvec4>& polygon, double margin, Rings<dvec4>& scratch) const {
  const dvec4 planes[] = {
      {0, 0, -1, 1}, {1, 0, 0, margin}, {-1, 0, 0, width_ + margin}, {0, 1, 0, margin}, {0, -1, 0, height_ + margin}};
  for (const dvec4& plane : planes) {
    const auto side = [&](const dvec4& point) { return glm::dot(plane, point); };
    if (std::all_of(polygon.points.begin(), polygon.points.end(), [&](const dvec4& p) { return side(p) >= 0; }))
      continue;
    clipRings(polygon, side, scratch);
    std::swap(polygon, scratch);
  }
}

}  // namespace scancast
