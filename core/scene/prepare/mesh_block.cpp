#include "core/scene/prepare/mesh_block.hpp"

#include <cstring>

namespace scancast {
namespace {

constexpr size_t kArrayCount = 13;

struct BlockHeader {
  MeshFacts facts;
  std::array<uint32_t, kArrayCount + 1> lengths{};  ///< The last only rounds the size up.
};

/// Visits the arrays of a `Mesh` or a `MeshArrays` in their order in the block: what drawing reads comes first.
template <class Arrays, class Visit>
void forEachArray(Arrays& mesh, Visit visit) {
  const auto all = [&](auto&... arrays) {
    static_assert(sizeof...(arrays) == kArrayCount);
    size_t index = 0;
    (visit(arrays, index++), ...);
  };
  all(mesh.clusters, mesh.x, mesh.y, mesh.z, mesh.corners, mesh.polygons, mesh.ringEnds, mesh.tree, mesh.levels,
      mesh.normals, mesh.uvs[0], mesh.uvs[1], mesh.colors);
}

template <class Array>
size_t alignedSize(const Array& array) {
  return (std::span(array).size_bytes() + 3) & ~size_t{3};
}

}  // namespace

std::shared_ptr<const Mesh> packMesh(const MeshArrays& arrays) {
  BlockHeader header{arrays.facts};
  size_t size = sizeof header + Mesh::kPadding * sizeof(float);
  forEachArray(arrays, [&](const auto& array, size_t index) {
    header.lengths[index] = static_cast<uint32_t>(array.size());
    size += alignedSize(array);
  });
  const auto block = std::make_shared<std::vector<std::byte>>(size);
  std::memcpy(block->data(), &header, sizeof header);
  size_t offset = sizeof header;
  forEachArray(arrays, [&](const auto& array, size_t) {
    if (!array.empty()) std::memcpy(block->data() + offset, array.data(), std::span(array).size_bytes());
    offset += alignedSize(array);
  });
  return viewMesh(*block, block);
}

std::shared_ptr<const Mesh> viewMesh(std::span<const std::byte> block, std::shared_ptr<const void> storage) {
  const auto& header = *reinterpret_cast<const BlockHeader*>(block.data());
  auto mesh = std::make_shared<Mesh>();
  mesh->origin = header.facts.origin;
  mesh->bounds = header.facts.bounds;
  mesh->faceCount = header.facts.faceCount;
  mesh->exactClusters = static_cast<uint32_t>(header.facts.exactClusters);
  mesh->block = block;
  mesh->storage = std::move(storage);
  size_t offset = sizeof header;
  forEachArray(*mesh, [&]<class Item>(std::span<Item>& array, size_t index) {
    array = {reinterpret_cast<Item*>(block.data() + offset), header.lengths[index]};
    offset += alignedSize(array);
  });
  return mesh;
}

}  // namespace scancast
