// What each style makes of a material.
#include "core/shading/materials/face_table.hpp"

namespace scancast {
namespace {

/// Above this roughness a non-metal's highlight is too faint to see.
constexpr float kMattRoughness = 0.9F;
/// A cap is darker than its solid's outside, so that the two can be told apart.
constexpr float kCapShade = 0.55F;

bool showsMaterials(Style style) {
  return style != Style::HiddenLine && style != Style::XRay;
}

void setColour(float* slots, const vec3& colour) {
  for (int channel = 0; channel < 3; ++channel) slots[channel] = colour[channel];
}

}  // namespace

MappedMaterial* FaceTable::findMapped(const Material& material) {
  const bool lit = isLit(look_->style) && !material.unlit;
  const auto use = [](const TextureUse& map, bool matters) { return map.texture && matters ? &map : nullptr; };
  const std::array<const TextureUse*, MappedMaterial::kMapCount> uses{
      use(material.baseColorMap, true), use(material.opacityMap, !material.opaque()),
      use(material.metalRoughnessMap, lit), use(material.emissionMap, lit), use(material.normalMap, lit)};
  if (uses == decltype(uses){}) return nullptr;
  MappedMaterial*& mapped = mappedByMaterial_[&material];
  if (!mapped) {
    const vec4& base = material.baseColor;
    const vec3 stored = material.multipliesAsStored ? vec3(toSrgb(base.x), toSrgb(base.y), toSrgb(base.z)) : vec3(1);
    mapped = &mapped_.emplace_back(MappedMaterial{&material, static_cast<float>(mapped_.size() + 1), stored, uses});
  }
  return mapped;
}

uint32_t FaceTable::chooseFinish(const Instance& instance, uint32_t marks, Finish& finish) {
  const Style style = look_->style;
  finish = {.instance = &instance};
  uint32_t features = kSolid;
  if (!instance.mesh->normals.empty() && style != Style::Unlit) features |= kSmooth;
  if (marks & kSelected) {
    finish.special[kTint] = kSelectionTint;
    features |= kSpecial;
  }
  if (marks & kGhost) {
    setColour(&finish.colour[kAlbedo], look_->onPaper() ? vec3(0.2F, 0.24F, 0.3F) : vec3(0.6F, 0.66F, 0.75F));
    finish.special[kAlpha] = kGhostAlpha;
    finish.special[kCutOff] = -1;
    features |= kSpecial;
  }
  if (instance.mesh->isPointCloud()) return features | kPoint | kSmooth;
  if (marks & kGhost) return features;
  if (style == Style::HiddenLine) setColour(&finish.colour[kAlbedo], *look_->background);
  if (!instance.cap) return showsMaterials(style) ? features | applyMaterial(instance, finish) : features;

  // The inside of a solid is matt and has no texture.
  const bool hatched = look_->caps == Caps::Hatched;
  const vec3 own = showsMaterials(style) ? vec3(instance.material->baseColor) : look_->background.value_or(vec3(1));
  const vec3 shaded = style == Style::HiddenLine ? glm::mix(look_->pen(), own, kCapShade) : own * kCapShade;
  setColour(&finish.colour[kAlbedo], hatched ? own : shaded);
  if (!instance.material->opaque() && showsMaterials(style)) {
    finish.special[kAlpha] = std::max(instance.material->baseColor.w, 0.5F);
    finish.special[kCutOff] = -1;
    features |= kSpecial;
  }
  if (!instance.mesh->colors.empty() && showsMaterials(style)) features |= kVertexColours;
  return hatched ? features | kHatched : features;
}

uint32_t FaceTable::applyMaterial(const Instance& instance, Finish& finish) {
  const Material& material = *instance.material;
  const Style style = look_->style;
  const bool lit = isLit(style) && !material.unlit;
  uint32_t features = 0;
  finish.mapped = findMapped(material);
  if (!(material.multipliesAsStored && material.baseColorMap.texture)) {
    setColour(&finish.colour[kAlbedo], material.baseColor);
  }
  if (finish.mapped) {
    finish.colour[kMapTag] = finish.mapped->tag;
    features |= kMapped;
    if (finish.mapped->uses[MappedMaterial::kNormal]) features |= kSmooth;
    for (const TextureUse* use : finish.mapped->uses) {
      if (use && use->uvSet == 1) features |= kSecondUvs;
      if (use && use != &material.baseColorMap) features |= kRichlyMapped;
    }
    if (glm::any(glm::greaterThan(finish.mapped->storedFactor, vec3(1.001F)))) features |= kRichlyMapped;
  }
  if (!instance.mesh->colors.empty()) features |= kVertexColours;
  if (lit && (material.roughness < kMattRoughness || material.metalness > 0 || material.metalRoughnessMap.texture)) {
    finish.gloss[kRoughness] = material.roughness;
    finish.gloss[kMetalness] = material.metalness;
    setColour(&finish.gloss[kHeadOn], material.specular);
    features |= kGlossy;
  }
  const vec3 emission = lit ? material.emission : vec3(0);
  const bool exempt = isLit(style) && material.unlit;
  if (!material.opaque() || emission != vec3(0) || exempt || (lit && material.emissionMap.texture)) {
    const float cutOff = material.alphaMode == AlphaMode::Mask ? std::max(material.alphaCutoff, 0.0F) : 0;
    finish.special[kAlpha] = material.baseColor.w;
    finish.special[kCutOff] = material.alphaMode == AlphaMode::Blend ? -1 : cutOff;
    setColour(&finish.special[kEmission], emission);
    finish.special[kUnlit] = exempt ? 1 : 0;
    features |= kSpecial;
  }
  return features;
}

}  // namespace scancast
