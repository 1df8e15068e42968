#include "tests/bench/frames/scenes.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <glm/gtc/quaternion.hpp>
#include <nlohmann/json.hpp>

#include "core/geometry/camera.hpp"
#include "core/import/import.hpp"
#include "tests/support/models.hpp"

namespace scancast::bench {
namespace {

constexpr int kViews = 24;

dvec3 turned(const dvec3& vector, const dvec3& axis, int step) {
  return glm::angleAxis(2 * std::numbers::pi * step / kViews, glm::normalize(axis)) * vector;
}

/// A level direction along a coordinate axis.
dvec3 eastOf(const dvec3& up) {
  return std::abs(up.x) < 0.5 ? dvec3(1, 0, 0) : dvec3(0, 1, 0);
}

}  // namespace

Walk readWalk(const std::filesystem::path& path) {
  Walk walk;
  for (const nlohmann::json& view : nlohmann::json::parse(std::ifstream(path))) {
    const auto point = [&](const char* key) {
      return dvec3(view.at(key).at(0), view.at(key).at(1), view.at(key).at(2));
    };
    walk.push_back({point("eye"), point("target"), point("up"), view.value("fov", 60.0)});
  }
  return walk;
}

Walk lookAround(const Pose& start) {
  Walk walk(kViews, start);
  for (int step = 0; step < kViews; ++step)
    walk[step].target = start.eye + turned(start.target - start.eye, start.up, step);
  return walk;
}

Walk circleAbove(const Scene& scene) {
  const Box& box = scene.environment().focus;
  const dvec3& up = scene.environment().up;
  Walk walk;
  for (int step = 0; step < kViews; ++step) {
    const dvec3 back = glm::normalize(turned(eastOf(up), up, step) + up);
    Pose pose{box.centre(), box.centre(), up};
    const auto fits = [&] {
      const Rect covered = Camera(pose, 1280, 720, box).cover(box);
      return covered.left > 0 && covered.top > 0 && covered.right < 1280 && covered.bottom < 720;
    };
    pose.eye += back * box.diagonal() / 2.0;
    while (!fits()) pose.eye += back * box.diagonal() / 100.0;
    walk.push_back(pose);
  }
  return walk;
}

ModelData makeRing(uint32_t faces) {
  ModelData model;
  models::addObject(model, models::rippledRing(static_cast<uint32_t>(std::ceil(std::sqrt(faces / 4.0)))));
  return model;
}

ModelData makeMolecule(int atoms) {
  std::string file;
  models::Dice dice(1);
  const double radius = std::cbrt(atoms * 18 * 3 / (4 * std::numbers::pi));  // 18 cubic angstroms an atom.
  for (int count = 0; count < atoms;) {
    const dvec3 place = dice.point(radius);
    if (glm::length(place) > radius) continue;
    const char element = "CCCCCNNOOS"[dice.below(10)];
    ++count;
    file += fmt::format("ATOM  {:5}  {}   ALA A{:4}    {:8.3f}{:8.3f}{:8.3f}  1.00  0.00           {}\n",
                        count % 100000, element, count % 10000, place.x, place.y, place.z, element);
  }
  const auto path = std::filesystem::temp_directory_path() / fmt::format("scancast-bench-{}.pdb", getpid());
  std::ofstream(path) << file;
  ModelData model = importModel(path);
  std::filesystem::remove(path);
  return model;
}

ModelData copyModel(ModelData model, int copies) {
  Box bounds;
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) {
      for (const dvec3& position : model.meshes[part.mesh].positions)
        bounds.add(transformPoint(part.transform, position));
    }
  }
  const dvec3 east = eastOf(model.up) * bounds.size() * 1.05,
              north = glm::cross(model.up, eastOf(model.up)) * bounds.size() * 1.05;
  const size_t meshes = model.meshes.size(), objects = model.objects.size();
  for (int copy = 1; copy < copies; ++copy) {
    const glm::ivec2 cell(copy % 4, copy / 4);
    for (size_t index = 0; index < meshes; ++index) model.meshes.push_back(MeshData(model.meshes[index]));
    for (size_t index = 0; index < objects; ++index) {
      ObjectData object = model.objects[index];
      for (PartData& part : object.parts) {
        part.mesh += copy * meshes;
        part.transform =
            translation(east * static_cast<double>(cell.x) + north * static_cast<double>(cell.y)) * part.transform;
      }
      model.objects.push_back(std::move(object));
    }
  }
  return model;
}

}  // namespace scancast::bench
