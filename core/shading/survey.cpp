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
  constexpr int kPlaces = 160;
  const dvec3 up = glm::normalize(model.environment().up);
  const dvec3 suns[] = {glm::normalize(compass(up, 57) + 0.9 * up), glm::normalize(compass(up, -57) + 0.9 * up)};
  const Box focus = focusOf(model);
  float reflectances = 0.5F, hits = 1;
  const auto look = [&](const dvec3& from, const dvec3& way) {
    const std::optional<Hit> hit = castRay(model, {.ray = {from, way}, .opaqueOnly = true, .backFaces = true});
    if (hit) reflectances += reflectanceOf(*model.face(hit->surface).instance->material);
    hits += hit.has_value();
    return hit;
  };
  std::minstd_rand random;  // Not seeded: every server must choose alike.
  const auto share = [&] { return static_cast<double>(random()) / std::minstd_rand::max(); };
  double reached[2] = {};
  for (int index = 0; index < kPlaces; ++index) {
    const dvec3 place = focus.low + focus.size() * dvec3{share(), share(), share()};
    const std::optional<Hit> floor = look(place, -up);
    if (!floor || !look(place, up)) continue;
    // A wide room counts for more than a passage.
    double width = focus.diagonal();
    for (const double degrees : {0, 90}) {
      const std::optional<Hit> ahead = look(place, compass(up, degrees)), behind = look(place, -compass(up, degrees));
      if (ahead && behind) width = std::min(width, ahead->distance + behind->distance);
    }
    for (int side = 0; side < 2; ++side) {
      if (!look(glm::mix(floor->point, place, 0.01), suns[side])) reached[side] += width;
    }
  }
  return {suns[reached[1] > 1.2 * reached[0]], reflectances / hits};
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
