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

/// The direction from a model to the eye of its start view from outside.
dvec3 outsideBearing(const dvec3& up) {
  return glm::normalize(compass(up, 32.4) + up * 0.5);
}

/// Some of the vertices within a box, enough to outline what is there.
std::vector<dvec3> outlineWithin(const Group& model, const Box& box) {
  constexpr size_t kEnough = 20'000, kLargeCloud = 1'000'000;
  const auto overlaps = [&](const Box& other) {
    return glm::all(glm::lessThanEqual(glm::max(other.low, box.low), glm::min(other.high, box.high)));
  };
  size_t total = 0;
  for (const Instance& instance : model.instances()) total += overlaps(instance.bounds()) ? instance.mesh->x.size() : 0;
  const size_t step = total / kEnough + 1;
  const double slack = box.diagonal() * 1e-4;
  std::vector<dvec3> points;
  size_t next = 0;
  for (const Instance& instance : model.instances()) {
    if (!overlaps(instance.bounds())) continue;
    const Mesh& mesh = *instance.mesh;
    // Steps through a large cloud would fetch all of it from the disk, so its coarsest level stands for it.
    const bool coarse = mesh.isPointCloud() && mesh.faceCount > kLargeCloud;
    const auto clusters = coarse
                              ? mesh.clusters.subspan(mesh.pointNodes[0].firstCluster, mesh.pointNodes[0].clusterCount)
                              : mesh.clusters.first(mesh.exactClusters);
    if (coarse) next = 0;
    for (const Cluster& cluster : clusters) {
      for (; next < cluster.vertexCount; next += coarse ? 1 : step) {
        const dvec3 point = transformPoint(instance.toWorld, mesh.position(cluster.firstVertex + next));
        if (glm::distance(glm::clamp(point, box.low, box.high), point) <= slack) points.push_back(point);
      }
      next -= cluster.vertexCount;
    }
  }
  if (points.size() < 2) points = {box.low, box.high};
  return points;
}

/// The nearest pose from the usual bearing that has all points in a picture of that shape, with a margin.
Pose poseAround(const std::vector<dvec3>& points, const dvec3& up, double aspect) {
  Box box;
  for (const dvec3& point : points) box.add(point);
  Pose pose{.target = box.centre(), .up = up};
  const dvec3 back = outsideBearing(up), right = glm::normalize(glm::cross(up, back)), top = glm::cross(back, right);
  const double slope = 0.86 * std::tan(pose.fov * std::numbers::pi / 360);
  // Each pair of the picture's sides, pushed against the points, gives a place for the eye between them.
  double distance = 0;
  dvec3 shift(0);
  for (const auto& [axis, side] : {std::pair(right, slope * aspect), std::pair(top, slope)}) {
    dvec2 reach(-std::numeric_limits<double>::infinity());
    for (const dvec3& point : points) {
      const double along = glm::dot(point - pose.target, axis);
      reach = glm::max(reach, dvec2(along, -along) + side * glm::dot(point - pose.target, back));
    }
    distance = std::max(distance, (reach.x + reach.y) / (2 * side));
    shift += axis * ((reach.x - reach.y) / 2);
  }
  pose.target += shift;
  distance = distance > 0 ? std::max(distance, 0.55 * box.diagonal()) : 1;
  // Between the sides that are not tight, the model now lies off the middle.
  for (int round = 0; round < 4; ++round) {
    Box seen;
    for (const dvec3& point : points) {
      const dvec3 offset = point - pose.target;
      seen.add(dvec3(glm::dot(offset, right), glm::dot(offset, top), 0) / (distance - glm::dot(offset, back)));
    }
    pose.target += (right * seen.centre().x + top * seen.centre().y) * (0.6 * distance);
  }
  pose.eye = pose.target + back * distance;
  return pose;
}

