#include "core/import/museum/builder.hpp"

#include "core/import/materials.hpp"
#include "core/import/museum/paint.hpp"

namespace scancast::museum {
namespace {

using importing::coloredMaterial;

/// The texture repeats every `metres`.
Material textured(uint32_t tint, float roughness, std::shared_ptr<const Texture> texture, float metres) {
  Material material = coloredMaterial(tint, roughness);
  material.baseColorMap = {{.uRow{1 / metres, 0, 0}, .vRow{0, 1 / metres, 0}}, std::move(texture)};
  return material;
}

Material metal(uint32_t color) {
  Material material = coloredMaterial(color, 0.35F);
  material.metalness = 0.8F;
  return material;
}

Material glowing(uint32_t color) {
  Material material = coloredMaterial(color);
  material.emission = 0.6F * linearColor(color);
  return material;
}

Material foliage(std::shared_ptr<const Texture> texture) {
  Material material = textured(0xFFFFFF, 0.7F, std::move(texture), 1);
  material.alphaMode = AlphaMode::Mask;
  return material;
}

std::vector<Material> makeFinishes() {
  using enum Finish;
  std::vector<Material> materials(static_cast<size_t>(Count));
  const auto of = [&](Finish finish) -> Material& { return materials[static_cast<size_t>(finish)]; };
  const std::shared_ptr<const Texture> veins = paintJpeg(256, 256, marble);
  of(Plaster) = coloredMaterial(0xF3EEE3);
  of(Stone) = textured(0xF2DFC0, 0.9F, paintJpeg(256, 256, ashlar), 2.4F);
  of(Marble) = textured(0xFFFDF8, 0.4F, veins, 1.5F);
  of(GreenMarble) = textured(0x4F7F70, 0.3F, veins, 1);
  of(RedMarble) = textured(0xB0604A, 0.3F, veins, 1);
  of(Slate) = textured(0x465158, 0.4F, veins, 1);
  of(Paving) = textured(0xFFFFFF, 0.35F, paintJpeg(512, 512, marblePaving), 2);
  of(Parquet) = textured(0xFFFFFF, 0.45F, paintJpeg(384, 384, parquet), 2);
  of(RedWall) = coloredMaterial(0x93403A);
  of(GreenWall) = coloredMaterial(0x4C7569);
  of(BlueWall) = coloredMaterial(0x4A6786);
  of(Carpet) = coloredMaterial(0x9E2A2B);
  of(Wood) = textured(0x744A2C, 0.45F, veins, 0.5F);
  of(Leather) = coloredMaterial(0x2B5A63, 0.5F);
  of(Iron) = coloredMaterial(0x2C3236, 0.5F);
  of(Gold) = metal(0xF2C261);
  of(Copper) = metal(0xDE8D62);
  of(Glass) = coloredMaterial(0xCFE8EC, 0.08F);
  of(Glass).baseColor.a = 0.12F;
  of(Glass).alphaMode = AlphaMode::Blend;
  of(Lamp) = glowing(0xFFEFCF);
  of(AmberPane) = glowing(0xE89A2C);
  of(BluePane) = glowing(0x2F6FD0);
  of(Terracotta) = coloredMaterial(0xBC6B45, 0.8F);
  of(Soil) = coloredMaterial(0x4A382A);
  of(Frond) = foliage(paintPng(192, 512, palmFrond));
  of(Twig) = foliage(paintPng(160, 160, leafyTwig));
  of(Grass) = textured(0xFFFFFF, 1, paintJpeg(256, 256, grass), 9);
  of(Water) = textured(0x4F9DB5, 0.1F, veins, 2);
  of(Red) = coloredMaterial(0xD8392B, 0.35F);
  of(Yellow) = coloredMaterial(0xF5B921, 0.35F);
  of(Blue) = coloredMaterial(0x2159A8, 0.25F);
  of(Teal) = coloredMaterial(0x3AA79B, 0.25F);
  return materials;
}

}  // namespace

Builder::Builder() {
  model.materials = makeFinishes();
}

PartData Builder::part(MeshData mesh, Finish finish, const dmat4& transform) {
  model.meshes.push_back(std::move(mesh));
  return {static_cast<uint32_t>(model.meshes.size() - 1), static_cast<uint32_t>(finish), transform};
}

PartData Builder::box(const dvec3& low, const dvec3& high, Finish finish) {
  return part(slab({rectangle(low.x, low.y, high.x, high.y)}, high.z - low.z), finish, translation({0, 0, low.z}));
}

void Builder::place(const std::string& name, const Assembly& parts, const dmat4& transform) {
  const int number = ++uses_[name];
  model.objects.push_back({number == 1 ? name : name + " " + std::to_string(number)});
  include(model.objects.back().parts, parts, transform);
}

PartData moved(PartData part, const dmat4& transform) {
  part.transform = transform * part.transform;
  return part;
}

void include(Assembly& whole, const Assembly& parts, const dmat4& transform) {
  for (const PartData& part : parts) whole.push_back(moved(part, transform));
}

}  // namespace scancast::museum
