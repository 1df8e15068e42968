// Translates Assimp's materials and their textures into records.
#pragma once

#include <assimp/scene.h>

#include <map>
#include <nlohmann/json.hpp>

namespace scancast::importing {

class MaterialWriter {
 public:
  explicit MaterialWriter(const aiScene& scene) : scene_(scene) {}

  /// The number of the record for one of Assimp's materials, which is sent when it is first asked for.
  uint32_t material(unsigned index);

 private:
  nlohmann::json describe(const aiMaterial& source);
  nlohmann::json map(const aiMaterial& source, aiTextureType type);
  uint32_t texture(const std::string& name);

  const aiScene& scene_;
  std::map<unsigned, uint32_t> materials_;
  std::map<std::string, uint32_t> textures_;
};

}  // namespace scancast::importing