/// The share of a picture that shows something. In a landscape, the bare ground does not count.
double coverageFrom(const Scene& scene, const Pose& pose) {
  constexpr int kColumns = 40, kRows = 30;
  const Environment& environment = scene.environment();
  const bool landscape = environment.focus.diagonal() * environment.unit.value_or(1) > 2000;
  const Camera camera(pose, kColumns, kRows, scene.bounds());
  int shown = 0;
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const std::optional<Hit> hit = castRay(scene, {.ray = camera.ray(column + 0.5, row + 0.5), .backFaces = true});
      if (!hit) continue;
      const Face face = scene.face(hit->surface);
      const double size = glm::distance(face.worldPosition(face.basis()[0]), face.worldPosition(face.basis()[1]));
      shown += !landscape || glm::dot(hit->normal, environment.up) < 0.99 || size < environment.focus.diagonal() / 20;
    }
  }
  return shown / double{kColumns * kRows};
}

/// What a view from outside is to show.
struct Subject {
  std::vector<dvec3> points;
};

/// The focus. But if that is nearly all empty, as with scattered buildings, ever less around its most crowded place.
Subject chooseSubject(const Scene& scene) {
  constexpr double kEmpty = 0.01, kWorthSeeing = 0.08;
  const Group& model = *scene.layers()[0].group;
  const Environment& environment = scene.environment();
  // What the focus leaves out is mostly ground. But a plate or a roof of few faces would hide it from above.
  const auto top = [&](const Box& box) {
    return glm::dot(box.centre(), environment.up) + glm::dot(box.size(), glm::abs(environment.up)) / 2;
  };
  const Box &focus = environment.focus, &bounds = model.bounds();
  const bool covered = top(bounds) > top(focus) + focus.diagonal() / 100 && bounds.diagonal() < 4 * focus.diagonal();
  Subject whole{outlineWithin(model, covered ? bounds : focus)};
  if (!model.clouds().empty() || coverageFrom(scene, poseAround(whole.points, environment.up, kStartAspect)) >= kEmpty)
    return whole;
  std::vector<dvec3> landmarks = pickLandmarks(model);
  for (int halvings = 2; halvings < 16 && !landmarks.empty(); ++halvings) {
    const double radius = std::ldexp(environment.focus.diagonal(), -halvings);
    const dvec3 centre = *std::ranges::max_element(landmarks, {}, [&](const dvec3& one) {
      return std::ranges::count_if(landmarks, [&](const dvec3& other) { return glm::distance(one, other) < radius; });
    });
    std::erase_if(landmarks, [&](const dvec3& other) { return glm::distance(centre, other) >= radius; });
    Subject part{outlineWithin(model, {centre - radius, centre + radius})};
    if (coverageFrom(scene, poseAround(part.points, environment.up, kStartAspect)) >= kWorthSeeing) return part;
  }
  return whole;
}

Pose viewFromOutside(const Scene& scene, double aspect) {
  const std::shared_ptr<const Group>& model = scene.layers()[0].group;
  const Subject& subject =
      model->derived().get<Subject>([&] { return chooseSubject(Scene(model, scene.environment())); });
  return poseAround(subject.points, scene.environment().up, aspect);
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
  const Pose outside = viewFromOutside(scene, kStartAspect);
  const size_t needed = std::max<size_t>(2 * sightLines(scene, outside.eye, landmarks).size(), landmarks.size() / 8);
  if (needed >= landmarks.size()) return outside;
  const RatedPose inside = viewFromInside(scene, landmarks);
  return inside.landmarks > needed ? inside.pose : outside;
}

View fitStartView(const Scene& scene, const Pose& start, View view) {
  const bool fromOutside =
      start.ortho == 0 && start.fov == Pose().fov &&
      glm::distance(glm::normalize(start.eye - start.target), outsideBearing(scene.environment().up)) < 1e-6;
  if (fromOutside && view.pose == start)
    view.pose = viewFromOutside(scene, static_cast<double>(view.width) / view.height);
  return view;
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
