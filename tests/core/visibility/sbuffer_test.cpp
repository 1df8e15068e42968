#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "core/scene/queries/ray_cast.hpp"
#include "tests/core/visibility/picture.hpp"

namespace scancast {
namespace {

constexpr int kWidth = 101, kHeight = 75;

/// So many samples may lie too close to an edge to tell.
constexpr int kOnEdges = kWidth * kHeight / 1000;

int countWrongDepths(const Sweep& sweep) {
  const auto samples = drawSamples(sweep);
  int wrong = 0;
  for (int at = 0; at < kWidth * kHeight; ++at) {
    const dvec2 point = dvec2(at % kWidth, at / kWidth) + 0.5;
    const auto hit = castRay(
        *sweep.scene,
        {.ray = sweep.camera.ray(point.x, point.y), .from = sweep.camera.nearDepth(), .section = sweep.section});
    if (!hit || !samples[at].surface) {
      wrong += hit.has_value() != (samples[at].surface != kNoSurface);
    } else {
      wrong += std::abs(sweep.camera.depth(samples[at].nearness) - hit->distance) > 1e-3 * std::max(hit->distance, 0.1);
    }
  }
  return wrong;
}

TEST(SBuffer, AgreesWithRayCasting) {
  for (unsigned seed = 0; seed < 48; ++seed) {
    models::Dice dice(seed);
    const dvec3 centre = seed % 6 ? dvec3(0) : dvec3(2683000.37, 1248000.61, 400);
    Sweep sweep = sweepOf(clutter(dice, centre), randomPose(dice, centre), kWidth, kHeight);
    const dvec3 normal = dice.point(1);
    if (seed % 4 == 1) sweep.section = dvec4(normal, -glm::dot(normal, centre));
    EXPECT_LE(countWrongDepths(sweep), kOnEdges) << "seed " << seed;
  }
}

TEST(SBuffer, BoxTestsLoseNothingAmongManySmallObjectsHoweverTheyArePlaced) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    models::Dice dice(seed);
    ModelData model;
    model.start = Pose();
    models::addObject(model, models::box({-4, -4, -0.3}, {4, 4, 0}));
    for (int object = 0; object < 300; ++object) {
      dmat4 place = translation(dice.point(4) * dvec3(1, 1, 0.1));
      if (object % 3 == 0) place *= dmat4(dmat3(dice.point(1), dice.point(1), dice.point(1)));
      const dvec3 size = glm::abs(dice.point(0.6)) + 0.01;
      models::addObject(model, object % 30 ? models::box(dvec3(0), size) : models::rippledRing(10), {}, place);
    }
    const dvec3 way = seed % 4 ? glm::normalize(dice.point(1)) : dvec3(0, 0, 1);
    const Pose poses[] = {{.eye = way * 12.0, .ortho = 9}, {.eye = way * 2000.0, .fov = 0.25}, {.eye = way * 3.0}};
    Pose pose = poses[seed % 3];
    pose.up = dice.point(1);  // No long edge may run along a column of samples.
    const Sweep sweep = sweepOf(prepareModel(std::move(model)).scene, pose, kWidth, kHeight);
    EXPECT_LE(countWrongDepths(sweep), 2 * kOnEdges) << "seed " << seed;
  }
}

TEST(SBuffer, AMeshThatIsPressedFlatStillShows) {
  ModelData model;
  model.start = Pose();
  dmat4 flat(1);
  flat[2].z = 0;
  models::addObject(model, models::rippledRing(24), {}, flat);
  const auto samples = drawSamples(sweepOf(prepareModel(std::move(model)).scene, {.eye = {0, 0, 3}}, kWidth, kHeight));
  EXPECT_GT(std::ranges::count_if(samples, &SampleResult::surface), 100);
}

TEST(SBuffer, AVastFloorJustBelowTheEyeHasTheRightDepth) {
  const auto scene = models::sceneOf({models::box({-5000, -1, -5000}, {5000, 0, 5000})});
  EXPECT_EQ(countWrongDepths(sweepOf(scene, {.eye = {3, 0.05, 2}, .target = {4, 0, 1}}, kWidth, kHeight)), 0);
}

TEST(SBuffer, BacksShowInsideSolidsAndOnOpenOrInvertedShells) {
  MeshData open = models::box(dvec3(-1), dvec3(1)), touching = open;
  open.triangles.resize(30);
  // An inside-out box that shares an edge with a larger sound one, in one mesh.
  const MeshData inverted = models::box({1, -1, 1}, {2, 1, 2});
  touching.positions.insert(touching.positions.end(), inverted.positions.begin(), inverted.positions.end());
  for (size_t at = inverted.triangles.size(); at-- > 0;) touching.triangles.push_back(8 + inverted.triangles[at]);
  for (const MeshData& mesh : {open, touching}) {
    for (const dvec3& eye : {dvec3(5, 2, 3), dvec3(0.5, 0.2, 0.1)}) {
      for (const double ortho : {0, 5}) {
        EXPECT_EQ(countWrongDepths(sweepOf(models::sceneOf({mesh}), {.eye = eye, .ortho = ortho}, kWidth, kHeight)), 0);
      }
    }
  }
}

TEST(SBuffer, EditedScenesAgreeWithRayCasting) {
  models::Dice dice(1);
  auto scene = clutter(dice);
  for (ObjectNumber object = 0; object < 20; ++object) {
    Instance moved = scene->layers()[0].group->instancesOf(object)[0];
    moved.toWorld = translation(dice.point(2));
    scene = std::make_shared<Scene>(scene->without(object).with({moved}));
  }
  EXPECT_LE(countWrongDepths(sweepOf(scene, {.eye = {5, 6, 9}}, kWidth, kHeight)), kOnEdges);
}

