#include "core/drawing/line_rule.hpp"

#include <glm/matrix.hpp>

#include "core/drawing/exposed_faces.hpp"
#include "core/drawing/slant.hpp"

namespace scancast {
namespace {

constexpr double kCreaseCosine = 0.866;  // 30 degrees.

/// A step in depth that is larger than a crack, and than what two planes that meet within a crack's width leave.
bool stepsInDepth(const Camera& camera, const NearnessPlane& a, const NearnessPlane& b, const dvec2& point) {
  const double nearness = a.at(point), fold = std::hypot(a.perX - b.perX, a.perY - b.perY);
  const double crack = kCrackWidth * (fold + 2 * nearnessPerSample(camera, nearness));
  return std::abs(nearness - b.at(point)) > 2 * (coplanarTolerance(camera.coplanarSteps()) * nearness + crack);
}

/// The normal that a face is shaded with at a point of the screen. `flat` is that of its visible side.
dvec3 shadingNormal(const Camera& camera, const Face& face, const NearnessPlane& plane, const dvec3& flat,
                    const dvec2& point) {
  if (face.mesh().normals.empty()) return flat;
  const Ray ray = camera.ray(point.x, point.y);
  const dvec3 place = ray.origin + ray.direction * camera.depth(plane.at(point));
  const std::array<uint32_t, 3> basis = face.basis();
  dvec3 sum(0);
  for (int corner = 0; corner < 3; ++corner) {
    const dvec3 opposite = glm::cross(face.worldPosition(basis[(corner + 1) % 3]) - place,
                                      face.worldPosition(basis[(corner + 2) % 3]) - place);
    sum += glm::dot(opposite, flat) * dvec3(face.mesh().normal(basis[corner]));
  }
  const dvec3 normal = glm::normalize(sum * glm::inverse(dmat3(face.instance->toWorld)));
  const double alike = glm::dot(normal, flat);
  if (!std::isfinite(alike)) return flat;
  return alike < 0 ? -normal : normal;
}

}  // namespace

bool isCap(const Side& side) {
  return side && side->surface == kCutSurface;
}

std::optional<LineKind> lineBetween(const Sweep& sweep, const Side& a, const Side& b, const dvec2& point) {
  if (isCap(a) != isCap(b)) return LineKind::Cut;
  if (!a && !b) return {};
  if (!a || !b) return LineKind::Outline;
  if (a->surface == b->surface) return {};
  const Camera& camera = sweep.camera;
  if (stepsInDepth(camera, a->plane, b->plane, point)) return LineKind::Outline;

  const Face faceA = sweep.scene->face(a->surface), faceB = sweep.scene->face(b->surface);
  if (faceA.object() != faceB.object() || faceA.instance->material != faceB.instance->material) {
    return LineKind::Crease;
  }
  const dvec3 flatA = visibleNormal(camera, a->plane), flatB = visibleNormal(camera, b->plane);
  if (glm::dot(flatA, flatB) >= kCreaseCosine) return {};
  // The facets of a coarse tube meet at an angle too, but their vertex normals say that it is round.
  const dvec3 normalA = shadingNormal(camera, faceA, a->plane, flatA, point);
  if (glm::dot(normalA, shadingNormal(camera, faceB, b->plane, flatB, point)) >= kCreaseCosine) return {};
  return LineKind::Crease;
}

}  // namespace scancast
