#include "core/scene/queries/start_view.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/geometry/compass.hpp"
#include "core/scene/queries/ray_cast.hpp"

namespace scancast {
namespace {

constexpr int kLandmarks = 256;
constexpr int kHeadings = 16;

/// Points on faces taken evenly from all faces, so that they crowd where the detail is.
std::vector<dvec3> pickLandmarks(const Group& model) {
  double total = 0;
  for (const Instance& instance : model.instances()) total += static_cast<double>(instance.mesh->faceCount);
  const double step = std::max(1.0, total / kLandmarks);
  std::vector<dvec3> landmarks;
  double next = 0;
  for (const Instance& instance : model.instances()) {
    const Mesh& mesh = *instance.mesh;
    const auto faces = static_cast<double>(mesh.faceCount);
    while (next < faces) {
      const double place = next / faces * mesh.exactClusters;
      const Cluster& cluster = mesh.clusters[static_cast<size_t>(place)];
      const Face face{&instance, &cluster, static_cast<uint32_t>((place - std::floor(place)) * cluster.faceCount)};
      const auto [a, b, c] = face.basis();
      landmarks.push_back((face.worldPosition(a) + face.worldPosition(b) + face.worldPosition(c)) / 3.0);
      next += step;
    }
    next -= faces;
  }
  return landmarks;
}

double distanceToSurface(const Scene& scene, const dvec3& from, const dvec3& direction) {
  const std::optional<Hit> hit = castRay(scene, {.ray = {from, direction}, .backFaces = true});
  return hit ? hit->distance : std::numeric_limits<double>::infinity();
}

/// The ways from a point to the landmarks that it sees.
std::vector<dvec3> sightLines(const Scene& scene, const dvec3& eye, const std::vector<dvec3>& landmarks) {
  std::vector<dvec3> lines;
  for (const dvec3& landmark : landmarks) {
    if (!castRay(scene, {.ray = {eye, landmark - eye}, .to = 0.98, .opaqueOnly = true}))
      lines.push_back(landmark - eye);
  }
  return lines;
}

Pose viewFromOutside(const Scene& scene) {
  const Environment& environment = scene.environment();
  const Box& focus = environment.focus;
  Pose pose{.target = focus.centre(), .up = environment.up};
  const dvec3 back = glm::normalize(compass(pose.up, 32.4) + pose.up * 0.5);
  const dvec3 right = glm::normalize(glm::cross(pose.up, back)), top = glm::cross(back, right);
  // Step back until every corner is in a 4:3 picture, with a margin.
  const double slope = 0.92 * std::tan(pose.fov * std::numbers::pi / 360);
  double distance = 0;
  for (const Instance& instance : scene.layers()[0].group->instances()) {
    const Box box = instance.bounds();
    for (int index = 0; index < 8; ++index) {
      const dvec3 corner = glm::clamp(box.corner(index), focus.low, focus.high) - pose.target;
      const double across = std::max(std::abs(glm::dot(corner, right)) * 0.75, std::abs(glm::dot(corner, top)));
      distance = std::max(distance, glm::dot(corner, back) + across / slope);
    }
  }
  pose.eye = pose.target + back * (distance > 0 ? distance : 1);
  return pose;
}

/// Where the eyes of someone who stands below `point` would be, if that is on the ground floor, indoors and clear of
/// walls.
std::optional<dvec3> standAt(const Scene& scene, const dvec3& point) {
  const dvec3& up = scene.environment().up;
  const double below = distanceToSurface(scene, point, -up), room = below + distanceToSurface(scene, point, up);
  if (!std::isfinite(room)) return std::nullopt;
  const Box& focus = scene.environment().focus;
  if (glm::dot(point - focus.centre(), up) - below > -glm::dot(focus.size(), glm::abs(up)) / 4) return std::nullopt;
  const bool inMetres = room > 2 && room < 20;
  const double height = inMetres ? 1.6 : room / 2;
  const dvec3 eye = point + up * (height - below);
  for (int turn = 0; turn < kHeadings; ++turn) {
    if (distanceToSurface(scene, eye, compass(up, 360.0 * turn / kHeadings)) < height / 4) return std::nullopt;
  }
  return isIndoors(scene, eye) ? std::optional(eye) : std::nullopt;
}

struct RatedPose {
  Pose pose;
  size_t landmarks = 0;
};

RatedPose bestHeading(const dvec3& eye, const dvec3& up, const std::vector<dvec3>& lines) {
  RatedPose best;
  for (int turn = 0; turn < kHeadings; ++turn) {
    const dvec3 ahead = glm::normalize(compass(up, 360.0 * turn / kHeadings) - up * 0.08);
    size_t seen = 0;
    double reach = 0;
    for (const dvec3& line : lines) {
      if (glm::dot(line, ahead) < 0.84 * glm::length(line)) continue;
      ++seen;
      reach += glm::length(line);
    }
    if (seen > best.landmarks) best = {{eye, eye + ahead * (reach / static_cast<double>(seen)), up}, seen};
  }
  return best;
}

RatedPose viewFromInside(const Scene& scene, const std::vector<dvec3>& landmarks) {
  const Environment& environment = scene.environment();
  RatedPose best;
  for (int index = 1; index <= 64; ++index) {
    // An additive sequence spreads the tries evenly through the box.
    const dvec3 place = glm::fract(0.5 + dvec3(0.8191725, 0.6710436, 0.5497005) * static_cast<double>(index));
    const std::optional<dvec3> eye = standAt(scene, environment.focus.low + environment.focus.size() * place);
    if (!eye) continue;
    const RatedPose rated = bestHeading(*eye, environment.up, sightLines(scene, *eye, landmarks));
    if (rated.landmarks > best.landmarks) best = rated;
  }
  return best;
}

}  // namespace

Box findFocus(const Group& model) {
  std::vector<dvec3> landmarks = pickLandmarks(model);
  if (landmarks.size() < kLandmarks / 2) return model.bounds();
  Box core;
  const size_t strays = landmarks.size() / 50;
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::sort(landmarks, {}, [axis](const dvec3& point) { return point[axis]; });
    core.low[axis] = landmarks[strays][axis];
    core.high[axis] = landmarks[landmarks.size() - 1 - strays][axis];
  }
  // The focus is all clusters that lie wholly near that core.
  const Box nearby{core.low - core.diagonal(), core.high + core.diagonal()};
  Box focus = core;
  const auto take = [&](const Box& box) {
    const bool within = glm::min(box.low, nearby.low) == nearby.low && glm::max(box.high, nearby.high) == nearby.high;
    if (within) focus.add(box);
    return within;
  };
  for (const Instance& instance : model.instances()) {
    if (take(instance.bounds())) continue;
    for (const TreeNode& node : instance.mesh->tree) {
      for (uint32_t slot = 0; slot < node.count; ++slot) take(node.box(slot).transformed(instance.toWorld));
    }
  }
  return focus.diagonal() > 0 && 2 * focus.diagonal() < model.bounds().diagonal() ? focus : model.bounds();
}

Pose chooseStartView(const Scene& scene) {
  if (scene.bounds().empty()) return {};
  const std::vector<dvec3> landmarks = pickLandmarks(*scene.layers()[0].group);
  const Pose outside = viewFromOutside(scene);
  const size_t needed = std::max<size_t>(2 * sightLines(scene, outside.eye, landmarks).size(), landmarks.size() / 8);
  if (needed >= landmarks.size()) return outside;
  const RatedPose inside = viewFromInside(scene, landmarks);
  return inside.landmarks > needed ? inside.pose : outside;
}

bool isIndoors(const Scene& scene, const dvec3& point) {
  const dvec3& up = scene.environment().up;
  int walls = 0;
  for (int turn = 0; turn < kHeadings; ++turn) {
    walls += std::isfinite(distanceToSurface(scene, point, compass(up, 360.0 * turn / kHeadings)));
  }
  return 2 * walls > kHeadings && std::isfinite(distanceToSurface(scene, point, -up));
}

}  // namespace scancast
