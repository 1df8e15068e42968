#include "core/shading/survey.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "core/scene/ray_cast.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {
namespace {

float reflectanceOf(const Material& material) {
  return glm::dot(vec3(material.baseColor), vec3(0.25F, 0.65F, 0.1F)) * (material.baseColorMap.texture ? 0.8F : 1);
}

Survey makeSurvey(const Scene& model) {
  constexpr int kPlaces = 256;
  const dvec3 up = glm::normalize(model.environment().up);
  const dvec3 suns[] = {glm::normalize(compass(up, 57) + 0.9 * up), glm::normalize(compass(up, -57) + 0.9 * up)};
  const dmat3 scatter = dmat3(compass(up, 0), compass(up, 90), up) * (focusOf(model).diagonal() / 50);
  float reflectances = 0.5F, hits = 1;
  const auto look = [&](const dvec3& from, const dvec3& way) {
    const std::optional<Hit> hit = castRay(model, {.ray = {from, way}, .opaqueOnly = true, .backFaces = true});
    if (hit) reflectances += reflectanceOf(*model.face(hit->surface).instance->material);
    hits += hit.has_value();
    return hit;
  };
  std::minstd_rand random;  // Not seeded: every server must choose alike.
  const auto share = [&] { return static_cast<double>(random()) / std::minstd_rand::max(); };
  const Layer& layer = model.layers()[0];
  int reached[2] = {};
  for (int index = 0; index < kPlaces && layer.group->clusterCount() > 0; ++index) {
    // Places are taken near clusters, so that they crowd where the detail is.
    const auto cluster = static_cast<uint32_t>(uint64_t{layer.group->clusterCount()} * index / kPlaces);
    const Face face = model.face((layer.firstCluster + cluster) << kClusterFaceBits);
    const dvec3 place = face.worldPosition(face.basis()[0]) + scatter * (dvec3{share(), share(), share()} - 0.5);
    const std::optional<Hit> floor = look(place, -up);
    if (!floor || !look(place, up)) continue;
    for (int side = 0; side < 2; ++side) reached[side] += !look(glm::mix(floor->point, place, 0.01), suns[side]);
  }
  return {suns[reached[1] > 1.5 * reached[0] + 4], reflectances / hits};
}

}  // namespace

const Survey& surveyOf(const Scene& scene) {
  const std::shared_ptr<const Group>& model = scene.layers()[0].group;
  return model->derived().get<Survey>([&] { return makeSurvey(Scene(model, scene.environment())); });
}

dvec3 compass(const dvec3& up, double degrees) {
  const dvec3 axis = std::abs(up.x) < 0.9 ? dvec3(1, 0, 0) : dvec3(0, 1, 0);
  const dvec3 front = glm::normalize(glm::cross(axis, up)), right = glm::cross(up, front);
  const double angle = degrees * std::numbers::pi / 180;
  return front * std::cos(angle) + right * std::sin(angle);
}

}  // namespace scancast
