#include "core/import/validate.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/polygon.hpp"
#include "core/import/limits.hpp"
#include "core/scene/point_data.hpp"

namespace scancast::importing {
namespace {

template <class Vector>
bool isSane(const Vector& vector) {
  for (int index = 0; index < Vector::length(); ++index) {
    if (!(std::abs(vector[index]) <= kMaxCoordinate)) return false;
  }
  return true;
}

float within(float value, float high) {
  return value > 0 ? std::min(value, high) : 0;
}

template <class Vector>
void clampEach(Vector& vector, float high) {
  for (int index = 0; index < Vector::length(); ++index) vector[index] = within(vector[index], high);
}

void requireSoundMesh(const MeshData& mesh, const std::string& name) {
  if (!std::ranges::all_of(mesh.positions, isSane<dvec3>)) {
    fail("a vertex of \"{}\" is not a finite number, or lies beyond {}", name, kMaxCoordinate);
  }
  for (const std::vector<uint32_t>* indices : {&mesh.triangles, &mesh.corners}) {
    for (const uint32_t index : *indices) {
      if (index < mesh.positions.size()) continue;
      fail("index {} in \"{}\" is out of range: there are {} vertices", index, name, mesh.positions.size());
    }
  }
}

/// For each vertex, the sum of the area vectors of its faces.
std::vector<dvec3> areasAround(const MeshData& mesh) {
  std::vector<dvec3> sums(mesh.positions.size(), dvec3(0)), points;
  const auto add = [&](std::span<const uint32_t> ring) {
    points.clear();
    for (const uint32_t index : ring) points.push_back(mesh.positions[index]);
    const dvec3 area = areaVector(points);
    for (const uint32_t index : ring) sums[index] += area;
  };
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) add({&mesh.triangles[first], 3});
  uint32_t first = 0;
  for (const uint32_t end : mesh.ringEnds) {
    add({mesh.corners.data() + first, end - first});
    first = end;
  }
  return sums;
}

/// Returns false if a number was not finite.
bool mendAttributes(MeshData& mesh) {
  bool finite = std::ranges::all_of(mesh.normals, isSane<vec3>);
  const auto usable = [](const vec3& normal) { return isSane(normal) && glm::dot(normal, normal) > 1e-30F; };
  if (std::ranges::none_of(mesh.normals, usable)) mesh.normals.clear();
  const std::vector<dvec3> areas = std::ranges::all_of(mesh.normals, usable) ? std::vector<dvec3>() : areasAround(mesh);
  for (size_t index = 0; index < mesh.normals.size(); ++index) {
    const dvec3 normal = usable(mesh.normals[index]) ? dvec3(mesh.normals[index]) : areas[index];
    mesh.normals[index] = glm::length(normal) > 0 ? glm::normalize(normal) : dvec3(0, 0, 1);
  }
  for (std::vector<vec2>& uvs : mesh.uvs) {
    for (vec2& uv : uvs) {
      if (isSane(uv)) continue;
      uv = vec2(0);
      finite = false;
    }
  }
  for (vec4& color : mesh.colors) clampEach(color, 1);
  return finite;
}

void mendMaterial(Material& material) {
  clampEach(material.baseColor, 1);
  clampEach(material.specular, 1);
  clampEach(material.emission, 1e6F);
  material.metalness = within(material.metalness, 1);
  material.roughness = within(material.roughness, 1);
  material.alphaCutoff = within(material.alphaCutoff, 2);
  if (!std::isfinite(material.normalScale)) material.normalScale = 1;
  for (TextureUse* use : {&material.baseColorMap, &material.emissionMap, &material.normalMap,
                          &material.metalRoughnessMap, &material.opacityMap}) {
    if (!isSane(use->uRow) || !isSane(use->vRow)) static_cast<TextureMapping&>(*use) = {};
  }
}

bool isBrokenViewpoint(const Viewpoint& viewpoint) {
  const Pose& pose = viewpoint.pose;
  return !(isSane(pose.eye) && isSane(pose.target) && isSane(pose.up) && pose.fov > 0 && pose.fov < 180 &&
           pose.ortho >= 0 && pose.ortho < kMaxCoordinate &&
           glm::length(glm::cross(pose.target - pose.eye, pose.up)) > 0);
}

}  // namespace

std::vector<std::string> validate(ModelData& model) {
  std::vector<bool> placed(model.meshes.size());
  bool finite = true;
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) {
      for (int column = 0; column < 4; ++column) {
        if (!isSane(part.transform[column])) fail("the transform of \"{}\" is not finite", object.name);
      }
      if (placed[part.mesh]) continue;
      placed[part.mesh] = true;
      requireSoundMesh(model.meshes[part.mesh], object.name);
      finite &= mendAttributes(model.meshes[part.mesh]);
    }
  }
  for (size_t index = 0; index < placed.size(); ++index) {
    if (!placed[index]) model.meshes[index] = {};
  }
  std::ranges::for_each(model.materials, mendMaterial);
  std::erase_if(model.viewpoints, isBrokenViewpoint);
  std::erase_if(model.lights, [](const Light& light) {
    return !(isSane(light.position) && isSane(light.direction) && isSane(light.color) && light.range >= 0);
  });
  if (finite) return {};
  return {"some normals or texture coordinates are not finite numbers and were replaced"};
}

Box boundsOf(const ModelData& model) {
  std::vector<Box> boxes(model.meshes.size());
  for (size_t index = 0; index < boxes.size(); ++index) {
    for (const dvec3& position : model.meshes[index].positions) boxes[index].add(position);
    if (const auto& points = model.meshes[index].points) boxes[index] = points->bounds();
  }
  Box bounds;
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) bounds.add(boxes[part.mesh].transformed(part.transform));
  }
  return bounds;
}

}  // namespace scancast::importing
