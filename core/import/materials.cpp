#include "core/import/materials.hpp"

#include <stb/stb_image.h>
#include <webp/decode.h>

#include <climits>
#include <cmath>

namespace scancast::importing {
namespace {

/// Cut-outs are much cheaper to draw than blended faces, and these formats do not say which a map is meant for.
AlphaMode alphaModeOf(const Texture& opacity) {
  int width = 0, height = 0, channels = 0;
  const std::unique_ptr<uint8_t, void (*)(void*)> pixels(
      stbi_load_from_memory(opacity.bytes.data(), opacity.bytes.size(), &width, &height, &channels, 2),
      stbi_image_free);
  if (!pixels) return AlphaMode::Blend;
  const size_t count = static_cast<size_t>(width) * height, channel = channels % 2 == 0;
  size_t between = 0;
  for (size_t pixel = 0; pixel < count; ++pixel) {
    const uint8_t level = pixels.get()[2 * pixel + channel];
    between += level > 16 && level < 240;
  }
  return 8 * between < count ? AlphaMode::Mask : AlphaMode::Blend;
}

}  // namespace

std::shared_ptr<const Texture> makeTexture(std::string name, std::string bytes) {
  const auto storage = std::make_shared<const std::string>(std::move(bytes));
  const std::span<const uint8_t> view(reinterpret_cast<const uint8_t*>(storage->data()), storage->size());
  return std::make_shared<const Texture>(Texture{std::move(name), view, storage});
}

std::optional<PictureHeader> readPictureHeader(const Texture& texture) {
  const std::span<const uint8_t> bytes = texture.bytes;
  if (bytes.size() > INT_MAX) return std::nullopt;
  if (WebPBitstreamFeatures webp; WebPGetFeatures(bytes.data(), bytes.size(), &webp) == VP8_STATUS_OK) {
    return PictureHeader{webp.width, webp.height};
  }
  int width = 0, height = 0, channels = 0;
  if (!stbi_info_from_memory(bytes.data(), bytes.size(), &width, &height, &channels)) return std::nullopt;
  return PictureHeader{width, height};
}

vec3 linearFromSrgb(const vec3& srgb) {
  return {toLinear(srgb.r), toLinear(srgb.g), toLinear(srgb.b)};
}

Material coloredMaterial(uint32_t rgb, float roughness) {
  Material material;
  material.baseColor = vec4(linearColor(rgb), 1);
  material.roughness = roughness;
  return material;
}

Material toMaterial(const PhongMaterial& phong) {
  Material material;
  // Maya and others write a black colour for one that a texture replaces.
  const bool textured = phong.diffuseMap.texture != nullptr;
  const vec3 diffuse =
      textured && phong.diffuse == vec3(0) ? vec3(1) : phong.diffuse.value_or(vec3(textured ? 1 : 0.8F));
  material.baseColor = vec4(linearFromSrgb(diffuse), phong.opacity);
  material.multipliesAsStored = true;
  material.emission = phong.emissionMap.texture && phong.emission == vec3(0) ? vec3(1) : linearFromSrgb(phong.emission);
  material.specular = 0.08F * glm::min(phong.specular, 1.0F);
  material.metalness = phong.metalness;
  material.roughness = phong.roughness.value_or(std::pow(2 / (std::max(phong.exponent, 0.0F) + 2), 0.25F));
  material.baseColorMap = phong.diffuseMap;
  material.emissionMap = phong.emissionMap;
  material.normalMap = phong.normalMap;

  if (const auto& opacity = phong.opacityMap.texture) {
    // The colour map's own alpha counts anyway. Named again as the opacity map, it must not count twice.
    const bool isColorMap = opacity == phong.diffuseMap.texture;
    if (!isColorMap) material.opacityMap = phong.opacityMap;
    material.alphaMode = alphaModeOf(*opacity);
  }
  if (phong.opacity < 1) material.alphaMode = AlphaMode::Blend;
  return material;
}

TextureMapping upwardMapping(const vec2& scale, const vec2& offset) {
  return {.uRow{scale.x, 0, offset.x}, .vRow{0, scale.y, 1 - scale.y - offset.y}};
}

}  // namespace scancast::importing