TEST(SBuffer, RangesGiveTheSameSamplesAsOneSweep) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    models::Dice dice(seed);
    Sweep sweep = sweepOf(clutter(dice, dvec3(0), true), randomPose(dice), kWidth, kHeight);
    sweep.coverageMasks = seed % 3 == 1;
    sweep.detail = seed % 3 == 2 ? 4 : 0;
    const auto whole = drawSamples(sweep);
    EXPECT_TRUE(drawSamples(sweep, 16) == whole) << "seed " << seed;
    EXPECT_TRUE(drawSamples(sweep, 32, 48) == whole) << "seed " << seed;
  }
}

TEST(SBuffer, EveryTargetEqualsThePortableOne) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    models::Dice dice(seed);
    Sweep sweep = sweepOf(clutter(dice, dvec3(0), true), randomPose(dice), kWidth, kHeight);
    sweep.coverageMasks = seed % 2;
    const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
    hwy::SetSupportedTargetsForTest(targets.back());
    const auto portable = drawSamples(sweep);
    for (const int64_t target : targets) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_TRUE(drawSamples(sweep) == portable) << hwy::TargetName(target) << ", seed " << seed;
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(SBuffer, TheLaterOfTwoCoplanarFacesShowsFromEverywhere) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    models::Dice dice(seed);
    const dvec3 u = glm::normalize(dice.point(1)), normal = glm::normalize(glm::cross(u, dice.point(1))),
                v = glm::cross(normal, u);
    const MeshData wall =
        models::polygon({{-9.0 * u - 9.0 * v, 9.0 * u - 9.0 * v, 9.0 * u + 9.0 * v, -9.0 * u + 9.0 * v}});
    const MeshData poster = models::polygon({{-u - v, 2.0 * u, 2.0 * v}});
    const Pose pose{
        .eye = normal * dice.between(1, 8) + u * dice.between(-5, 5), .up = v, .ortho = seed % 4 ? 0.0 : 5.0};
    const auto scene = models::sceneOf({wall, poster});
    const auto both = drawSamples(sweepOf(scene, pose, kWidth, kHeight));
    const auto alone = drawSamples(sweepOf(std::make_shared<Scene>(scene->without(0)), pose, kWidth, kHeight));
    ASSERT_NE(alone[kWidth * kHeight / 2].surface, kNoSurface);
    for (size_t at = 0; at < both.size(); ++at) {
      ASSERT_TRUE(alone[at].surface == kNoSurface || both[at].surface == alone[at].surface) << "seed " << seed;
    }
  }
}

TEST(SBuffer, FragmentsAreTheGlassInFrontInOrderOfDepth) {
  Material glass;
  glass.alphaMode = AlphaMode::Blend;
  ModelData model;
  for (const double z : {-2, -4, -1, -3}) models::addObject(model, models::square(9, z), z == -3 ? Material() : glass);
  const auto scene = prepareModel(std::move(model)).scene;
  for (const SampleResult& sample : drawSamples(sweepOf(scene, {}, 20, 20))) {
    ASSERT_EQ(sample.fragments.size(), 2U);
    EXPECT_EQ(scene->face(sample.fragments[0].surface).instance->object, 2U);
    EXPECT_EQ(scene->face(sample.fragments[1].surface).instance->object, 0U);
    EXPECT_EQ(scene->face(sample.surface).instance->object, 3U);
  }
}

uint64_t clustersSetUp(const Sweep& sweep) {
  SBuffer engine;
  Band band;
  engine.begin(sweep, {0, 0, kWidth, kHeight});
  for (int top = 0; top < kHeight; top += kBandRows) {
    band.reset(0, top, kWidth);
    engine.draw(band);
  }
  Counters counters;
  engine.takeCounters(counters);
  return counters["clusters_set_up"];
}

TEST(SBuffer, HiddenClustersAreNeverSetUp) {
  const auto scene = models::sceneOf({models::rippledRing(60), models::square(50, 1.5)});
  EXPECT_EQ(clustersSetUp(sweepOf(scene, {.eye = {2, 1, 6}}, kWidth, kHeight)), 1U);
  EXPECT_GT(clustersSetUp(sweepOf(scene, {.eye = {2, 1, -6}}, kWidth, kHeight)), 20U);
}

TEST(SBuffer, CoarseLevelsStayWithinASampleAndLeaveNoCracks) {
  const auto scene = models::sceneOf({models::rippledRing(160)});
  for (const double distance : {1.5, 2.5, 5.0}) {
    Sweep sweep = sweepOf(scene, {.eye = dvec3(0, 0.6, 1) * distance}, kWidth, kHeight);
    const auto exact = drawSamples(sweep);
    const uint64_t exactClusters = clustersSetUp(sweep);
    sweep.detail = 1;
    const auto coarse = drawSamples(sweep);
    EXPECT_LT(2 * clustersSetUp(sweep), exactClusters);
    for (int at = kWidth + 1; at < kWidth * (kHeight - 1) - 1; ++at) {
      float least = 1, most = 0;
      for (int neighbour = 0; neighbour < 9; ++neighbour) {
        const float nearness = exact[at + (neighbour / 3 - 1) * kWidth + neighbour % 3 - 1].nearness;
        least = std::min(least, nearness);
        most = std::max(most, nearness);
      }
      const double oneSample = 1 + sweep.camera.sampleSize();
      ASSERT_TRUE(coarse[at].nearness >= least / oneSample && coarse[at].nearness <= most * oneSample)
          << "from " << distance;
    }
  }
}

}  // namespace
}  // namespace scancast
