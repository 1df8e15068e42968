// Turns the colours, pictures and Phong materials of files into `Material` and `Texture`.
#pragma once

#include <optional>

#include "core/scene/material.hpp"

namespace scancast::importing {

struct PictureHeader {
  int width = 0, height = 0;
};

std::shared_ptr<const Texture> makeTexture(std::string name, std::string bytes);
/// Empty if the picture is of no format that shading decodes.
std::optional<PictureHeader> readPictureHeader(const Texture& texture);

vec3 linearFromSrgb(const vec3& srgb);
Material coloredMaterial(uint32_t rgb, float roughness = 1);

/// The look of a surface as OBJ, FBX, Collada and 3DS give it. Colours are sRGB.
struct PhongMaterial {
  std::optional<vec3> diffuse;
  vec3 specular{0.5F}, emission{0};
  float exponent = 0, opacity = 1, metalness = 0;
  std::optional<float> roughness;  ///< Overrides `exponent`.
  TextureUse diffuseMap, emissionMap, normalMap, opacityMap;
};

Material toMaterial(const PhongMaterial& phong);

/// A mapping for formats whose v runs upwards. Their readers store 1 - v.
TextureMapping upwardMapping(const vec2& scale, const vec2& offset);

}  // namespace scancast::importing
