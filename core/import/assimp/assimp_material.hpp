// Translates Assimp's materials and their textures.
#pragma once

#include "core/import/context.hpp"

struct aiScene;

namespace scancast::importing {

Material readAssimpMaterial(const aiScene& scene, unsigned index, Context& context);

}  // namespace scancast::importing
