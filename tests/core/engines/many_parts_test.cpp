// Packs of small objects, crowds and point clouds, as the engines draw them.
#include <gtest/gtest.h>

#include <set>

#include "core/scene/queries/ray_cast.hpp"
#include "tests/core/engines/agreement.hpp"
#include "tests/core/engines/hard_scenes.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

constexpr int kSide = 96;

Sweep lookAt(std::shared_ptr<const Scene> scene, const Pose& pose) {
  const Camera camera(pose, kSide, kSide, scene->bounds());
  return {.scene = std::move(scene), .camera = camera};
}

std::vector<Sample> drawWith(const Sweep& sweep, EngineKind kind = EngineKind::SBuffer) {
  return drawPicture(*makeEngine(kind), sweep);
}

std::set<ObjectNumber> objectsIn(const Sweep& sweep, const std::vector<Sample>& picture) {
  std::set<ObjectNumber> objects;
  for (const Sample& sample : picture) {
    if (sample.surface) objects.insert(sweep.scene->face(sample.surface).object());
  }
  return objects;
}

double coveredShare(const std::vector<Sample>& picture) {
  return static_cast<double>(std::ranges::count_if(picture, &Sample::surface)) / static_cast<double>(picture.size());
}

std::shared_ptr<const ObjectMask> oddObjects(size_t count) {
  const auto mask = std::make_shared<ObjectMask>(count);
  for (ObjectNumber object = 1; object < count; object += 2) mask->set(object);
  return mask;
}

bool isOdd(ObjectNumber object) {
  return object % 2 == 1;
}

TEST(Packs, GiveEachObjectBackAsItWas) {
  ModelData data = models::town(1100);
  data.objects[7].parts[0].transform[0].x = -1;
  Box expected;
  for (const dvec3& position : data.meshes[7].positions) expected.add(position * dvec3(-1, 1, 1));
  const Model model = prepareModel(std::move(data));
  const Group& group = *model.scene->layers()[0].group;
  EXPECT_LT(group.instances().size(), 20U);
  EXPECT_EQ(model.faceCount, 1100 * 12U);
  EXPECT_EQ(group.faceCountOf(7), 12U);
  EXPECT_LT(glm::distance(group.boundsOf(7).low, expected.low), 1e-5);
  const std::vector<Instance> parts = group.partsOf(7);
  ASSERT_EQ(parts.size(), 1U);
  EXPECT_EQ(parts[0].object, 7U);
  EXPECT_EQ(parts[0].bounds().high, group.boundsOf(7).high);
  EXPECT_EQ(parts[0].mesh->clusters[0].solidFaces, 12);
}

TEST(Packs, EveryEngineLeavesOutJustTheHiddenObjects) {
  const auto town = prepareModel(models::town(1100)).scene;
  const Pose pose{.eye = {1.3, 7, 6}, .target = {0.2, 0, 0}};
  const Sweep whole = lookAt(town, pose);
  std::set<ObjectNumber> even = objectsIn(whole, drawWith(whole));
  std::erase_if(even, isOdd);
  const ObjectNumber removed = *even.begin();
  const auto masked = std::make_shared<Scene>(town->without(removed).masked(oddObjects(1100)));
  for (int kind = static_cast<int>(EngineKind::SBuffer); kind <= static_cast<int>(EngineKind::Cp3); ++kind) {
    SCOPED_TRACE(kind);
    const Sweep sweep = lookAt(masked, pose), again = lookAt(town, pose);
    const std::set<ObjectNumber> objects = objectsIn(sweep, drawWith(sweep, static_cast<EngineKind>(kind)));
    EXPECT_GT(objects.size(), 10U);
    EXPECT_TRUE(std::ranges::none_of(objects, isOdd));
    EXPECT_FALSE(objects.contains(removed));
    EXPECT_TRUE(objectsIn(again, drawWith(again, static_cast<EngineKind>(kind))).contains(removed));
  }
}

TEST(Crowds, StandInFromAfarOnlyAndHonourMasks) {
  constexpr int kHouses = 50'176;
  const auto town = prepareModel(models::town(kHouses)).scene;
  const auto pointsIn = [&](const std::vector<Sample>& picture) {
    return std::ranges::count_if(
        picture, [&](const Sample& each) { return each.surface && town->face(each.surface).mesh().isPointCloud(); });
  };
  Sweep afar = lookAt(town, {.eye = {60, 130, 140}}), near = lookAt(town, {.eye = {2, 12, 3}});
  const std::vector<Sample> exact = drawWith(afar);
  afar.detail = near.detail = 1;
  const std::vector<Sample> coarse = drawWith(afar);
  EXPECT_EQ(pointsIn(exact), 0);
  EXPECT_EQ(pointsIn(drawWith(near)), 0);
  EXPECT_GT(pointsIn(coarse), kSide * kSide / 2);
  EXPECT_NEAR(coveredShare(coarse), coveredShare(exact), 0.12);
  EXPECT_TRUE(rangesAgree(*makeEngine(EngineKind::SBuffer), coarse, afar));
  afar.scene = std::make_shared<Scene>(town->masked(oddObjects(kHouses)));
  EXPECT_TRUE(std::ranges::none_of(objectsIn(afar, drawWith(afar)), isOdd));
}

