// glTF's materials, textures and their extensions.
#pragma once

#include "core/import/gltf/document.hpp"

namespace scancast::importing {

/// Adds the materials and pictures of a glTF file to the model when they are first used.
class GltfMaterials {
 public:
  struct Use {
    uint32_t index = 0;
    /// A mesh holds two sets of texture coordinates. These are the TEXCOORD_n that the material needs in them.
    std::array<uint64_t, 2> uvSets{kUnused, kUnused};
  };

  GltfMaterials(GltfDocument& document, Context& context) : document_(document), context_(context) {}
  const Use& of(const Json& primitive);

 private:
  static constexpr uint64_t kUnused = UINT64_MAX;

  Material read(const Json& source, Use& use);
  void readTransmission(const Json& source, Material& material, Use& use);
  TextureUse readMap(const Json& reference, Use& use);
  std::shared_ptr<const Texture> image(const Json& index);

  GltfDocument& document_;
  Context& context_;
  std::map<uint64_t, Use> uses_;
};

}  // namespace scancast::importing
