#include "server/world/edits/object_geometry.hpp"

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>
#include <map>

namespace scancast {
namespace {

const std::shared_ptr<const Mesh>& shapeMesh(Shape shape) {
  static const auto kMeshes = [] {
    std::array<std::shared_ptr<const Mesh>, kShapeCount> meshes;
    for (int index = 0; index < kShapeCount; ++index) meshes[index] = prepareMesh(makeShape(static_cast<Shape>(index)));
    return meshes;
  }();
  return kMeshes[static_cast<size_t>(shape)];
}

const Group& importedGroup(const Model& model) {
  return *model.scene->layers().front().group;
}

dvec3 importedCentre(const Model& model, ObjectNumber number) {
  return lumpCentre(model, {&number, 1});
}

bool isUnmoved(const ObjectState& state) {
  return !state.position && state.rotation == dvec3(0) && state.scale == dvec3(1);
}

/// Scales along the world's axes, then turns about x, y and z in that order, then moves the origin to `position`.
dmat4 objectTransform(const dvec3& position, const ObjectState& state) {
  dmat4 matrix = translation(position);
  for (int axis = 2; axis >= 0; --axis)
    matrix = glm::rotate(matrix, glm::radians(state.rotation[axis]), dmat3(1)[axis]);
  return glm::scale(matrix, state.scale);
}

dmat4 shapeToWorld(const Model& model, const ObjectState& state) {
  return objectTransform(state.position.value_or(dvec3(0)), state) *
         glm::scale(upright(state.axis.value_or(model.scene->environment().up)), dvec3(state.size));
}

/// A plain coat of one colour. Glass stays glass, and a cut-out keeps its holes.
std::shared_ptr<const Material> painted(Material material, uint32_t color) {
  if (material.alphaMode == AlphaMode::Mask && !material.opacityMap.texture)
    material.opacityMap = material.baseColorMap;
  material.baseColorMap = material.emissionMap = material.metalRoughnessMap = {};
  material.baseColor = vec4(linearColor(color), material.baseColor.a);
  material.emission = vec3(0);
  material.metalness = 0;
  return std::make_shared<const Material>(std::move(material));
}

void paintInstances(std::vector<Instance>& instances, uint32_t color) {
  // Instances that shared a material or a mesh go on sharing one.
  std::map<const Material*, std::shared_ptr<const Material>> materials;
  std::map<const Mesh*, std::shared_ptr<const Mesh>> meshes;
  for (Instance& instance : instances) {
    auto& material = materials[instance.material.get()];
    if (!material) material = painted(*instance.material, color);
    instance.material = material;
    if (instance.mesh->colors.empty() || instance.mesh->isPointCloud()) continue;
    auto& mesh = meshes[instance.mesh.get()];
    if (!mesh) {
      auto plain = std::make_shared<Mesh>(*instance.mesh);
      plain->colors = {};
      mesh = std::move(plain);
    }
    instance.mesh = mesh;
  }
}

/// Added shapes have no material yet.
std::vector<Instance> movedInstances(const Model& model, ObjectNumber number, const ObjectState& state) {
  if (state.shape) return {{shapeMesh(*state.shape), nullptr, shapeToWorld(model, state), number}};
  std::vector<Instance> instances = importedGroup(model).partsOf(number);
  if (isUnmoved(state)) return instances;
  const dvec3 centre = importedCentre(model, number);
  const dmat4 move = objectTransform(state.position.value_or(centre), state);
  for (Instance& instance : instances) instance.toWorld = move * (translation(-centre) * instance.toWorld);
  return instances;
}

}  // namespace

std::vector<Instance> objectInstances(const Model& model, ObjectNumber number, const ObjectState& state) {
  std::vector<Instance> instances = movedInstances(model, number, state);
  if (state.shape) {
    Material satin;
    satin.roughness = 0.5F;
    instances.front().material = painted(satin, state.paint.value_or(state.ownColor));
  } else if (state.paint) {
    paintInstances(instances, *state.paint);
  }
  return instances;
}

Box objectBounds(const Model& model, ObjectNumber number, const ObjectState& state) {
  if (!state.shape && isUnmoved(state)) return importedGroup(model).boundsOf(number);
  Box bounds;
  for (const Instance& instance : movedInstances(model, number, state)) bounds.add(instance.bounds());
  return bounds;
}

uint64_t objectFaceCount(const Model& model, ObjectNumber number, const ObjectState& state) {
  if (state.shape) return shapeMesh(*state.shape)->faceCount;
  return importedGroup(model).faceCountOf(number);
}

bool isScan(const Model& model, ObjectNumber number) {
  return model.pointCount > 0 && std::ranges::any_of(importedGroup(model).partsOf(number),
                                                     [](const Instance& part) { return part.mesh->isPointCloud(); });
}

dvec3 objectPosition(const Model& model, ObjectNumber number, const ObjectState& state) {
  return state.position ? *state.position : importedCentre(model, number);
}

dvec3 lumpCentre(const Model& model, std::span<const ObjectNumber> parts) {
  Box bounds;
  for (const ObjectNumber number : parts) bounds.add(importedGroup(model).boundsOf(number));
  return bounds.empty() ? dvec3(0) : bounds.centre();
}

ObjectState stateInLump(const Model& model, ObjectNumber part, const ObjectState& lump, const dvec3& centre) {
  ObjectState state = lump;
  if (!lump.blank()) state.lump = ObjectState::Lump::Follows;
  if (isUnmoved(lump)) return state;
  state.position =
      transformPoint(objectTransform(lump.position.value_or(centre), lump), importedCentre(model, part) - centre);
  return state;
}

dvec3 pinHead(const Model& model, const ObjectState& note) {
  return transformPoint(shapeToWorld(model, note), {0, kPinHeadHeight, 0});
}

}  // namespace scancast
