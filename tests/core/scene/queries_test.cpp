#include <gtest/gtest.h>

#include "core/scene/queries/caps.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "core/scene/queries/snap.hpp"
#include "core/scene/queries/start_view.hpp"
#include "core/scene/queries/storeys.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

std::optional<ObjectNumber> objectAt(const Scene& scene, double x, const std::optional<dvec4>& section = {}) {
  const std::optional<Hit> hit = castRay(scene, {.ray = {{x, 0.01, 5}, {0, 0, -1}}, .section = section});
  return hit ? std::optional(scene.face(hit->surface).object()) : std::nullopt;
}

/// A plate from -5 to 5 and from z = -1 to 0, with a round hole about the z axis.
MeshData plateWithHole(double diameter, uint32_t sides = 24) {
  MeshData mesh = models::box({-5, -5, -1}, {5, 5, 0});
  mesh.triangles.erase(mesh.triangles.begin(), mesh.triangles.begin() + 12);
  std::vector<uint32_t> top, bottom;
  for (uint32_t side = 0; side < sides; ++side) {
    const double angle = 2 * std::numbers::pi * side / sides;
    for (const double z : {0, -1})
      mesh.positions.emplace_back(diameter / 2 * std::cos(angle), diameter / 2 * std::sin(angle), z);
    const uint32_t here = 8 + 2 * side, next = 8 + 2 * ((side + 1) % sides);
    mesh.addFace(std::array{here, next, next + 1, here + 1});
    top.insert(top.begin(), here);
    bottom.push_back(here + 1);
  }
  mesh.addFace(std::array{4U, 5U, 7U, 6U});
  mesh.addHole(top);
  mesh.addFace(std::array{0U, 2U, 3U, 1U});
  mesh.addHole(bottom);
  return mesh;
}

TEST(Masks, HideFromRaysAndLeaveTheSceneAlone) {
  const auto scene = models::sceneOf({models::square(1, 0), models::square(1, -1)});
  const Scene masked = scene->masked(models::maskOf({0}));
  EXPECT_EQ(objectAt(masked, 0), 1U);
  EXPECT_EQ(objectAt(*scene, 0), 0U);
  EXPECT_EQ(objectAt(masked.without(1), 0), std::nullopt);
  // What the mask hid is still there after layers have been merged.
  const Scene moved =
      masked.without(0).with(scene->layers()[0].group->partsOf(0)).with(scene->layers()[0].group->partsOf(1));
  EXPECT_EQ(objectAt(moved.masked(nullptr), 0), 0U);
}

TEST(Caps, CloseSolidsWithTheSmallerOnTopAndAreHiddenWithThem) {
  const auto scene = models::sceneOf({models::box(dvec3(-0.5), dvec3(0.5)), models::box(dvec3(-1), dvec3(1))});
  const dvec4 section(0, 0, 2, -0.5);
  const auto capped = withCaps(scene, section);
  const Hit hit = castRay(*capped, {.ray = {{0.7, 0, 5}, {0, 0, -1}}, .section = section}).value();
  EXPECT_NEAR(hit.distance, 4.75, 1e-6);
  EXPECT_TRUE(capped->face(hit.surface).instance->cap);
  EXPECT_EQ(objectAt(*capped, 0.7, section), 1U);
  EXPECT_EQ(objectAt(*capped, 0, section), 0U);
  EXPECT_EQ(objectAt(*withCaps(std::make_shared<Scene>(scene->without(1)), section), 0.7, section), std::nullopt);
  EXPECT_EQ(objectAt(*withCaps(std::make_shared<Scene>(scene->masked(models::maskOf({0}))), section), 0, section), 1U);
}

TEST(Caps, LeaveHolesAndSheetsOpen) {
  const dvec4 section(0, 0, 1, 0.5);
  const auto plate = withCaps(models::sceneOf({plateWithHole(4)}), section);
  EXPECT_EQ(objectAt(*plate, 1.9, section), std::nullopt);
  EXPECT_NEAR(castRay(*plate, {.ray = {{2.1, 0, 5}, {0, 0, -1}}, .section = section})->distance, 5.5, 1e-6);
  EXPECT_EQ(withCaps(models::sceneOf({models::square(1, 0)}), {1, 0, 0, 0})->layers().size(), 1U);
}

class Snapping : public testing::Test {
 protected:
  std::optional<Snap> near(const dvec3& point, const Scene& in) const {
    const dvec4 projected = camera.project(point);
    return snap(in, camera, std::nullopt, dvec2(projected) / projected.w + dvec2(3, -2), 8);
  }
  std::optional<Snap> near(const dvec3& point) const { return near(point, *plate); }

  std::shared_ptr<const Scene> plate = models::sceneOf({plateWithHole(4.2)});
  Camera camera{{.eye = {4, 6, 14}}, 800, 800, plate->bounds()};
};

TEST_F(Snapping, GoesToACornerEvenFromBesideTheObject) {
  const Snap found = near({5, 5, -1}).value();
  EXPECT_EQ(found.kind, Snap::Kind::Corner);
  EXPECT_EQ(found.point, dvec3(5, 5, -1));
}

TEST_F(Snapping, GoesToAnEdgeButNotToADiagonalOrAHiddenCorner) {
  const Snap found = near({5, 1, 0}).value();
  EXPECT_EQ(found.kind, Snap::Kind::Edge);
  EXPECT_LT(glm::distance(dvec2(found.point.x, found.point.z), dvec2(5, 0)), 1e-9);
  EXPECT_NEAR(found.point.y, 1, 0.15);
  EXPECT_FALSE(near({-5, -5, -1}));
  EXPECT_FALSE(near({0, 0, 0}, *models::sceneOf({models::box({-5, -5, -1}, {5, 5, 0})})));
}

