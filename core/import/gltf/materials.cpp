#include "core/import/gltf/materials.hpp"

#include <bit>
#include <glm/exponential.hpp>

#include "core/import/files/text.hpp"
#include "core/import/textures.hpp"

namespace scancast::importing {
namespace {

Wrap gltfWrap(uint64_t mode) {
  constexpr uint64_t kClampToEdge = 33071, kMirroredRepeat = 33648;
  return mode == kClampToEdge ? Wrap::Clamp : mode == kMirroredRepeat ? Wrap::Mirror : Wrap::Repeat;
}

void readTextureTransform(const Json& transform, TextureMapping& mapping) {
  const vec2 offset = vectorOf(transform, "offset", vec2(0)), scale = vectorOf(transform, "scale", vec2(1));
  const float angle = transform.value("rotation", 0.0), cosine = std::cos(angle), sine = std::sin(angle);
  mapping.uRow = {cosine * scale.x, sine * scale.y, offset.x};
  mapping.vRow = {-sine * scale.x, cosine * scale.y, offset.y};
}

vec3 reflectance(const Json& source) {
  const float index = extension(source, "KHR_materials_ior").value("ior", 1.5), root = (index - 1) / (index + 1);
  const Json& specular = extension(source, "KHR_materials_specular");
  const float strength = specular.value("specularFactor", 1.0);
  return root * root * strength * vectorOf(specular, "specularColorFactor", vec3(1));
}

void readCoverage(const Json& source, Material& material) {
  const std::string mode = source.value("alphaMode", "OPAQUE");
  material.alphaMode = mode == "BLEND" ? AlphaMode::Blend : mode == "MASK" ? AlphaMode::Mask : AlphaMode::Opaque;
  material.alphaCutoff = source.value("alphaCutoff", 0.5);
}

/// How much of what lies behind it glass of this colour lets through. The rest shows the glass itself.
float clarityOf(const vec3& tint) {
  const float luminance = glm::dot(tint, vec3(0.2126F, 0.7152F, 0.0722F));
  return 0.8F * (luminance + std::max({tint.r, tint.g, tint.b})) / 2;
}

/// A map whose alpha is the opacity, from one whose red is the transmission.
std::shared_ptr<const Texture> opacityFrom(const Texture& transmission, float clarity) {
  Image image = decodeImage(transmission.bytes);
  for (uint32_t& pixel : image.pixels) {
    const auto red = static_cast<float>(std::bit_cast<std::array<uint8_t, 4>>(pixel)[0]);
    const auto alpha = static_cast<uint8_t>(std::lround(255 - red * clarity));
    pixel = std::bit_cast<uint32_t>(std::array<uint8_t, 4>{255, 255, 255, alpha});
  }
  return encodedTexture(transmission.name, image, false);
}

}  // namespace

const GltfMaterials::Use& GltfMaterials::of(const Json& primitive) {
  const auto [known, isNew] = uses_.try_emplace(natural(primitive, "material", kUnused));
  if (isNew) {
    const Json none = Json::object();
    const Json& source = known->first == kUnused ? none : document_.entry("materials", primitive["material"]);
    known->second.index = context_.addMaterial(read(source, known->second));
  }
  return known->second;
}

Material GltfMaterials::read(const Json& source, Use& use) {
  Material material;
  if (const Json& glossy = extension(source, "KHR_materials_pbrSpecularGlossiness"); !glossy.empty()) {
    // The factors only scale a map of specular colour and gloss, which is not read.
    const bool mapped = glossy.contains("specularGlossinessTexture");
    material.baseColor = vectorOf(glossy, "diffuseFactor", vec4(1));
    material.baseColorMap = readMap(member(glossy, "diffuseTexture"), use);
    material.roughness = mapped ? 0.6 : 1 - glossy.value("glossinessFactor", 1.0);
    if (!mapped) material.specular = vectorOf(glossy, "specularFactor", vec3(1));
  } else {
    const Json& metallic = member(source, "pbrMetallicRoughness");
    material.baseColor = vectorOf(metallic, "baseColorFactor", vec4(1));
    material.baseColorMap = readMap(member(metallic, "baseColorTexture"), use);
    material.metalness = metallic.value("metallicFactor", 1.0);
    material.roughness = metallic.value("roughnessFactor", 1.0);
    material.metalRoughnessMap = readMap(member(metallic, "metallicRoughnessTexture"), use);
    material.specular = reflectance(source);
  }
  const float strength = extension(source, "KHR_materials_emissive_strength").value("emissiveStrength", 1.0);
  material.emission = vectorOf(source, "emissiveFactor", vec3(0)) * strength;
  material.emissionMap = readMap(member(source, "emissiveTexture"), use);
  if (source.contains("emissiveTexture") && !material.emissionMap.texture) material.emission = vec3(0);
  material.normalMap = readMap(member(source, "normalTexture"), use);
  material.normalScale = member(source, "normalTexture").value("scale", 1.0);
  material.twoSided = source.value("doubleSided", false);
  material.unlit = member(source, "extensions").contains("KHR_materials_unlit");
  readCoverage(source, material);
  readTransmission(source, material, use);
  return material;
}

// Light is not refracted, so glass is blended.
void GltfMaterials::readTransmission(const Json& source, Material& material, Use& use) {
  const Json& transmission = extension(source, "KHR_materials_transmission");
  const float share = transmission.value("transmissionFactor", 0.0F);
  if (share <= 0 || (material.metalness >= 1 && !material.metalRoughnessMap.texture)) return;
  if (const Json& volume = extension(source, "KHR_materials_volume"); volume.contains("attenuationDistance")) {
    const float depth = volume.value("thicknessFactor", 0.0F) / volume.value("attenuationDistance", 1.0F);
    const vec3 kept = glm::pow(vectorOf(volume, "attenuationColor", vec3(1)), vec3(std::clamp(depth, 1e-6F, 1.0F)));
    material.baseColor *= vec4(kept, 1);
  }
  const float clarity = std::clamp(share * clarityOf(material.baseColor), 0.0F, 1.0F);
  if (material.opaque()) material.baseColor.a = 1;
  material.alphaMode = AlphaMode::Blend;
  material.opacityMap = readMap(member(transmission, "transmissionTexture"), use);
  std::shared_ptr<const Texture>& map = material.opacityMap.texture;
  try {
    if (map) map = opacityFrom(*map, clarity);
  } catch (const Error& error) {
    context_.warn(fmt::format("the texture \"{}\" is left out: {}", map->name, error.what()));
    map.reset();
  }
  if (!map) material.baseColor.a *= 1 - clarity;
}

TextureUse GltfMaterials::readMap(const Json& reference, Use& use) {
  if (!reference.contains("index")) return {};
  const Json& texture = document_.entry("textures", reference["index"]);
  const Json& webp = extension(texture, "EXT_texture_webp");
  const Json& picture = texture.contains("source") ? texture
                        : webp.contains("source")  ? webp
                                                   : extension(texture, "KHR_texture_basisu");
  if (!picture.contains("source")) {
    context_.warn(fmt::format("texture {} has no picture in a supported format", natural(reference["index"])));
    return {};
  }
  const Json& transform = extension(reference, "KHR_texture_transform");
  const uint64_t set = natural(transform, "texCoord", natural(reference, "texCoord", 0));
  const auto slot = std::ranges::find_if(use.uvSets, [set](uint64_t held) { return held == set || held == kUnused; });
  if (slot == use.uvSets.end()) {
    context_.warn("a material uses more than two sets of texture coordinates; the maps on further sets are left out");
    return {};
  }
  *slot = set;

  TextureUse map;
  map.texture = image(picture["source"]);
  map.uvSet = slot - use.uvSets.begin();
  readTextureTransform(transform, map);
  if (texture.contains("sampler")) {
    constexpr uint64_t kNearest = 9728;
    const Json& sampler = document_.entry("samplers", texture["sampler"]);
    map.wrapU = gltfWrap(natural(sampler, "wrapS", 0));
    map.wrapV = gltfWrap(natural(sampler, "wrapT", 0));
    map.nearest = natural(sampler, "magFilter", 0) == kNearest;
  }
  return map;
}

std::shared_ptr<const Texture> GltfMaterials::image(const Json& index) {
  const Json& source = document_.entry("images", index);
  const uint64_t number = natural(index);
  const std::string uri = source.value("uri", ""), name = source.value("name", fmt::format("image {}", number));
  if (source.contains("bufferView")) return context_.embedTexture(number, name, document_.view(source["bufferView"]));
  if (uri.starts_with("data:")) return context_.embedTexture(number, name, decodeDataUri(uri));
  const bool isLiteral = context_.find(uri, context_.folder()).has_value();
  return context_.loadTexture(isLiteral ? uri : decodePercents(uri), context_.folder());
}

}  // namespace scancast::importing
