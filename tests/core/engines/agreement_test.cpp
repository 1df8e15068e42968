#include "tests/core/engines/agreement.hpp"

#include <cstdlib>

#include "tests/core/engines/hard_scenes.hpp"

namespace scancast {
namespace {

struct NamedEngine {
  const char* name;
  EngineKind kind;
};

constexpr NamedEngine kEngines[] = {
    {"sbuffer", EngineKind::SBuffer},     {"zbuffer", EngineKind::ZBuffer},
    {"raycast", EngineKind::RayCast},     {"triangles", EngineKind::Triangles},
    {"depthsort", EngineKind::DepthSort}, {"bsp", EngineKind::Bsp},
    {"bsp_back", EngineKind::BspBack},    {"cp3", EngineKind::Cp3},
    {"scan", EngineKind::Scan},           {"stack", EngineKind::Stack},
    {"cross", EngineKind::Cross},
};

class EveryEngine : public testing::TestWithParam<NamedEngine> {
 protected:
  std::unique_ptr<Engine> engine = makeEngine(GetParam().kind);
};

/// SCANCAST_SEEDS asks for a longer run.
unsigned seedCount() {
  const char* asked = std::getenv("SCANCAST_SEEDS");
  return asked ? std::strtoul(asked, nullptr, 10) : 4;
}

TEST_P(EveryEngine, AgreesWithRayCastingFromAnyBand) {
  for (size_t kind = 0; kind < kHardNames.size(); ++kind) {
    for (unsigned seed = 0; seed < seedCount(); ++seed) {
      const Sweep sweep = hardSweep(static_cast<Hard>(kind), seed);
      const std::vector<Sample> picture = drawPicture(*engine, sweep);
      // The S-buffer works in floats, which part two edges that lie along each other but have different ends.
      Counters counters;
      engine->takeCounters(counters);
      const bool inFloats = GetParam().kind == EngineKind::SBuffer || counters["instances_handed_to_sbuffer"] > 0;
      EXPECT_TRUE(agreesWithRays(picture, sweep, inFloats)) << kHardNames[kind] << ", seed " << seed;
      EXPECT_TRUE(rangesAgree(*engine, picture, sweep)) << kHardNames[kind] << ", seed " << seed;
    }
  }
}

/// A glass ball in front of a box.
Sweep glassSweep(Transparency transparency) {
  ModelData model;
  model.materials.resize(2);
  model.materials[1].alphaMode = AlphaMode::Blend;
  addObject(model, cubeMesh());
  addObject(model, icosphereMesh(0), translation({0.3, 0, 2.5}), 1);
  Sweep sweep = sweepOf(model, {.eye = {0.1, 0.2, 7}}, 33, 33);
  sweep.transparency = transparency;
  return sweep;
}

TEST_P(EveryEngine, TreatsGlassAsTheSweepAsks) {
  for (const Transparency transparency : {Transparency::ByMaterial, Transparency::None, Transparency::Skip}) {
    const Sweep sweep = glassSweep(transparency);
    const std::vector<Sample> picture = drawPicture(*engine, sweep);
    EXPECT_TRUE(agreesWithRays(picture, sweep));
    EXPECT_EQ(picture[16 * 33 + 16].nearestFragment != kNoSurface, transparency == Transparency::ByMaterial);
  }
  const Sample xRayed = drawPicture(*engine, glassSweep(Transparency::All))[16 * 33 + 16];
  EXPECT_EQ(xRayed.surface, kNoSurface);
  EXPECT_NE(xRayed.nearestFragment, kNoSurface);
}

TEST_P(EveryEngine, CountsWhatItHandsOverOnceAPicture) {
  const Sweep sweep = glassSweep(Transparency::ByMaterial);
  drawRange(*engine, sweep, {0, 0, 33, 16});
  drawRange(*engine, sweep, {0, 16, 33, 33});
  Counters counters;
  engine->takeCounters(counters);
  EXPECT_EQ(counters["instances_handed_to_sbuffer"], GetParam().kind == EngineKind::SBuffer ? 0U : 1U);
}

TEST_P(EveryEngine, DrawsOneSampleAndNothing) {
  ModelData model;
  addObject(model, cubeMesh());
  EXPECT_NE(drawPicture(*engine, sweepOf(model, {.eye = {0.1, 0.2, 4}}, 1, 1))[0].surface, kNoSurface);
  const Sweep away = sweepOf(model, {.eye = {0, 0, 4}, .target = {0, 0, 5}}, 20, 20);
  EXPECT_EQ(drawPicture(*engine, away), std::vector<Sample>(400));
}

INSTANTIATE_TEST_SUITE_P(, EveryEngine, testing::ValuesIn(kEngines), [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace scancast
