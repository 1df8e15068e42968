#include "core/visibility/sbuffer/mesh_projection.hpp"

#include <cmath>
#include <glm/gtc/matrix_access.hpp>
#include <glm/matrix.hpp>

namespace scancast {

namespace {

constexpr dvec4 kNoSection(0, 0, 0, -1);

/// The least value of a linear function in a box.
double leastIn(const Box& box, const dvec4& function) {
  const dvec3 least = glm::min(box.low * dvec3(function), box.high * dvec3(function));
  return least.x + least.y + least.z + function.w;
}

/// Whether no line of sight starts within an instance, at the near plane or at the section plane.
bool isSeenFromOutside(const MeshProjection& projection, const Instance& instance, const Camera& camera) {
  const Box& box = instance.mesh->bounds;
  if (projection.section != kNoSection && leastIn(box, -projection.section) < 0) return false;
  if (leastIn(box, glm::row(projection.toScreen, 3) - glm::row(projection.toScreen, 2)) > 0) return true;
  if (camera.orthographic()) return false;
  const Box world = instance.bounds();
  const double nearPlaneReach = camera.nearDepth() * (1 + camera.sampleSize() * (camera.width() + camera.height()));
  return glm::distance(glm::clamp(camera.eye(), world.low, world.high), camera.eye()) > nearPlaneReach;
}

}  // namespace

MeshProjection::MeshProjection(const Sweep& sweep, const dmat4& toWorld)
    : toScreen(sweep.camera.toScreen(toWorld)), section(sweep.section ? *sweep.section * toWorld : kNoSection) {
  for (int column = 0; column < 4; ++column) toScreen[column] += dvec4(kNudgeX, kNudgeY, 0, 0) * toScreen[column].w;
  projection = {glm::mat4(toScreen), vec4(section)};
}

PlacedMesh::PlacedMesh(const Sweep& sweep, const Layer& layer, uint32_t index)
    : MeshProjection(sweep, layer.group->instances()[index].toWorld), firstSurface(layer.surface(index, 0)) {
  const Instance& instance = layer.group->instances()[index];
  const Material& material = *instance.material;
  mesh = instance.mesh.get();
  opaque = sweep.transparency == Transparency::None || (sweep.transparency != Transparency::All && material.opaque());
  representatives = sweep.representatives;
  if (instance.object == kManyObjects && layer.hidesAny()) hiding = &layer;
  // With y running down, a face that is seen from behind has a positive area.
  const float backSide = instance.mirrored() ? -1 : 1;
  droppedSide = material.twoSided || sweep.backFaces ? 0 : backSide;
  droppedSolidSide = opaque && isSeenFromOutside(*this, instance, sweep.camera) ? backSide : droppedSide;
}

double largestScale(const dmat4& toWorld) {
  const dmat3 axes(toWorld);
  return std::sqrt(std::max({glm::dot(axes[0], axes[0]), glm::dot(axes[1], axes[1]), glm::dot(axes[2], axes[2])}));
}

Unprojection unprojectionOf(const MeshProjection& projection) {
  const glm::mat4 rows(glm::transpose(glm::inverse(projection.toScreen)));
  if (!std::isfinite(glm::dot(rows[0] + rows[1] + rows[2] + rows[3], vec4(1)))) return {};
  return {{rows[0], rows[1], rows[2]}, {rows[3].z, rows[3].w}};
}

}  // namespace scancast
