#include "core/import/converters/programs/assimp/material_writer.hpp"

#include <cmath>

#include "core/import/converters/programs/records.hpp"

namespace scancast::importing {
namespace {

using nlohmann::json;

const char* wrapName(int mode) {
  return mode == aiTextureMapMode_Mirror ? "mirror" : mode == aiTextureMapMode_Wrap ? "repeat" : "clamp";
}

/// JSON has no other numbers.
float finite(float number) {
  return std::isfinite(number) ? number : 0;
}

}  // namespace

uint32_t MaterialWriter::material(unsigned index) {
  if (!materials_.contains(index))
    materials_[index] =
        sendRecord("material", index < scene_.mNumMaterials ? describe(*scene_.mMaterials[index]) : json());
  return materials_[index];
}

json MaterialWriter::describe(const aiMaterial& source) {
  const bool hasDiffuse = source.GetTextureCount(aiTextureType_DIFFUSE) > 0;
  json fields{{"color_map", map(source, hasDiffuse ? aiTextureType_DIFFUSE : aiTextureType_BASE_COLOR)},
              {"emission_map", map(source, aiTextureType_EMISSIVE)},
              {"normal_map", map(source, aiTextureType_NORMALS)},
              {"opacity_map", map(source, aiTextureType_OPACITY)}};
  const auto addColor = [&](const char* name, const char* key, unsigned type, unsigned index) {
    if (aiColor3D color; source.Get(key, type, index, color) == aiReturn_SUCCESS)
      fields[name] = {finite(color.r), finite(color.g), finite(color.b)};
  };
  addColor("color", AI_MATKEY_COLOR_DIFFUSE);
  addColor("specular", AI_MATKEY_COLOR_SPECULAR);
  addColor("emission", AI_MATKEY_COLOR_EMISSIVE);
  float exponent = 0, opacity = 1;
  source.Get(AI_MATKEY_SHININESS, exponent);
  source.Get(AI_MATKEY_OPACITY, opacity);
  fields["exponent"] = finite(exponent);
  // Exporters disagree on which end is opaque, and nobody means a material to be invisible.
  if (finite(opacity) > 0) fields["opacity"] = opacity;
  return fields;
}

json MaterialWriter::map(const aiMaterial& source, aiTextureType type) {
  aiString name;
  if (source.GetTexture(type, 0, &name) != aiReturn_SUCCESS || name.length == 0) return json::object();
  aiUVTransform transform;
  int wrapU = aiTextureMapMode_Wrap, wrapV = aiTextureMapMode_Wrap, uvSet = 0;
  source.Get(AI_MATKEY_UVTRANSFORM(type, 0), transform);
  source.Get(AI_MATKEY_MAPPINGMODE_U(type, 0), wrapU);
  source.Get(AI_MATKEY_MAPPINGMODE_V(type, 0), wrapV);
  source.Get(AI_MATKEY_UVWSRC(type, 0), uvSet);
  return {{"texture", texture(name.C_Str())},
          {"scale", {finite(transform.mScaling.x), finite(transform.mScaling.y)}},
          {"offset", {finite(transform.mTranslation.x), finite(transform.mTranslation.y)}},
          {"wrap_u", wrapName(wrapU)},
          {"wrap_v", wrapName(wrapV)},
          {"uv_set", uvSet == 1 ? 1 : 0}};
}

uint32_t MaterialWriter::texture(const std::string& name) {
  if (textures_.contains(name)) return textures_[name];
  std::string_view bytes;
  // A height of 0 marks a whole picture file, of `mWidth` bytes.
  if (const aiTexture* embedded = scene_.GetEmbeddedTexture(name.c_str()); embedded && embedded->mHeight == 0)
    bytes = {reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth};
  return textures_[name] = sendRecord("texture", {{"name", name}}, bytes);
}

}  // namespace scancast::importing
