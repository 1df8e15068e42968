#include "core/shading/lighting/lighting.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/compass.hpp"
#include "core/shading/lighting/light_estimate.hpp"

namespace scancast {
namespace {

Lamp placeLamp(const Light& light, const ViewSpace& space, float exposure) {
  Lamp lamp{space.point(light.position), vec3(0), light.color * exposure, 0, 0, 1};
  if (light.range > 0) lamp.inverseRangeSquared = static_cast<float>(std::pow(space.unit / light.range, 2));
  if (light.kind == Light::Kind::Spot) {
    lamp.axis = space.direction(light.direction);
    lamp.coneScale = 1 / std::max(1e-3F, std::cos(light.innerCone) - std::cos(light.outerCone));
    lamp.coneOffset = -std::cos(light.outerCone) * lamp.coneScale;
  }
  return lamp;
}

/// Exporters disagree about intensities by factors of thousands, so only their ratios count: the brightest lamp gives
/// full light at a fixed share of the model's size, or of its range.
std::vector<Lamp> chooseLamps(const Environment& environment, const ViewSpace& space) {
  constexpr float kFar = 1000;
  const Light *sun = modelSun(environment), *brightest = nullptr;
  for (const Light& light : environment.lights) {
    if (light.kind == Light::Kind::Directional) continue;
    if (brightness(light.color) > (brightest ? brightness(brightest->color) : 0)) brightest = &light;
  }
  std::vector<Lamp> lamps;
  for (const Light& light : environment.lights) {
    if (&light == sun || brightness(light.color) <= 0) continue;
    if (light.kind == Light::Kind::Directional) {
      const vec3 colour = light.color * (0.5F * kFar * kFar / brightness(sun->color));
      lamps.push_back({space.direction(-light.direction) * kFar, vec3(0), colour, 0, 0, 1});
    } else {
      const double reach = brightest->range > 0 ? std::min(0.3 * brightest->range / space.unit, 0.3) : 0.1;
      lamps.push_back(placeLamp(light, space, static_cast<float>(reach * reach) / brightness(brightest->color)));
    }
  }
  const auto atEye = [](const Lamp& lamp) {
    return brightness(lamp.colour) / (glm::dot(lamp.position, lamp.position) + 1e-6F);
  };
  std::stable_sort(lamps.begin(), lamps.end(), [&](const Lamp& a, const Lamp& b) { return atEye(a) > atEye(b); });
  lamps.resize(std::min(lamps.size(), Lighting::kMostLamps));
  return lamps;
}

}  // namespace

float brightness(const vec3& colour) {
  return std::max({colour.x, colour.y, colour.z});
}

const Light* modelSun(const Environment& environment) {
  const Light* sun = nullptr;
  for (const Light& light : environment.lights) {
    if (light.kind == Light::Kind::Directional && brightness(light.color) > (sun ? brightness(sun->color) : 0)) {
      sun = &light;
    }
  }
  return sun;
}

dvec3 sunDirection(const Scene& scene, const View& view) {
  if (view.sun) return glm::normalize(*view.sun);
  if (const Light* sun = modelSun(scene.environment())) return glm::normalize(-sun->direction);
  return lightEstimateOf(scene).sun;
}

Lighting::Lighting(const Scene& scene, const View& view, const ViewSpace& space)
    : up(space.direction(scene.environment().up)),
      sun(space.direction(sunDirection(scene, view))),
      sunColour(0.85F, 0.76F, 0.60F),
      ambient(0.68F, 0.67F, 0.66F),
      headlight(0.50F),
      headlightFading(4),
      zenith(linearColor(0x5B93D8)),
      horizon(linearColor(0xDCE8F2)),
      ground(linearColor(0x98A5B3)),
      lamps(chooseLamps(scene.environment(), space)) {
  const Box focus = focusOf(scene);
  headlightStart =
      static_cast<float>(glm::distance(space.eye, glm::clamp(space.eye, focus.low, focus.high)) / space.unit);
  // Like an eye, the picture adapts: shade is brighter in a dark model, and from within than from afar.
  const float exposure = std::clamp(std::pow(0.5F / lightEstimateOf(scene).reflectance, 0.7F), 0.72F, 1.1F);
  const float afar = std::min(headlightStart / 0.15F, 1.0F), adaptation = exposure * glm::mix(1.0F, 0.42F, afar);
  ambient *= adaptation;
  headlight *= adaptation * glm::mix(1.0F, 0.6F, afar);
  // A room is lit from its front. Outside, the sky is, and the top, front and side of a box must differ with the sun.
  const auto side = [&](double degrees) {
    return space.direction(compass(glm::normalize(scene.environment().up), degrees));
  };
  const glm::mat3 within =
      glm::outerProduct(vec3(0.07F, 0.09F, 0.14F), up) + glm::outerProduct(vec3(0.20F, 0.165F, 0.11F), side(28));
  const glm::mat3 outside = glm::outerProduct(vec3(0.28F, 0.3F, 0.34F), up) + glm::outerProduct(vec3(0.1F), side(150));
  byNormal = within * (1 - afar) + outside * (afar * exposure);
  if (const Light* own = modelSun(scene.environment())) sunColour = own->color * (0.8F / brightness(own->color));
  sunColour *= glm::mix(1.15F, 0.9F * exposure, afar);
  if (!lamps.empty()) {
    ambient *= 0.85F;
    headlight *= 0.7F;
  }
  if (view.shadows != false) {
    studio = lightEstimateOf(scene).studio;
    ground = linearColor(studio ? 0xD6D8DB : 0xB1B4AE);
    if (studio) zenith = linearColor(0xB9BFC7);
    if (studio) horizon = linearColor(0xECEEF0);
  }
  const auto stops = static_cast<float>(std::exp2(view.exposure));
  for (vec3* colour : {&sunColour, &ambient, &zenith, &horizon, &ground}) *colour *= stops;
  for (Lamp& lamp : lamps) lamp.colour *= stops;
  byNormal *= stops;
  headlight *= stops;
}

}  // namespace scancast