TEST_F(Snapping, MeasuresAHoleFromItsCentreAndFromItsRim) {
  const Snap centre = near({0, 0, 0}).value(), rim = near({0, 2.1, 0}).value();
  EXPECT_EQ(centre.kind, Snap::Kind::Centre);
  EXPECT_LT(glm::length(centre.point), 1e-5);
  EXPECT_NEAR(centre.circle.value().diameter, 4.2, 1e-5);
  EXPECT_EQ(rim.kind, Snap::Kind::Edge);
  EXPECT_NEAR(rim.circle.value().diameter, 4.2, 1e-5);
}

/// Two storeys of 10 by 8 m, with floors at 0 and 3, a table, and a door at x = 0 in the wall at z = 4.
ModelData twoStoreys() {
  ModelData data{.unit = 1};
  for (const Box& box : {Box{{-1, 0, 3.9}, {1, 2.8, 4}},
                         {{-5, -0.2, -4}, {5, 0, 4}},
                         {{-5, 2.8, -4}, {5, 3, 4}},
                         {{-5, 5.8, -4}, {5, 6, 4}},
                         {{-5, 0, -4}, {-4.8, 6, 4}},
                         {{4.8, 0, -4}, {5, 6, 4}},
                         {{-5, 0, -4}, {5, 6, -3.8}},
                         {{-5, 0, 3.8}, {-1, 3, 4}},
                         {{1, 0, 3.8}, {5, 3, 4}},
                         {{-5, 3, 3.8}, {5, 6, 4}},
                         {{1, 0, -3}, {4, 0.8, 0}}}) {
    models::addObject(data, models::box(box.low, box.high));
  }
  data.objects[0].className = "IfcDoor";
  data.objects[7].name = "Outdoor wall";
  return data;
}

TEST(Storeys, AreFoundFromFloorsButNotFromRoofsOrTables) {
  const Model house = prepareModel(twoStoreys());
  const std::vector<Storey>& storeys = storeysOf(house);
  ASSERT_EQ(storeys.size(), 2U);
  EXPECT_NEAR(storeys[0].elevation, 0, 1e-6);
  EXPECT_NEAR(storeys[0].height, 3, 1e-6);
  EXPECT_NEAR(storeys[1].start.eye.y, 4.6, 1e-6);
  const Pose besideTable = standingPlace(house, 0, dvec3(1.2, 50, -1), 1.0).value();
  EXPECT_NEAR(besideTable.eye.y, 1, 1e-6);
  EXPECT_LT(besideTable.eye.x, 0.6);
  EXPECT_FALSE(standingPlace(house, 2, {}, {}));
}

TEST(Storeys, AHungCeilingIsNone) {
  ModelData hall = twoStoreys();
  hall.meshes[2] = models::box({-5, 2.95, -4}, {5, 3, 4});
  EXPECT_EQ(storeysOf(prepareModel(std::move(hall))).size(), 1U);
}

TEST(Storeys, ComeFromTheFileIfItNamesThem) {
  ModelData data = twoStoreys();
  data.containers = {{.name = "House"},
                     {.name = "Attic", .parent = 0, .kind = ContainerData::Kind::Storey, .elevation = 3}};
  data.objects[9].container = 1;
  const Model house = prepareModel(std::move(data));
  ASSERT_EQ(storeysOf(house).size(), 1U);
  EXPECT_EQ(storeysOf(house)[0].name, "Attic");
  EXPECT_NEAR(storeysOf(house)[0].start.eye.y, 4.6, 1e-6);
}

TEST(Storeys, AMachineHasNone) {
  ModelData data = twoStoreys();
  data.unit = 0.01;
  const Model machine = prepareModel(std::move(data));
  EXPECT_TRUE(storeysOf(machine).empty());
  EXPECT_FALSE(walkStartOf(machine));
}

TEST(Walking, StartsInsideTheEntranceAndPassesDoors) {
  const Model house = prepareModel(twoStoreys());
  const Pose start = walkStartOf(house).value();
  EXPECT_LT(glm::distance(start.eye, dvec3(0, 1.6, 3)), 0.3);
  EXPECT_LT(start.target.z, start.eye.z);
  EXPECT_TRUE(castRay(*house.scene, {.ray = {start.eye, {0, 0, 1}}}));
  EXPECT_FALSE(castRay(*house.scene, {.ray = {start.eye, {0, 0, 1}}, .passes = house.doors.get()}));
  EXPECT_FALSE(house.doors->has(7));
}

TEST(StartView, FitsALargeCloudWithoutItsExactPoints) {
  const auto fitted = [](const Model& model) {
    return fitStartView(*model.scene, model.start, {.pose = model.start, .width = 400, .height = 900}).pose.eye;
  };
  const Model large = prepareModel(models::hills(1'100'000));
  const dvec3 eye = fitted(large);
  EXPECT_GT(glm::distance(eye, large.start.eye), 20);
  EXPECT_LT(glm::distance(eye, fitted(prepareModel(models::hills(20'000)))), 0.05 * glm::length(eye));
  const Mesh& cloud = *large.scene->layers()[0].group->instances()[0].mesh;
  std::fill_n(const_cast<float*>(cloud.x.data()), cloud.faceCount, 0.0F);
  EXPECT_EQ(fitted(large), eye);
}

}  // namespace
}  // namespace scancast
