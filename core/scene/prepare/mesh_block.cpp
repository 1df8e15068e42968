#include "core/scene/prepare/mesh_block.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/scene/material.hpp"
#include "core/scene/scratch.hpp"

namespace scancast {
namespace {

constexpr size_t kArrayCount = 18;

struct BlockHeader {
  MeshFacts facts;
  std::array<uint32_t, kArrayCount> lengths{};
};

/// Visits the arrays of a `Mesh` or a `MeshArrays` in their order in the block: what drawing reads comes first.
template <class Arrays, class Visit>
void forEachArray(Arrays& mesh, Visit visit) {
  const auto all = [&](auto&... arrays) {
    static_assert(sizeof...(arrays) == kArrayCount);
    size_t index = 0;
    (visit(arrays, index++), ...);
  };
  all(mesh.clusters, mesh.x, mesh.y, mesh.z, mesh.corners, mesh.representatives, mesh.polygons, mesh.ringEnds,
      mesh.tree, mesh.levels, mesh.normals, mesh.uvs[0], mesh.uvs[1], mesh.colors, mesh.objects, mesh.reaches,
      mesh.pointNodes, mesh.members);
}

template <class Array>
size_t alignedSize(const Array&, size_t length) {
  return (length * sizeof(typename Array::value_type) + 3) & ~size_t{3};
}

/// Lays the arrays out in the bytes that `allocate(size)` gives, with room for `lengthOf(array)` entries of each.
template <class Length, class Allocate>
std::span<const std::byte> layOut(const MeshArrays& arrays, Length lengthOf, Allocate allocate) {
  BlockHeader header{arrays.facts};
  size_t size = sizeof header + Mesh::kPadding * sizeof(float);
  forEachArray(arrays, [&](const auto& array, size_t index) {
    header.lengths[index] = static_cast<uint32_t>(lengthOf(array));
    size += alignedSize(array, header.lengths[index]);
  });
  std::byte* const block = allocate(size);
  std::memcpy(block, &header, sizeof header);
  size_t offset = sizeof header;
  forEachArray(arrays, [&](const auto& array, size_t index) {
    if (!array.empty()) std::memcpy(block + offset, array.data(), std::span(array).size_bytes());
    offset += alignedSize(array, header.lengths[index]);
  });
  return {block, size};
}

}  // namespace

std::array<uint8_t, 4> colorToStore(const vec4& linear) {
  const auto toByte = [](float value) {
    return static_cast<uint8_t>(value > 0 ? std::lrint(std::min(value, 1.0F) * 255) : 0);
  };
  return {toByte(toSrgb(linear.r)), toByte(toSrgb(linear.g)), toByte(toSrgb(linear.b)), toByte(linear.a)};
}

vec4 colorOfStored(const std::array<uint8_t, 4>& stored) {
  return {linearColor(stored[0] << 16 | stored[1] << 8 | stored[2]), static_cast<float>(stored[3]) / 255};
}

std::array<int16_t, 3> normalToStore(const dvec3& unit) {
  const glm::ivec3 steps = glm::round(unit * 32767.0);
  return {static_cast<int16_t>(steps.x), static_cast<int16_t>(steps.y), static_cast<int16_t>(steps.z)};
}

std::shared_ptr<const Mesh> storeMesh(const MeshArrays& arrays) {
  const auto block = std::make_shared<std::vector<std::byte>>();
  const auto allocate = [&](size_t size) {
    block->resize(size);
    return block->data();
  };
  return viewMesh(layOut(
                      arrays, [](const auto& array) { return array.size(); }, allocate),
                  block);
}

std::shared_ptr<const Mesh> storeCloud(const MeshArrays& arrays, size_t count,
                                       const std::function<void(const Mesh&)>& fill) {
  const auto block = std::make_shared<Scratch>();
  const auto lengthOf = [&](const auto& array) {
    const void* const which = &array;
    const bool filledLater = which == &arrays.x || which == &arrays.y || which == &arrays.z || which == &arrays.colors;
    return filledLater ? count : array.size();
  };
  const auto allocate = [&](size_t size) {
    block->grow(size);
    return block->bytes().data();
  };
  std::shared_ptr<const Mesh> mesh = viewMesh(layOut(arrays, lengthOf, allocate), block);
  fill(*mesh);
  return mesh;
}

std::shared_ptr<const Mesh> viewMesh(std::span<const std::byte> block, std::shared_ptr<const void> storage) {
  const auto& header = *reinterpret_cast<const BlockHeader*>(block.data());
  auto mesh = std::make_shared<Mesh>();
  mesh->origin = header.facts.origin;
  mesh->bounds = header.facts.bounds;
  mesh->faceCount = header.facts.faceCount;
  mesh->exactClusters = header.facts.exactClusters;
  mesh->pointColors = header.facts.pointColors;
  mesh->pointIntensities = header.facts.pointIntensities;
  mesh->block = block;
  mesh->storage = std::move(storage);
  size_t offset = sizeof header;
  forEachArray(*mesh, [&]<class Item>(std::span<Item>& array, size_t index) {
    array = {reinterpret_cast<Item*>(block.data() + offset), header.lengths[index]};
    offset += alignedSize(array, array.size());
  });
  return mesh;
}

}  // namespace scancast
