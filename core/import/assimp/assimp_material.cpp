#include "core/import/assimp/assimp_material.hpp"

#include <assimp/scene.h>

#include "core/import/files/text.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

Wrap assimpWrap(int mode) {
  return mode == aiTextureMapMode_Mirror ? Wrap::Mirror : mode == aiTextureMapMode_Wrap ? Wrap::Repeat : Wrap::Clamp;
}

class AssimpMaterialReader {
 public:
  AssimpMaterialReader(const aiScene& scene, const aiMaterial& source, Context& context)
      : scene_(scene), source_(source), context_(context) {}

  PhongMaterial read() {
    PhongMaterial phong;
    phong.diffuseMap = map(aiTextureType_DIFFUSE);
    if (!phong.diffuseMap.texture) phong.diffuseMap = map(aiTextureType_BASE_COLOR);
    phong.emissionMap = map(aiTextureType_EMISSIVE);
    phong.normalMap = map(aiTextureType_NORMALS);
    phong.opacityMap = map(aiTextureType_OPACITY);
    // In these formats a texture takes the place of the colour.
    if (!phong.diffuseMap.texture) phong.diffuse = color(AI_MATKEY_COLOR_DIFFUSE, vec3(0.8F));
    phong.specular = color(AI_MATKEY_COLOR_SPECULAR, phong.specular);
    phong.emission = color(AI_MATKEY_COLOR_EMISSIVE, phong.emission);
    source_.Get(AI_MATKEY_SHININESS, phong.exponent);
    source_.Get(AI_MATKEY_OPACITY, phong.opacity);
    // Exporters disagree on which end is opaque, and nobody means a material to be invisible.
    if (phong.opacity <= 0) phong.opacity = 1;
    return phong;
  }

 private:
  vec3 color(const char* key, unsigned type, unsigned index, const vec3& absent) const {
    aiColor3D value(absent.r, absent.g, absent.b);
    source_.Get(key, type, index, value);
    return {value.r, value.g, value.b};
  }

  TextureUse map(aiTextureType type) {
    aiString name;
    if (source_.GetTexture(type, 0, &name) != aiReturn_SUCCESS || name.length == 0) return {};
    aiUVTransform transform;
    int wrapU = aiTextureMapMode_Wrap, wrapV = aiTextureMapMode_Wrap, uvSet = 0;
    source_.Get(AI_MATKEY_UVTRANSFORM(type, 0), transform);
    source_.Get(AI_MATKEY_MAPPINGMODE_U(type, 0), wrapU);
    source_.Get(AI_MATKEY_MAPPINGMODE_V(type, 0), wrapV);
    source_.Get(AI_MATKEY_UVWSRC(type, 0), uvSet);
    TextureUse use{upwardMapping({transform.mScaling.x, transform.mScaling.y},
                                 {transform.mTranslation.x, transform.mTranslation.y}),
                   texture(name.C_Str())};
    use.wrapU = assimpWrap(wrapU);
    use.wrapV = assimpWrap(wrapV);
    use.uvSet = uvSet == 1;
    return use;
  }

  std::shared_ptr<const Texture> texture(const std::string& name) {
    const auto [embedded, index] = scene_.GetEmbeddedTextureAndIndex(name.c_str());
    // A height of 0 marks a whole picture file, of `mWidth` bytes.
    if (!embedded || embedded->mHeight != 0 || embedded->mWidth == 0)
      return context_.loadTexture(decodeText(name), context_.folder());
    return context_.embedTexture(index, name, {reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth});
  }

  const aiScene& scene_;
  const aiMaterial& source_;
  Context& context_;
};

}  // namespace

Material readAssimpMaterial(const aiScene& scene, unsigned index, Context& context) {
  return toMaterial(index < scene.mNumMaterials ? AssimpMaterialReader(scene, *scene.mMaterials[index], context).read()
                                                : PhongMaterial());
}

}  // namespace scancast::importing
