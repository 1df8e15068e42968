// Packs: meshes that each hold many small objects of one material, which then share clusters, a tree and one instance.
#pragma once

#include <memory>

#include "core/scene/mesh.hpp"
#include "core/scene/model_data.hpp"

namespace scancast {

/// A mesh of just one of a pack's objects, about the same origin.
std::shared_ptr<const Mesh> unpackMember(const Mesh& pack, const PackMember& member);

}  // namespace scancast
