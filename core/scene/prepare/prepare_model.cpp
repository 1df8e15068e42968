#include "core/scene/model.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <utility>

#include "core/scene/prepare/crowd.hpp"
#include "core/scene/prepare/detail_levels.hpp"
#include "core/scene/prepare/packs.hpp"
#include "core/scene/prepare/point_tree.hpp"
#include "core/scene/prepare/representatives.hpp"
#include "core/scene/prepare/solids.hpp"
#include "core/scene/queries/start_view.hpp"

namespace scancast {
namespace {

/// Objects with fewer faces cannot lose any without vanishing.
constexpr size_t kFewestFacesToSimplifyMember = 24;

Box boundsOf(const MeshData& data) {
  Box bounds;
  for (const dvec3& position : data.positions) bounds.add(position);
  return bounds;
}

/// Meshes share an origin where floats allow it, since only then do vertices that they share project alike.
std::vector<dvec3> chooseOrigins(const std::vector<MeshData>& meshes) {
  std::vector<Box> boxes;
  Box all;
  for (const MeshData& mesh : meshes) all.add(boxes.emplace_back(boundsOf(mesh)));
  const dvec3 common = !all.empty() && glm::length(all.centre()) > 2 * all.diagonal() ? all.centre() : dvec3(0);
  std::vector<dvec3> origins;
  origins.reserve(boxes.size());
  for (const Box& box : boxes) {
    const bool remote = !box.empty() && glm::distance(box.centre(), common) > 256 * box.diagonal();
    origins.push_back(remote ? box.centre() : common);
  }
  return origins;
}

std::shared_ptr<const Mesh> buildMesh(const MeshData& data, const dvec3& origin, std::vector<PackMember> members) {
  if (data.points) return prepareCloud(*data.points);
  MeshArrays arrays{.facts = {.origin = origin, .faceCount = data.faceCount()}, .members = std::move(members)};
  Faces faces = collectFaces(data);
  markSolids(data, faces);
  ClusterWriter writer(data, arrays);
  writer.addTriangles(faces.triangles);
  writer.addPolygons(faces.polygons);
  arrays.facts.exactClusters = static_cast<uint32_t>(arrays.clusters.size());
  for (const Box& box : writer.boxes()) arrays.facts.bounds.add(box);
  if (arrays.clusters.size() > 1) arrays.tree = buildTree(writer.boxes());
  measureMembers(arrays);
  arrays.levels.resize(arrays.tree.size());
  if (data.faceCount() >= kFewestFacesToSimplifyMember * arrays.members.size())
    addDetailLevels(data, faces, writer, arrays);
  findRepresentatives(arrays);
  return storeMesh(arrays);
}

/// Prepares the meshes on all cores, and frees each one's data as soon as it can.
std::vector<std::shared_ptr<const Mesh>> prepareMeshes(std::vector<MeshData>& data, std::vector<Pack>& packs) {
  std::vector<std::vector<PackMember>> members(data.size());
  for (Pack& pack : packs) members[pack.mesh] = std::move(pack.members);
  const std::shared_ptr<const Mesh> nothing = storeMesh({});
  const std::vector<dvec3> origins = chooseOrigins(data);
  std::vector<std::shared_ptr<const Mesh>> meshes(data.size());
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t index = next++; index < data.size(); index = next++) {
      const MeshData mesh = std::exchange(data[index], {});
      meshes[index] = mesh.faceCount() || mesh.points
                          ? buildMesh(mesh, origins[index], std::exchange(members[index], {}))
                          : nothing;
    }
  };
  std::vector<std::future<void>> others;
  while (others.size() + 1 < std::min<size_t>({std::thread::hardware_concurrency(), data.size(), 8})) {
    others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  }
  work();
  for (std::future<void>& other : others) other.get();
  return meshes;
}

}  // namespace

std::shared_ptr<const Mesh> prepareMesh(const MeshData& data, const dvec3& origin) {
  return buildMesh(data, origin, {});
}

Model prepareModel(ModelData data) {
  std::vector<Pack> packs = packSmallParts(data);
  const std::vector<std::shared_ptr<const Mesh>> meshes = prepareMeshes(data.meshes, packs);
  std::vector<std::shared_ptr<const Material>> materials;
  materials.reserve(data.materials.size());
  for (Material& material : data.materials) materials.push_back(std::make_shared<Material>(std::move(material)));

  Model model{.viewpoints = std::move(data.viewpoints),
              .warnings = std::move(data.warnings),
              .sources = std::move(data.sources),
              .objects = ObjectCatalog(data),
              .unit = data.unit,
              .formerScale = data.formerScale};
  model.doors = findDoors(model.objects);
  std::vector<Instance> instances;
  for (ObjectNumber number = 0; number < data.objects.size(); ++number) {
    for (const PartData& part : data.objects[number].parts) {
      const std::shared_ptr<const Mesh>& mesh = meshes.at(part.mesh);
      instances.push_back({mesh, materials.at(part.material), part.transform * translation(mesh->origin), number});
      (mesh->isPointCloud() ? model.pointCount : model.faceCount) += mesh->faceCount;
    }
  }
  for (const Pack& pack : packs) {
    const std::shared_ptr<const Mesh>& mesh = meshes[pack.mesh];
    instances.push_back({mesh, materials.at(pack.material), translation(mesh->origin), kManyObjects});
    model.faceCount += mesh->faceCount;
  }
  addCrowd(instances);
  const auto group = std::make_shared<Group>(std::move(instances));
  model.scene =
      std::make_shared<Scene>(group, Environment{data.up, std::move(data.lights), findFocus(*group), data.unit});
  model.start = data.start ? *data.start : chooseStartView(*model.scene);
  model.startsInside = isIndoors(*model.scene, model.start.eye);
  return model;
}

}  // namespace scancast
