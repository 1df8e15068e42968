// The coordinates in which all shading is done.
#pragma once

#include <glm/matrix.hpp>

#include "core/geometry/camera.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

/// Where a scene's detail is. Never empty, and never a point.
inline Box focusOf(const Scene& scene) {
  if (scene.environment().focus.diagonal() > 0) return scene.environment().focus;
  return scene.bounds().diagonal() > 0 ? scene.bounds() : Box{dvec3(-1), dvec3(1)};
}

/// The space of all shading: the eye at the origin, x right, y down, z forward, and the diagonal of the scene's focus
/// as the unit. Floats are exact enough in it, and no light depends on where a model lies or how large it is.
///
/// A sample at (x, y) sees the points (x z, y z, z) in perspective and (x, y, z) in an orthographic view.
struct ViewSpace {
  dmat3 rotation{1};  ///< From world directions.
  dvec3 eye{0};
  double unit = 1;  ///< In world units.
  bool orthographic = false;
  float pixel = 1;  ///< The distance in x or y from a pixel to the next.
  vec2 centre{0};   ///< Of the picture, in pixels.

  ViewSpace(const Camera& camera, const Box& focus)
      : rotation(glm::transpose(dmat3(camera.right(), camera.down(), camera.forward()))),
        eye(camera.eye()),
        unit(focus.diagonal()),
        orthographic(camera.orthographic()),
        pixel(static_cast<float>(camera.sampleSize() / (orthographic ? unit : 1))),
        centre(camera.width() / 2.0, camera.height() / 2.0) {}

  dvec3 point(const dvec3& world) const { return rotation * (world - eye) / unit; }
  vec3 direction(const dvec3& world) const { return glm::normalize(rotation * world); }
  float x(float inPixels) const { return (inPixels - centre.x) * pixel; }
  float y(float inPixels) const { return (inPixels - centre.y) * pixel; }
};

}  // namespace scancast
