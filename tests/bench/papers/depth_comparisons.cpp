#include <fmt/core.h>

#include "core/import/import.hpp"
#include "core/visibility/engine.hpp"
#include "tests/bench/papers/experiments.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

constexpr int kRaster = 512;

/// Quadrilaterals from turning a profile of (radius, height) about the y axis, and one polygon as a base.
MeshData turnProfile(const std::vector<dvec2>& profile, uint32_t sides) {
  MeshData mesh;
  for (const dvec2& point : profile) {
    for (uint32_t side = 0; side < sides; ++side) {
      const double angle = 2 * std::numbers::pi * side / sides;
      mesh.positions.emplace_back(point.x * std::sin(angle), point.y, point.x * std::cos(angle));
    }
  }
  std::vector<uint32_t> base;
  for (uint32_t side = 0; side < sides; ++side) {
    base.push_back(sides - 1 - side);
    for (uint32_t ring = 0; ring + sides < mesh.positions.size(); ring += sides) {
      const uint32_t here = ring + side, next = ring + (side + 1) % sides;
      mesh.addFace(std::array{here, next, next + sides, here + sides});
    }
  }
  mesh.addFace(base);
  return mesh;
}

std::vector<dvec2> straightProfile(const dvec2& from, const dvec2& to, int steps) {
  std::vector<dvec2> profile;
  for (int step = 0; step <= steps; ++step) profile.push_back(glm::mix(from, to, static_cast<double>(step) / steps));
  return profile;
}

uint64_t comparisonsOf(EngineKind kind, const std::shared_ptr<const Scene>& scene, const Pose& pose) {
  const Sweep sweep{
      .scene = scene, .camera = Camera(pose, kRaster, kRaster, scene->bounds()), .transparency = Transparency::None};
  const std::unique_ptr<Engine> engine = makeEngine(kind);
  engine->begin(sweep, {0, 0, kRaster, kRaster});
  Band band;
  for (int top = 0; top < kRaster; top += kBandRows) {
    band.reset(0, top, kRaster);
    engine->draw(band);
  }
  Counters counters;
  engine->takeCounters(counters);
  return counters.at("depth_comparisons");
}

void printComparisons(const char* name, const std::shared_ptr<const Scene>& scene, const Pose& pose,
                      const char* paper) {
  uint64_t polygons = 0;
  forEachFace(*scene, [&](SurfaceId, const Face&) { ++polygons; });
  const uint64_t scan = comparisonsOf(EngineKind::Scan, scene, pose);
  const uint64_t stack = comparisonsOf(EngineKind::Stack, scene, pose);
  const uint64_t cross = comparisonsOf(EngineKind::Cross, scene, pose);
  fmt::print("| {} | {} | {} | {} | {} | {:.1f} | {:.2f}, {:.2f} | {} |\n", name, polygons, scan, stack, cross,
             1.0 * stack / polygons, 1.0 * stack / scan, 1.0 * cross / scan, paper);
}

}  // namespace

void countDepthComparisons() {
  fmt::print(
      "| scene | polygons | `scan` | `stack` | `cross` | `stack` for each polygon | `stack`, `cross` over `scan` | "
      "paper: the same, in multiplications |\n| --- | --: | --: | --: | --: | --: | --: | --: |\n");
  const Pose pose{.eye = {1.1, 1.6, 2.6}, .up = {0.2, 1, 0}};
  const std::vector<dvec2> bottle{{0.5, -1}, {0.55, -0.4}, {0.5, 0.2}, {0.18, 0.6}, {0.15, 1}, {0.2, 1.1}};
  // The paper's table II has 9,783 and 5,639 against Bouknight's 48,787, and 7,767 and 4,000 against 55,295.
  printComparisons("cone", models::sceneOf({turnProfile(straightProfile({1, -1}, {0.05, 1}, 11), 30)}), pose,
                   "0.20, 0.12");
  printComparisons("cylinder", models::sceneOf({turnProfile(straightProfile({0.7, -1}, {0.7, 1}, 13), 18)}), pose,
                   "0.14, 0.07");
  printComparisons("bottle", models::sceneOf({turnProfile(bottle, 8)}), pose, "");
  const Model museum = prepareModel(makeMuseum());
  printComparisons("museum", museum.scene, museum.start, "");
}

}  // namespace scancast
