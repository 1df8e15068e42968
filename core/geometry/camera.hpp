// The projection from the world to the screen, which always means the plane of a picture's samples.
#pragma once

#include <optional>

#include "core/geometry/box.hpp"
#include "core/geometry/polygon.hpp"
#include "core/geometry/rect.hpp"
#include "core/geometry/view.hpp"

namespace scancast {

/// The points `origin + t * direction`.
struct Ray {
  dvec3 origin, direction;
};

/// Maps the world to the screen. Screen x runs right and y down; sample (i, j) is the point (i + 0.5, j + 0.5).
///
/// The third screen coordinate is *nearness*: 1 on the near plane, falling towards 0 with distance. It is linear on
/// the screen across any flat face: near / depth in perspective, and linear in depth in an orthographic view.
class Camera {
 public:
  Camera() = default;
  /// `pose` must be valid. `width` and `height` count samples. `bounds`, the scene's, set the range of depths.
  Camera(const Pose& pose, int width, int height, const Box& bounds);

  int width() const { return width_; }
  int height() const { return height_; }
  bool orthographic() const { return orthographic_; }
  const dvec3& eye() const { return eye_; }
  const dvec3& right() const { return right_; }
  const dvec3& down() const { return down_; }
  const dvec3& forward() const { return forward_; }
  double nearDepth() const { return near_; }
  /// The world size of one sample: at depth 1 in perspective, anywhere in an orthographic view.
  double sampleSize() const { return sampleSize_; }

  /// Takes points from the space that `toWorld` places to homogeneous screen coordinates (x w, y w, nearness w, w).
  /// A point is beyond the near plane if z <= w. It stays exact far from the world's origin.
  dmat4 toScreen(const dmat4& toWorld) const;
  dvec4 project(const dvec3& point) const { return fromEye_ * dvec4(point - eye_, 1); }
  /// The ray through a screen point. Its parameter is the depth along `forward`.
  Ray ray(double x, double y) const;

  double depth(double nearness) const { return orthographic_ ? near_ + (1 - nearness) * range_ : near_ / nearness; }
  double nearness(double depth) const { return orthographic_ ? 1 - (depth - near_) / range_ : near_ / depth; }
  /// Two nearness values, as floats, that are this many representable steps apart or fewer count as one plane.
  int coplanarSteps() const { return orthographic_ ? 16 : 256; }

  /// The samples that a box may cover.
  Rect cover(const Box& box) const;
  /// The part of a world polygon beyond the near plane and within `margin` samples of the screen, as (x, y, nearness).
  Polygon clipAndProject(const Polygon& polygon, double margin = 1) const;
  /// Cuts homogeneous screen points to the near plane and to `margin` samples around the screen.
  void clip(Rings<dvec4>& polygon, double margin, Rings<dvec4>& scratch) const;

 private:
  int width_ = 0, height_ = 0;
  bool orthographic_ = false;
  dvec3 eye_{0}, right_{0}, down_{0}, forward_{0};
  double sampleSize_ = 1, near_ = 1, range_ = 1;
  dmat4 fromEye_{1};
};

}  // namespace scancast
