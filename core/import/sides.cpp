#include "core/import/sides.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "core/geometry/polygon.hpp"

namespace scancast::importing {
namespace {

uint64_t positionHash(const dvec3& position) {
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; ++axis) {
    hash = (hash ^ std::bit_cast<uint64_t>(position[axis] + 0.0)) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 31;
  }
  return hash;
}

/// Calls `action` with a key for each ring that has an area, until it returns false. Rings of the same corners
/// differ only in the key's lowest bit, which tells their direction.
template <class Action>
bool everyRingKey(const MeshData& mesh, Action action) {
  std::vector<dvec3> points;
  const auto visit = [&](std::span<const uint32_t> ring) {
    uint64_t key = 0;
    points.clear();
    for (const uint32_t vertex : ring) key += positionHash(points.emplace_back(mesh.positions[vertex]));
    const double facing = glm::dot(areaVector(points), dvec3(0.5377, 0.6831, 0.4943));
    return facing == 0 || action(key << 1 | (facing > 0));
  };
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) {
    if (!visit({&mesh.triangles[first], 3})) return false;
  }
  for (uint32_t first = 0; const uint32_t end : mesh.ringEnds) {
    if (!visit({mesh.corners.data() + first, end - first})) return false;
    first = end;
  }
  return true;
}

/// Which of the meshes have a face behind each of their own. Only a mesh's first face is looked for at first, since
/// nearly all fail there.
std::vector<bool> backedMeshes(const ModelData& model, const std::vector<uint32_t>& meshes) {
  std::vector<uint64_t> wanted, keys;
  for (const uint32_t mesh : meshes) {
    everyRingKey(model.meshes[mesh], [&](uint64_t key) {
      wanted.push_back(key ^ 1);
      return false;
    });
  }
  std::ranges::sort(wanted);
  std::vector<bool> backed(meshes.size());
  const auto backsNone = [&](uint32_t mesh) {
    return everyRingKey(model.meshes[mesh], [&](uint64_t key) { return !std::ranges::binary_search(wanted, key); });
  };
  if (std::ranges::all_of(meshes, backsNone)) return backed;
  for (const uint32_t mesh : meshes) {
    everyRingKey(model.meshes[mesh], [&](uint64_t key) {
      keys.push_back(key);
      return true;
    });
  }
  std::ranges::sort(keys);
  for (size_t index = 0; index < meshes.size(); ++index) {
    const MeshData& mesh = model.meshes[meshes[index]];
    backed[index] = mesh.faceCount() > 0 &&
                    everyRingKey(mesh, [&](uint64_t key) { return std::ranges::binary_search(keys, key ^ 1); });
  }
  return backed;
}

}  // namespace

void separateSides(ModelData& model) {
  std::map<std::vector<uint32_t>, std::vector<bool>> known;
  std::map<uint32_t, uint32_t> oneSided;
  for (ObjectData& object : model.objects) {
    for (auto first = object.parts.begin(), end = first; first != object.parts.end(); first = end) {
      end = std::find_if(first, object.parts.end(),
                         [&](const PartData& part) { return part.transform != first->transform; });
      const std::span<PartData> together(first, end);
      const auto isTwoSided = [&](const PartData& part) { return model.materials[part.material].twoSided; };
      if (together.size() < 2 || std::ranges::none_of(together, isTwoSided)) continue;
      std::vector<uint32_t> meshes;
      for (const PartData& part : together) meshes.push_back(part.mesh);
      const auto [backed, isNew] = known.try_emplace(meshes);
      if (isNew) backed->second = backedMeshes(model, meshes);
      for (size_t index = 0; index < together.size(); ++index) {
        if (!backed->second[index]) continue;
        const auto [copy, isFirst] = oneSided.try_emplace(together[index].material, model.materials.size());
        if (isFirst) model.materials.emplace_back(Material(model.materials[copy->first])).twoSided = false;
        together[index].material = copy->second;
      }
    }
  }
}

}  // namespace scancast::importing
