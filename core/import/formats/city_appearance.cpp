#include "core/import/formats/city_appearance.hpp"

#include "core/import/materials.hpp"

namespace scancast::importing {

std::optional<uint32_t> cityColor(const std::string& type) {
  static const std::map<std::string, uint32_t> kColors{{"RoofSurface", 0xB9553F},
                                                       {"WallSurface", 0xE6DFD0},
                                                       {"GroundSurface", 0x77736C},
                                                       {"ClosureSurface", 0xC5CCD2},
                                                       {"OuterCeilingSurface", 0xCFC8BA},
                                                       {"OuterFloorSurface", 0xA8A195},
                                                       {"Window", 0x6FA5C9},
                                                       {"Door", 0x7A5233},
                                                       {"InteriorWallSurface", 0xF0EBE0},
                                                       {"CeilingSurface", 0xF5F3EE},
                                                       {"FloorSurface", 0xB89B72},
                                                       {"WaterSurface", 0x4C8FC4},
                                                       {"WaterGroundSurface", 0x6B6650},
                                                       {"WaterClosureSurface", 0x7FB0D6},
                                                       {"TrafficArea", 0x66686C},
                                                       {"AuxiliaryTrafficArea", 0x8FA070},
                                                       {"TransportationMarking", 0xF2F2F2},
                                                       {"WaterBody", 0x4C8FC4},
                                                       {"Waterway", 0x4C8FC4},
                                                       {"PlantCover", 0x6E9E4F},
                                                       {"SolitaryVegetationObject", 0x4A7F3A},
                                                       {"LandUse", 0xC9C58F},
                                                       {"TINRelief", 0xA9B382},
                                                       {"Road", 0x66686C},
                                                       {"Railway", 0x574D47},
                                                       {"TransportSquare", 0x94928C},
                                                       {"Bridge", 0xA59E94},
                                                       {"BridgePart", 0xA59E94},
                                                       {"Tunnel", 0x7D7872},
                                                       {"TunnelPart", 0x7D7872},
                                                       {"CityFurniture", 0x5C6F7B}};
  const auto known = kColors.find(type);
  return known == kColors.end() ? std::nullopt : std::optional(known->second);
}

const Json& CityAppearance::indicesOf(const Json& geometry, const std::string& kind) const {
  const Json& themes = member(geometry, kind);
  if (themes.empty()) return themes;
  const std::string usual = source_.value("default-theme-" + kind, "");
  const Json& theme = themes.contains(usual) ? themes[usual] : themes.front();
  return member(theme, theme.contains("value") ? "value" : "values");
}

uint32_t CityAppearance::colored(uint32_t rgb) {
  const auto [known, isNew] = plain_.try_emplace(rgb);
  if (isNew) known->second = context_.addMaterial(coloredMaterial(rgb));
  return known->second;
}

uint32_t CityAppearance::material(const Json& index) {
  const auto [known, isNew] = materials_.try_emplace(natural(index));
  if (!isNew) return known->second;
  const Json& source = entryOf(member(source_, "materials"), index, "materials");
  PhongMaterial phong;
  phong.diffuse = vectorOf(source, "diffuseColor", vec3(0.8F));
  phong.emission = vectorOf(source, "emissiveColor", vec3(0));
  phong.specular = vectorOf(source, "specularColor", vec3(0.5F));
  phong.exponent = 128 * source.value("shininess", 0.0F);
  phong.opacity = std::max(1 - source.value("transparency", 0.0F), 0.15F);
  return known->second = context_.addMaterial(toMaterial(phong));
}

std::optional<uint32_t> CityAppearance::textured(const Json& index) {
  const auto [known, isNew] = textures_.try_emplace(natural(index));
  if (!isNew) return known->second;
  const Json& source = entryOf(member(source_, "textures"), index, "textures");
  PhongMaterial phong;
  phong.diffuseMap.texture = context_.loadTexture(source.value("image", ""), context_.folder());
  const std::string wrap = source.value("wrapMode", "wrap");
  phong.diffuseMap.wrapU = phong.diffuseMap.wrapV = wrap == "wrap"     ? Wrap::Repeat
                                                    : wrap == "mirror" ? Wrap::Mirror
                                                                       : Wrap::Clamp;
  if (phong.diffuseMap.texture) known->second = context_.addMaterial(toMaterial(phong));
  return known->second;
}

vec2 CityAppearance::uv(const Json& index) const {
  const Json& place = entryOf(member(source_, "vertices-texture"), index, "texture coordinates");
  return {place.at(0).get<float>(), 1 - place.at(1).get<float>()};
}

}  // namespace scancast::importing
