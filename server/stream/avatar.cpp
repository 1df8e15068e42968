#include "server/stream/avatar.hpp"

#include <glm/ext/matrix_transform.hpp>

#include "core/scene/queries/ray_cast.hpp"
#include "core/scene/shapes.hpp"

namespace scancast {
namespace {

constexpr ObjectNumber kFirstAvatar = 1U << 31;
// In head sizes. The body hangs below the eye.
constexpr double kBodyWidth = 1.6, kBodyHeight = 2.8, kBodyCentre = 1.6, kHeadReach = 0.62;

std::shared_ptr<const Material> avatarMaterial(uint32_t color, float roughness) {
  auto material = std::make_shared<Material>();
  material->baseColor = vec4(linearColor(color), 1);
  material->roughness = roughness;
  material->twoSided = false;
  return material;
}

dmat4 headPlacement(const Avatar& avatar) {
  dvec3 right = glm::cross(avatar.forward, avatar.up);
  right = glm::length(right) > 1e-6 ? glm::normalize(right) : dvec3(upright(avatar.up)[0]);
  const dmat4 turn(dmat3(right, glm::cross(right, avatar.forward), -avatar.forward));
  return glm::scale(translation(avatar.eye) * turn, dvec3(avatar.headSize));
}

dmat4 bodyPlacement(const Avatar& avatar) {
  return glm::scale(translation(avatar.eye - avatar.up * (kBodyCentre * avatar.headSize)) * upright(avatar.up),
                    dvec3(kBodyWidth, kBodyHeight, kBodyWidth) * avatar.headSize);
}

}  // namespace

Box Avatar::bounds() const {
  Box box = Box{dvec3(-0.5), dvec3(0.5)}.transformed(bodyPlacement(*this));
  box.add(Box{eye - kHeadReach * headSize, eye + kHeadReach * headSize});
  return box;
}

double headSizeFor(const Model& model) {
  const Environment& environment = model.scene->environment();
  const double extent = environment.focus.diagonal() > 0 ? environment.focus.diagonal() : 1;
  if (model.startsInside) {
    const auto floor = castRay(*model.scene, {.ray = {model.start.eye, -environment.up}});
    if (floor) return std::max(floor->distance / 6, extent / 2000);
  }
  return extent / 80;
}

std::shared_ptr<const Group> avatarGroup(const Avatars& avatars) {
  if (avatars.empty()) return nullptr;
  static const auto sphere = prepareMesh(makeShape(Shape::Sphere)), cone = prepareMesh(makeShape(Shape::Cone));
  static const auto visor = avatarMaterial(0x1c2230, 0.25F);
  std::vector<Instance> instances;
  ObjectNumber number = kFirstAvatar;
  for (const auto& avatar : avatars) {
    const auto skin = avatarMaterial(avatar->color, 1);
    const dmat4 head = headPlacement(*avatar);
    instances.push_back({sphere, skin, head, number});
    instances.push_back({sphere, visor, glm::scale(head * translation({0, 0.04, -0.28}), {0.78, 0.42, 0.56}), number});
    instances.push_back({cone, skin, bodyPlacement(*avatar), number++});
  }
  return std::make_shared<const Group>(std::move(instances));
}

}  // namespace scancast
