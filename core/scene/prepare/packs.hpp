// Packs: meshes that each hold many small objects of one material, which then share clusters, a tree and one instance.
#pragma once

#include <memory>
#include <vector>

#include "core/scene/model_data.hpp"
#include "core/scene/prepare/mesh_block.hpp"

namespace scancast {

struct Pack {
  uint32_t mesh, material;          ///< In the model's data. The mesh is in world coordinates.
  std::vector<PackMember> members;  ///< Ordered by object. Their boxes are not known yet.
};

/// In a model of many small parts, takes those that lie close together from their objects, and adds meshes of them.
std::vector<Pack> packSmallParts(ModelData& data);

/// Gives members their boxes, from the vertices of their pack.
void measureMembers(MeshArrays& pack);

/// A mesh of just one of a pack's objects, about the same origin.
std::shared_ptr<const Mesh> unpackMember(const Mesh& pack, const PackMember& member);

}  // namespace scancast
