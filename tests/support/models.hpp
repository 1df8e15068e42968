// Small generated models for tests and benchmarks.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "core/scene/model.hpp"
#include "core/scene/point_data.hpp"

namespace scancast::models {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
  int below(int count) { return static_cast<int>(engine_() % count); }
  dvec3 point(double reach) { return {between(-reach, reach), between(-reach, reach), between(-reach, reach)}; }

 private:
  std::mt19937 engine_;
};

/// One face: an outline and its holes.
inline MeshData polygon(const std::vector<std::vector<dvec3>>& rings) {
  MeshData mesh;
  for (const auto& ring : rings) {
    std::vector<uint32_t> indices;
    for (const dvec3& point : ring) {
      indices.push_back(mesh.positions.size());
      mesh.positions.push_back(point);
    }
    &ring == rings.data() ? mesh.addFace(indices) : mesh.addHole(indices);
  }
  return mesh;
}

/// A square about the z axis that faces +z.
inline MeshData square(double half, double z) {
  return polygon({{{-half, -half, z}, {half, -half, z}, {half, half, z}, {-half, half, z}}});
}

/// A closed box of outward triangles.
inline MeshData box(const dvec3& low, const dvec3& high) {
  MeshData mesh;
  for (int index = 0; index < 8; ++index) mesh.positions.push_back(Box{low, high}.corner(index));
  mesh.triangles = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                    2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};
  return mesh;
}

/// A closed ring of radii 1 and 0.4 about the y axis, with ripples, of `4 * steps * steps` outward triangles.
inline MeshData rippledRing(uint32_t steps, double ripple = 0.02) {
  MeshData mesh;
  for (uint32_t along = 0; along < 2 * steps; ++along) {
    for (uint32_t around = 0; around < steps; ++around) {
      const double u = std::numbers::pi * along / steps, v = 2 * std::numbers::pi * around / steps;
      const double tube = 0.4 + ripple * std::sin(24 * u) * std::sin(10 * v), radius = 1 + tube * std::cos(v);
      mesh.positions.emplace_back(radius * std::cos(u), tube * std::sin(v), radius * std::sin(u));
      const auto at = [&](uint32_t i, uint32_t j) { return (along + i) % (2 * steps) * steps + (around + j) % steps; };
      mesh.triangles.insert(mesh.triangles.end(), {at(0, 0), at(0, 1), at(1, 1), at(0, 0), at(1, 1), at(1, 0)});
    }
  }
  return mesh;
}

inline void addObject(ModelData& model, MeshData mesh, const Material& material = {},
                      const dmat4& transform = dmat4(1)) {
  const auto number = static_cast<uint32_t>(model.meshes.size());
  model.objects.push_back(
      {"object " + std::to_string(number), {{number, static_cast<uint32_t>(model.materials.size()), transform}}});
  model.meshes.push_back(std::move(mesh));
  model.materials.push_back(material);
}

/// Houses as separate boxes of one material, two units apart about the origin.
inline ModelData town(int houses) {
  ModelData model{.materials = {Material()}};
  Dice dice(1);
  const int side = static_cast<int>(std::sqrt(houses));
  for (int number = 0; number < houses; ++number) {
    const glm::ivec3 corner(number % side * 2 - side, 0, number / side * 2 - side);
    const dvec3 size{dice.between(0.7, 1.7), dice.between(0.5, 2.5), dice.between(0.7, 1.7)};
    model.objects.push_back({"house " + std::to_string(number), {{static_cast<uint32_t>(number)}}});
    model.meshes.push_back(box(corner, dvec3(corner) + size));
  }
  return model;
}

inline double hillHeight(double x, double z) {
  return 5 * std::sin(x / 9) * std::cos(z / 7);
}

/// Coloured points at random on rolling ground, 100 units wide.
inline ModelData hills(int count, const dvec3& centre = dvec3(0)) {
  MeshData cloud;
  cloud.points = std::make_shared<PointData>(true, false);
  Dice dice(1);
  for (int index = 0; index < count; ++index) {
    const double x = dice.between(-50, 50), z = dice.between(-50, 50);
    cloud.points->add(centre + dvec3(x, hillHeight(x, z), z),
                      {static_cast<uint8_t>(2 * x + 128), static_cast<uint8_t>(2 * z + 128), 99, 0});
  }
  ModelData model;
  models::addObject(model, std::move(cloud));
  return model;
}

inline std::shared_ptr<const ObjectMask> maskOf(std::initializer_list<ObjectNumber> objects) {
  const auto mask = std::make_shared<ObjectMask>(std::max(objects) + 1);
  for (const ObjectNumber object : objects) mask->set(object);
  return mask;
}

/// A scene with an object for each mesh.
inline std::shared_ptr<const Scene> sceneOf(std::vector<MeshData> meshes, const Material& material = {}) {
  ModelData model;
  model.start = Pose();
  for (MeshData& mesh : meshes) addObject(model, std::move(mesh), material);
  return prepareModel(std::move(model)).scene;
}

}  // namespace scancast::models
