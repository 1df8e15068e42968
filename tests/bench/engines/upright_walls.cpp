// Under a level camera, upright lines stay upright on the screen, so only some corners of an upright face can ever
// be critical points. This measures what listing them beforehand would save.
#include <fmt/core.h>

#include "core/visibility/sbuffer/critical_points.hpp"
#include "tests/bench/engines/experiments.hpp"

namespace scancast {
namespace {

struct Wall {
  struct Candidate {
    CriticalPoint point;
    uint32_t before, after;
  };

  Rings<dvec2> screen;
  std::vector<Candidate> candidates;
};

/// Whether some slanting line through a corner passes above both its neighbours. Each is given from the corner, as
/// a distance along the wall and a height.
bool mayBeCritical(const dvec2& before, const dvec2& after) {
  if (before.x * after.x < 0) return before.y * std::abs(after.x) + after.y * std::abs(before.x) <= 0;
  return (before.x != 0 || before.y <= 0) && (after.x != 0 || after.y < 0);
}

/// Nothing for a face that is not upright or not wholly in front of the camera.
std::optional<Wall> wallOf(const Face& face, const Camera& camera) {
  const dvec3 up = -camera.down(), normal(face.worldPlane()), along = glm::cross(up, normal);
  if (std::abs(glm::dot(normal, up)) > 1e-6) return {};
  Polygon polygon;
  face.worldPolygon(polygon);
  Wall wall{{{}, polygon.ends}};
  for (const dvec3& point : polygon.points) {
    const dvec4 projected = camera.project(point);
    if (projected.z > projected.w) return {};
    wall.screen.points.push_back(dvec2(projected) / projected.w);
  }
  uint32_t start = 0;
  for (const uint32_t end : polygon.ends) {
    for (uint32_t vertex = start, before = end - 1; vertex < end; before = vertex++) {
      const uint32_t after = vertex + 1 == end ? start : vertex + 1;
      const auto towards = [&](uint32_t other) {
        const dvec3 offset = polygon.points[other] - polygon.points[vertex];
        return dvec2(glm::dot(offset, along), glm::dot(offset, up));
      };
      if (mayBeCritical(towards(before), towards(after)))
        wall.candidates.push_back({{vertex, start, end}, before, after});
    }
    start = end;
  }
  return wall;
}

void chooseCriticalPoints(const Wall& wall, std::vector<CriticalPoint>& found) {
  const std::vector<dvec2>& points = wall.screen.points;
  found.clear();
  for (const auto& [point, before, after] : wall.candidates) {
    const double y = points[point.vertex].y;
    if (points[before].y >= y && points[after].y > y) found.push_back(point);
  }
  std::ranges::sort(found, {}, [&](const CriticalPoint& point) { return points[point.vertex].y; });
}

}  // namespace

void timeUprightWalls(const Sweep& sweep) {
  std::vector<Wall> walls;
  size_t faces = 0;
  forEachFace(*sweep.scene, [&](SurfaceId, const Face& face) {
    ++faces;
    if (std::optional<Wall> wall = wallOf(face, sweep.camera)) walls.push_back(std::move(*wall));
  });
  const auto measure = [&](const char* method, auto find) {
    constexpr int kRounds = 200;
    std::vector<CriticalPoint> found;
    size_t count = 0;
    const double time = millisecondsOf([&] {
      for (int round = 0; round < kRounds; ++round) {
        for (const Wall& wall : walls) {
          find(wall, found);
          count += found.size();
        }
      }
    });
    fmt::print("{}: {} critical points in {:.3f} ms\n", method, count / kRounds, time / kRounds);
  };
  fmt::print("{} of {} faces are upright and in front of the camera\n", walls.size(), faces);
  measure("found for each picture", [](const Wall& wall, std::vector<CriticalPoint>& found) {
    findCriticalPoints(wall.screen.points.data(), wall.screen.ends, found);
  });
  measure("chosen from a precomputed set", chooseCriticalPoints);
  fmt::print("all of visibility, with sbuffer: {:.2f} ms\n", timeEngine(makeEngine(EngineKind::SBuffer), sweep).later);
}

}  // namespace scancast
