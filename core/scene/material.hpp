// Materials and textures, as importers give them and shading reads them.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// A picture as its file holds it (JPEG, PNG, WebP, ...). Shading decodes it when it is first seen.
struct Texture {
  std::string name;
  std::span<const uint8_t> bytes;
  std::shared_ptr<const void> storage;  ///< Keeps `bytes` alive.
};

enum class Wrap : uint8_t { Repeat, Clamp, Mirror };

/// How a texture lies on a surface. After the transform, (0, 0) is the top left of the picture.
struct TextureMapping {
  vec3 uRow{1, 0, 0}, vRow{0, 1, 0};  ///< The new u and v are these times (u, v, 1).
  Wrap wrapU = Wrap::Repeat, wrapV = Wrap::Repeat;
  uint8_t uvSet = 0;     ///< 0 or 1.
  bool nearest = false;  ///< Magnify without filtering.
};

struct TextureUse : TextureMapping {
  std::shared_ptr<const Texture> texture;  ///< Null for none.
};

enum class AlphaMode : uint8_t { Opaque, Mask, Blend };

/// The numbers of a material. Colours are linear light.
struct MaterialFactors {
  vec4 baseColor{0.6F, 0.6F, 0.6F, 1};
  vec3 emission{0};
  float metalness = 0, roughness = 1;
  vec3 specular{0.04F};  ///< What the non-metal reflects head-on.
  float normalScale = 1, alphaCutoff = 0.5F;
  AlphaMode alphaMode = AlphaMode::Opaque;
  bool twoSided = true, unlit = false;
  /// Base colour and texel multiply as sRGB values, as OBJ's `Kd` does, rather than as light.
  bool multipliesAsStored = false;
};

struct Material : MaterialFactors {
  TextureUse baseColorMap, emissionMap, normalMap;
  TextureUse metalRoughnessMap;  ///< Roughness in green, metalness in blue.
  TextureUse opacityMap;         ///< Its alpha channel if it has one, else its grey level.

  bool opaque() const { return alphaMode == AlphaMode::Opaque; }
};

/// Between linear light and sRGB, both from 0 to 1.
float toLinear(float srgb);
float toSrgb(float linear);
/// 0xRRGGBB in sRGB to linear light.
vec3 linearColor(uint32_t rgb);

}  // namespace scancast
