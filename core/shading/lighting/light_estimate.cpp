#include "core/shading/lighting/light_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "core/geometry/compass.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {
namespace {

float reflectanceOf(const Material& material) {
  return std::max({material.baseColor.x, material.baseColor.y, material.baseColor.z}) *
         (material.baseColorMap.texture ? 0.8F : 1);
}

/// Places near clusters, so that they crowd where the detail is. The half of them that lie nearest to their middle.
std::vector<dvec3> choosePlaces(const Scene& model, const dvec3& up) {
  constexpr uint64_t kCandidates = 512;
  const dmat3 scatter = dmat3(compass(up, 0), compass(up, 90), up) * (focusOf(model).diagonal() / 50);
  std::minstd_rand random;  // Not seeded: every server must choose alike.
  const auto offset = [&] { return static_cast<double>(random()) / std::minstd_rand::max() - 0.5; };
  const Layer& layer = model.layers()[0];
  std::vector<dvec3> places;
  dvec3 middle(0);
  for (uint64_t index = 0; index < kCandidates && layer.group->clusterCount() > 0; ++index) {
    const Face face =
        model.face((layer.firstCluster + layer.group->clusterCount() * index / kCandidates) << kClusterFaceBits);
    places.push_back(face.worldPosition(face.basis()[0]) + scatter * dvec3{offset(), offset(), offset()});
    middle += places.back() / double{kCandidates};
  }
  std::ranges::sort(places, {}, [&](const dvec3& place) { return glm::distance(place, middle); });
  places.resize(places.size() / 2);
  return places;
}

/// Tries places spread evenly through the focus for a level floor and ceiling.
double findRoomHeight(const Scene& model, const dvec3& up) {
  constexpr size_t kTries = 128;
  const Box focus = focusOf(model);
  std::vector<double> heights;
  for (size_t index = 1; index <= kTries; ++index) {
    const dvec3 share = glm::fract(0.5 + dvec3(0.8191725, 0.6710436, 0.5497005) * static_cast<double>(index));
    const dvec3 place = focus.low + focus.size() * share;
    const auto floor = castRay(model, {.ray = {place, -up}, .backFaces = true});
    if (!floor || glm::dot(floor->normal, up) < 0.99) continue;
    const auto ceiling = castRay(model, {.ray = {place, up}, .backFaces = true});
    if (ceiling) heights.push_back(floor->distance + ceiling->distance);
  }
  if (heights.size() < kTries / 8) return 0;
  std::ranges::sort(heights);
  return heights[heights.size() / 2];
}

void judgeSize(const Scene& model, const dvec3& up, LightEstimate& estimate) {
  const Box focus = focusOf(model);
  const double room = findRoomHeight(model, up);
  if (const std::optional<double> unit = model.environment().unit) {
    estimate.metre = 1 / *unit;
    estimate.roomHeight = room * *unit > 1.5 ? room : 0;
    estimate.studio = estimate.roomHeight == 0 && focus.diagonal() * *unit < 12;
  } else {
    estimate.roomHeight = room;
    estimate.studio = room == 0 && glm::dot(focus.size(), glm::abs(up)) > 0.15 * focus.diagonal();
    if (room > 0 && (room < 2 || room > 20)) estimate.metre = room / 3;
    if (estimate.studio) estimate.metre = focus.diagonal();
  }
}

LightEstimate estimateLight(const Scene& model) {
  const dvec3 up = glm::normalize(model.environment().up);
  const dvec3 sides[] = {compass(up, 60), compass(up, -60)};
  float reflectances = 0.5F, hits = 1;
  const auto meets = [&](const dvec3& from, const dvec3& way) {
    const std::optional<Hit> hit = castRay(model, {.ray = {from, way}, .opaqueOnly = true, .backFaces = true});
    if (hit) reflectances += reflectanceOf(*model.face(hit->surface).instance->material);
    hits += hit.has_value();
    return hit;
  };
  int reached[2] = {};
  for (const dvec3& place : choosePlaces(model, up)) {
    const std::optional<Hit> floor = meets(place, -up);
    if (!floor || !meets(place, up)) continue;
    // These rays are lower than the sun, to find windows from deep within a room.
    for (int side = 0; side < 2; ++side)
      reached[side] += !meets(glm::mix(floor->point, place, 0.01), sides[side] + 0.5 * up);
  }
  LightEstimate estimate{glm::normalize(sides[reached[1] > 2 * reached[0] + 2] + 0.9 * up), reflectances / hits};
  judgeSize(model, up, estimate);
  return estimate;
}

}  // namespace

const LightEstimate& lightEstimateOf(const Scene& scene) {
  const std::shared_ptr<const Group>& model = scene.layers()[0].group;
  return model->derived().get<LightEstimate>([&] { return estimateLight(Scene(model, scene.environment())); });
}

}  // namespace scancast
