#include <gtest/gtest.h>

#include <bit>

#include "core/visibility/sbuffer/critical_points.hpp"
#include "tests/core/visibility/picture.hpp"

namespace scancast {
namespace {

constexpr int kSide = 80;

/// Rings of any shape, reaching off the screen. Every other seed snaps to half samples, which makes level edges,
/// repeated points and vertices right on scanlines.
Rings<dvec2> randomRings(unsigned seed) {
  models::Dice dice(seed);
  Rings<dvec2> rings;
  for (int ring = 1 + dice.below(3); ring > 0; --ring) {
    const int count = seed % 16 == 0 ? 2000 : 4 + dice.below(20);
    for (int index = 0; index < count; ++index) {
      const double angle = 2 * std::numbers::pi * index / count;
      dvec2 point = seed % 3 ? dvec2(dice.point(seed % 5 ? 50 : 300))
                             : dvec2(std::cos(angle), std::sin(angle)) * dice.between(10, 45);
      if (seed % 2) point = glm::round(point / 4.5) * 4.5;
      rings.points.push_back(point + kSide / 2.0);
    }
    rings.closeRing();
  }
  return rings;
}

MeshData onScreen(const Rings<dvec2>& rings) {
  std::vector<std::vector<dvec3>> lifted(rings.ends.size());
  for (size_t index = 0; index < lifted.size(); ++index) {
    for (const dvec2& point : rings.ring(index)) lifted[index].emplace_back(point.x, -point.y, 0);
  }
  return models::polygon(lifted);
}

bool nearEdge(const Rings<dvec2>& rings, const dvec2& point) {
  for (size_t index = 0; index < rings.ends.size(); ++index) {
    dvec2 from = rings.ring(index).back();
    for (const dvec2& to : rings.ring(index)) {
      const double along = from == to ? 0 : glm::dot(point - from, to - from) / glm::dot(to - from, to - from);
      if (glm::distance(point, glm::mix(from, to, std::clamp(along, 0.0, 1.0))) < 4e-3) return true;
      from = to;
    }
  }
  return false;
}

TEST(ScanConversion, SBufferFillsWhatTheInsideTestSays) {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    const Rings<dvec2> rings = randomRings(seed);
    const auto scene = models::sceneOf({onScreen(rings)});
    ASSERT_EQ(scene->layers()[0].group->instances()[0].mesh->polygons.size(), 1U) << "split, with seed " << seed;
    const auto samples = drawSamples(sweepOf(scene, screenPose(kSide, kSide), kSide, kSide));
    for (int at = 0; at < kSide * kSide; ++at) {
      const dvec2 point = dvec2(at % kSide, at / kSide) + 0.5;
      if ((samples[at].surface != kNoSurface) == contains(rings, point)) continue;
      ASSERT_TRUE(nearEdge(rings, point)) << "seed " << seed << " at " << point.x << ", " << point.y;
    }
  }
}

TEST(ScanConversion, ActiveEdgeTableCrossesAtAnyStep) {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    const Rings<dvec2> rings = randomRings(seed);
    ActiveEdgeTable<dvec2> table(rings.points.data(), rings.ends);
    std::vector<double> crossings;
    for (int line = 0; line < kSide; line += 1 + static_cast<int>(seed % 7)) {
      table.cross(line + 0.5, crossings);
      ASSERT_EQ(crossings.size() % 2, 0U);
      for (int x = 0; x < kSide; ++x) {
        const auto passed = std::ranges::upper_bound(crossings, x + 0.5) - crossings.begin();
        ASSERT_EQ(passed % 2 == 1, contains(rings, {x + 0.5, line + 0.5})) << "seed " << seed;
      }
    }
  }
}

TEST(ScanConversion, CoverageMasksHoldThePointsInside) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    Rings<dvec2> rings = randomRings(seed);
    if (seed % 4 == 0) rings = {{rings.points.begin(), rings.points.begin() + 3}, {3}};
    Sweep sweep = sweepOf(models::sceneOf({onScreen(rings)}), screenPose(kSide, kSide), kSide, kSide);
    sweep.coverageMasks = true;
    const auto samples = drawSamples(sweep);
    for (int at = 0; at < kSide * kSide; ++at) {
      const SampleResult& sample = samples[at];
      const uint32_t coverage = sample.surface ? 0xffff : sample.fragments.empty() ? 0 : sample.fragments[0].coverage;
      for (int bit = 0; bit < 16; ++bit) {
        const dvec2 point = dvec2(at % kSide, at / kSide) + (dvec2(bit % 4, bit / 4) + 0.5) / 4.0;
        if ((coverage >> bit & 1) != contains(rings, point)) {
          ASSERT_TRUE(nearEdge(rings, point)) << "seed " << seed;
        }
      }
    }
  }
}

/// A floor of triangles and quads that share their edges, with vertices moved about in its plane.
MeshData patchwork(models::Dice& dice, double jitter) {
  constexpr uint32_t kCells = 24;
  MeshData mesh;
  for (uint32_t at = 0; at < (kCells + 1) * (kCells + 1); ++at) {
    const dvec2 point = (dvec2(at % (kCells + 1), at / (kCells + 1)) - kCells / 2.0 + dvec2(dice.point(jitter))) * 8.0;
    mesh.positions.emplace_back(point + 0.5, 0);
  }
  for (uint32_t cell = 0; cell < kCells * kCells; ++cell) {
    const uint32_t a = cell + cell / kCells, b = a + 1, c = b + kCells + 1, d = c - 1;
    if (dice.below(2)) {
      mesh.addFace(std::array{a, b, c, d});
    } else {
      mesh.triangles.insert(mesh.triangles.end(), {a, b, c, a, c, d});
    }
  }
  return mesh;
}

TEST(ScanConversion, SharedEdgesHaveNoCracksAndNoDoubledSamples) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    models::Dice dice(seed);
    const auto scene = models::sceneOf({patchwork(dice, seed % 2 ? 0.2 : 0)});
    const dvec3 eye(dvec2(dice.point(9)), dice.between(0.01, 12));
    const Pose close{.eye = eye, .target = eye + dvec3(0.4, 0.3, -1), .fov = 70};
    Sweep sweep = sweepOf(scene, seed < 4 ? screenPose(kSide, kSide) : close, kSide, kSide);
    sweep.transparency = Transparency::All;  // Every face that covers a sample then leaves a fragment.
    for (const SampleResult& sample : drawSamples(sweep)) ASSERT_EQ(sample.fragments.size(), 1U) << "seed " << seed;
  }
}

}  // namespace
}  // namespace scancast