TEST(Crowds, OfBallsLookLikeTheirSpheres) {
  ModelData data{.meshes = {icosphereMesh(1)}, .materials = {Material()}, .start = Pose()};
  models::Dice dice(2);
  for (int atom = 0; atom < 50'000; ++atom) {
    data.objects.push_back({"", {{0, 0, translation(dice.point(60)) * dmat4(dmat3(atom % 2 ? 1.7 : 1.2))}}});
  }
  const auto molecule = prepareModel(std::move(data)).scene;
  Sweep sweep = lookAt(molecule, {.eye = {20, 30, 300}, .fov = 8});
  const std::vector<Sample> exact = drawWith(sweep);
  sweep.detail = 1;
  const std::vector<Sample> coarse = drawWith(sweep);
  EXPECT_TRUE(rangesAgree(*makeEngine(EngineKind::SBuffer), coarse, sweep));
  int alike = 0;
  for (size_t at = 0; at < exact.size(); ++at) {
    if (!exact[at].surface || !coarse[at].surface) continue;
    const Face ball = molecule->face(coarse[at].surface);
    alike += ball.mesh().isPointCloud() && ball.object() == molecule->face(exact[at].surface).object();
  }
  EXPECT_GT(alike, 0.85 * kSide * kSide);
}

class Points : public testing::Test {
 protected:
  /// Ground at map coordinates, with a box that stands in it.
  static Model makeScan() {
    ModelData data = models::hills(100'000, kPlace);
    models::addObject(data, models::box(kPlace + dvec3(20, -9, 20), kPlace + dvec3(24, 9, 24)));
    return prepareModel(std::move(data));
  }
  static Pose above(const dvec3& place, double height) {
    return {kPlace + place + dvec3(0, height, height / 8), kPlace + place};
  }

  static constexpr dvec3 kPlace{5e5, 100, -5e6};
  Model scan = makeScan();
};

TEST_F(Points, CloseTheirSurfaceFromNearAndFarInAnyRange) {
  EXPECT_EQ(scan.pointCount, 100'000U);
  EXPECT_EQ(scan.faceCount, 12U);
  EXPECT_LE(scan.scene->layers()[0].group->instances()[0].mesh->block.size(), 20 * scan.pointCount);
  for (const double height : {5, 15, 60}) {
    for (const float detail : {0.0F, 1.0F}) {
      Sweep sweep = lookAt(scan.scene, above({0, 0, 0}, height));
      sweep.detail = detail;
      const std::vector<Sample> picture = drawWith(sweep);
      EXPECT_GT(coveredShare(picture), 0.997) << height;
      EXPECT_TRUE(rangesAgree(*makeEngine(EngineKind::SBuffer), picture, sweep));
      for (int at = 0; at < kSide * kSide; at += 41) {
        if (!picture[at].surface || scan.scene->face(picture[at].surface).object() != 0) continue;
        const Ray ray = sweep.camera.ray(at % kSide + 0.5, std::floor(at / double{kSide}) + 0.5);
        const dvec3 point = ray.origin + ray.direction * sweep.camera.depth(picture[at].nearness) - kPlace;
        ASSERT_NEAR(point.y, models::hillHeight(point.x, point.z), 0.6 + height / 25);
      }
    }
  }
}

TEST_F(Points, CostWhatThePictureNeeds) {
  const Sweep sweep = lookAt(scan.scene, above({0, 0, 0}, 400));
  std::set<SurfaceId> clusters;
  for (const Sample& sample : drawWith(sweep)) clusters.insert(sample.surface >> kClusterFaceBits);
  EXPECT_GT(clusters.size(), 3U);
  EXPECT_LT(clusters.size(), 20U);
}

TEST_F(Points, MeetFacesAndSectionsInEveryEngine) {
  const auto draw = [&](EngineKind kind) {
    Sweep sweep = lookAt(scan.scene, above({22, 0, 22}, 30));
    sweep.section = dvec4(1, 0, 0, -kPlace.x - 30);
    const std::vector<Sample> picture = drawWith(sweep, kind);
    EXPECT_EQ(objectsIn(sweep, picture), (std::set<ObjectNumber>{0, 1}));
    return coveredShare(picture);
  };
  const double expected = draw(EngineKind::SBuffer);
  EXPECT_NEAR(expected, 0.73, 0.05);
  for (const EngineKind kind :
       {EngineKind::ZBuffer, EngineKind::RayCast, EngineKind::Bsp, EngineKind::Cross, EngineKind::Cp3}) {
    EXPECT_NEAR(draw(kind), expected, 0.005);
  }
}

TEST_F(Points, CarryAWalker) {
  models::Dice dice(5);
  for (int step = 0; step < 100; ++step) {
    const double x = dice.between(-45, 15), z = dice.between(-45, 45), ground = models::hillHeight(x, z);
    const Hit hit = castRay(*scan.scene, {.ray = {kPlace + dvec3(x, ground + 2, z), {0, -1, 0}}}).value();
    EXPECT_NEAR(hit.distance, 2, 0.4);
    const dvec3 slope(models::hillHeight(x - 0.5, z) - models::hillHeight(x + 0.5, z), 1,
                      models::hillHeight(x, z - 0.5) - models::hillHeight(x, z + 0.5));
    EXPECT_GT(glm::dot(hit.normal, glm::normalize(slope)), 0.95);
  }
}

TEST(FewPoints, EachShowsEvenIfTheyCoincide) {
  for (const int count : {1, 2, 129, 300}) {
    ModelData data;
    MeshData cloud;
    cloud.points = std::make_shared<PointData>(false, false);
    for (int index = 0; index < count; ++index) cloud.points->add({0, 0, 0});
    cloud.points->add({NAN, 0, 0});
    models::addObject(data, std::move(cloud));
    const Model model = prepareModel(std::move(data));
    EXPECT_EQ(model.pointCount, count);
    EXPECT_GT(coveredShare(drawWith(lookAt(model.scene, {}))), 0);
  }
}

}  // namespace
}  // namespace scancast
