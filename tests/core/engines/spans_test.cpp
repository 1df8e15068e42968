#include <random>

#include "core/error.hpp"
#include "tests/core/engines/agreement.hpp"
#include "tests/core/engines/hard_scenes.hpp"

namespace scancast {
namespace {

constexpr EngineKind kSpanEngines[] = {EngineKind::Scan, EngineKind::Stack, EngineKind::Cross};

Counters countSpans(EngineKind kind, const Sweep& sweep) {
  const std::unique_ptr<Engine> engine = makeEngine(kind);
  drawPicture(*engine, sweep);
  Counters counters;
  engine->takeCounters(counters);
  return counters;
}

Sweep twoBalls(double apart, int size) {
  ModelData model;
  addObject(model, icosphereMesh(1));
  addObject(model, icosphereMesh(1), translation({0.7, 0.3, -apart}));
  return sweepOf(model, {.eye = {0.1, 0.2, 3}}, size, size);
}

/// Triangles between a few points of a lattice share corners, edges and planes, and pass through one another's.
MeshData latticeTriangles(unsigned seed, int count, unsigned side) {
  std::mt19937 random(seed);
  MeshData mesh;
  for (uint32_t corner = 0; corner < 3U * count; ++corner) {
    const dvec3 point{random() % side, random() % side, random() % side};
    mesh.positions.push_back(point * (2.0 / (side - 1)) - 1.0);
    mesh.triangles.push_back(corner);
  }
  return mesh;
}

TEST(SpanEngines, AgreeWithRaysOnALattice) {
  constexpr Pose kPoses[] = {
      {.eye = {0, 0, 3}}, {.eye = {0, 0, 3}, .ortho = 2.5}, {.eye = {2, 2, 2}, .ortho = 4}, {.eye = {1.3, 0.7, 2.9}}};
  for (unsigned seed = 0; seed < 60; ++seed) {
    ModelData model;
    addObject(model, latticeTriangles(seed, 30, 3));
    const Sweep sweep = sweepOf(model, kPoses[seed % 4], 50, 45);
    for (const EngineKind kind : kSpanEngines) {
      EXPECT_TRUE(agreesWithRays(drawPicture(*makeEngine(kind), sweep), sweep))
          << "engine " << static_cast<int>(kind) << ", seed " << seed;
    }
  }
}

TEST(SpanEngines, StackRemembersWhatScanComparesAgain) {
  const uint64_t remembering = countSpans(EngineKind::Stack, twoBalls(3, 400))["depth_comparisons"];
  EXPECT_GT(remembering, 0U);
  EXPECT_LT(remembering * 5, countSpans(EngineKind::Scan, twoBalls(3, 400))["depth_comparisons"]);
}

TEST(SpanEngines, CrossWorksNoMoreForMoreScanlines) {
  Counters small = countSpans(EngineKind::Cross, twoBalls(3, 200));
  Counters large = countSpans(EngineKind::Cross, twoBalls(3, 800));
  EXPECT_GT(small["crossings"], 0U);
  EXPECT_NEAR(large["crossings"], small["crossings"], small["crossings"] / 20.0);
  EXPECT_LT(large["depth_comparisons"], large["crossings"]);
}

TEST(SpanEngines, SplitOnlyWhatIntersects) {
  for (const EngineKind kind : {EngineKind::Stack, EngineKind::Cross}) {
    EXPECT_EQ(countSpans(kind, twoBalls(3, 100))["polygons_split"], 0U);
    EXPECT_GT(countSpans(kind, twoBalls(0.5, 100))["polygons_split"], 0U);
  }
}

TEST(SpanEngines, RefuseATangleThatSplittingCannotPart) {
  ModelData model;
  addObject(model, latticeTriangles(1, 2000, 1000));
  const Sweep sweep = sweepOf(model, {.eye = {0, 0, 6}}, 64, 64);
  try {
    drawPicture(*makeEngine(EngineKind::Cross), sweep);
    ADD_FAILURE() << "it was drawn";
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), "engine_limit");
  }
}

}  // namespace
}  // namespace scancast
