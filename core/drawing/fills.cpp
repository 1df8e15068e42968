#include "core/drawing/fills.hpp"

#include <bit>
#include <map>

#include "core/drawing/slant.hpp"
#include "core/shading/textures/textures.hpp"
#include "core/visibility/list_priority/depth_order.hpp"

namespace scancast {
namespace {

constexpr uint32_t kCutColor = 0xF2F2F2;

ScreenPolygons visibleFacets(const Visibility& visibility) {
  std::vector<bool> shows(visibility.facets.size());
  for (const VisibleEdge& edge : visibility.visible.edges) {
    if (edge.left != kNoFacet) shows[edge.left] = true;
  }
  ScreenPolygons polygons;
  for (size_t index = 0; index < shows.size(); ++index) {
    const Facet facet = visibility.facets[index];
    if (shows[index]) polygons.add(facet.corners, {}, facet.plane, facet.surface);
  }
  return polygons;
}

class Palette {
 public:
  Palette(const dvec3& sun, Budget& steps) : sun_(sun), steps_(steps) {}

  uint32_t shade(const Face& face, const dvec3& normal) {
    const Material& material = *face.instance->material;
    // Light wraps round, so that faces that are turned away from it still differ.
    const auto wrapped = static_cast<float>(1 + glm::dot(normal, sun_)) / 2;
    const vec3 glow = material.emission * meanOf(material.emissionMap);
    const vec3 light = baseColorOf(face) * (material.unlit ? 1 : 0.3F + 0.8F * wrapped) + glow;
    uint32_t color = 0;
    for (int channel = 0; channel < 3; ++channel) {
      color = color << 8 | std::lround(255 * toSrgb(std::clamp(light[channel], 0.0F, 1.0F)));
    }
    return color;
  }

 private:
  static vec3 linearOf(const std::array<uint8_t, 4>& rgba) {
    return linearColor(rgba[0] << 16 | rgba[1] << 8 | rgba[2]);
  }

  vec3 baseColorOf(const Face& face) {
    const vec3 color = vec3(face.instance->material->baseColor) * meanOf(face.instance->material->baseColorMap);
    if (face.mesh().colors.empty()) return color;
    vec3 sum(0);
    for (const uint32_t vertex : face.basis()) sum += linearOf(face.mesh().colors[vertex]);
    return color * sum / 3.0F;
  }

  vec3 meanOf(const TextureUse& use) {
    if (!use.texture) return vec3(1);
    const auto [mean, isNew] = means_.try_emplace(use.texture.get());
    if (isNew) {
      HeldTexture held;
      held.hold(use.texture, Averaging::AsLight);
      const auto last = held.map().whole().lastLevel();
      held.require(last, nullptr);
      steps_.spend(use.texture->bytes.size());
      mean->second = linearOf(std::bit_cast<std::array<uint8_t, 4>>(*held.map().texels(last)));
    }
    return mean->second;
  }

  dvec3 sun_;
  Budget& steps_;
  std::map<const Texture*, vec3> means_;
};

}  // namespace

Fills fillFaces(const Visibility& visibility, const dvec3& sun, Budget& steps) {
  const Camera& camera = visibility.sweep.camera;
  Fills fills{sortByDepth(visibleFacets(visibility), camera.coplanarSteps(), steps)};
  Palette palette(sun, steps);
  for (const ScreenPolygon& polygon : fills.polygons) {
    steps.spend(20);
    if (polygon.surface == kCutSurface) {
      fills.colors.push_back(kCutColor);
    } else {
      const Face face = visibility.sweep.scene->face(polygon.surface);
      fills.colors.push_back(palette.shade(face, visibleNormal(camera, polygon.plane)));
    }
  }
  return fills;
}

}  // namespace scancast
