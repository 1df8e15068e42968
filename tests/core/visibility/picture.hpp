// Collects the S-buffer's bands into whole pictures, for tests to look at.
#pragma once

#include <vector>

#include "core/visibility/sbuffer/sbuffer.hpp"
#include "tests/support/models.hpp"

namespace scancast {

/// All that the S-buffer says of one sample.
struct SampleResult {
  struct Fragment {
    SurfaceId surface;
    uint32_t coverage;
    bool operator==(const Fragment&) const = default;
  };
  float nearness = 0;
  SurfaceId surface = kNoSurface;
  std::vector<Fragment> fragments;
  bool operator==(const SampleResult&) const = default;
};

inline Sweep sweepOf(const std::shared_ptr<const Scene>& scene, const Pose& pose, int width, int height) {
  return {.scene = scene, .camera = Camera(pose, width, height, scene->bounds())};
}

/// A view of the plane z = 0 in which the point (x, -y) is the screen point (x, y).
inline Pose screenPose(int width, int height) {
  return {.eye = {width / 2.0, -height / 2.0, 10},
          .target = {width / 2.0, -height / 2.0, 0},
          .ortho = static_cast<double>(height)};
}

/// Draws a sweep in ranges of the given size, and returns its samples row by row.
inline std::vector<SampleResult> drawSamples(const Sweep& sweep, int rangeRows = 1 << 16, int rangeColumns = 1 << 16) {
  const int width = sweep.camera.width(), height = sweep.camera.height();
  std::vector<SampleResult> samples(width * height);
  SBuffer engine;
  Band band;
  for (int left = 0; left < width; left += rangeColumns) {
    const int right = std::min(left + rangeColumns, width);
    for (int top = 0; top < height; top += kBandRows) {
      if (top % rangeRows == 0) engine.begin(sweep, {left, top, right, std::min(top + rangeRows, height)});
      band.reset(left, top, right - left);
      engine.draw(band);
      for (int x = 0; x < band.width(); ++x) {
        for (int row = 0; row < std::min(kBandRows, height - top); ++row) {
          SampleResult& sample = samples[(top + row) * width + left + x];
          sample = {band.columns[x].nearness[row], band.columns[x].surface[row]};
          for (uint32_t level = band.firstFragments[x]; level && band.fragments[level].surface[row];
               level = band.fragments[level].next) {
            sample.fragments.push_back({band.fragments[level].surface[row], band.fragments[level].coverage[row]});
          }
        }
      }
    }
  }
  return samples;
}

/// Triangles, polygons with holes and boxes that cut through each other, and a mirrored ring of many clusters.
inline std::shared_ptr<const Scene> clutter(models::Dice& dice, const dvec3& centre = dvec3(0), bool glass = false) {
  ModelData model;
  model.start = Pose();
  for (int object = 0; object < 40; ++object) {
    const dvec3 at = centre + dice.point(4), u = dice.point(1.5), v = dice.point(1.5);
    MeshData mesh;
    if (object % 3 == 0) mesh = models::box(at, at + glm::abs(u) + 0.01);
    if (object % 3 == 1) mesh = models::polygon({{at + 4.0 * u, at - u, at + 3.0 * v}});
    if (object % 3 == 2) {
      mesh = models::polygon(
          {{at - u - v, at + u - v, at + u + v, at + 0.5 * v, at - u + v}, {at - 0.5 * v, at + 0.5 * u, at - 0.5 * u}});
    }
    Material material;
    material.twoSided = dice.below(3) > 0;
    if (glass && dice.below(3) == 0) material.alphaMode = AlphaMode::Blend;
    models::addObject(model, std::move(mesh), material);
  }
  dmat4 mirror = translation(centre);
  mirror[0].x = -2;
  Material oneSided;
  oneSided.twoSided = dice.below(2) > 0;
  models::addObject(model, models::rippledRing(24), oneSided, mirror);
  return prepareModel(std::move(model)).scene;
}

inline Pose randomPose(models::Dice& dice, const dvec3& centre = dvec3(0)) {
  return {.eye = centre + dice.point(dice.below(2) ? 2 : 9),
          .target = centre + dice.point(1),
          .up = dice.point(1),
          .fov = dice.between(20, 120),
          .ortho = dice.below(4) ? 0 : dice.between(2, 12)};
}

}  // namespace scancast
