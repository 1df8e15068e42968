#include <gtest/gtest.h>

#include "core/scene/queries/ray_cast.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

double areaOf(const Scene& scene) {
  double area = 0;
  Polygon polygon;
  forEachFace(scene, [&](SurfaceId, const Face& face) {
    face.worldPolygon(polygon);
    area += glm::length(areaVector(polygon.ring(0))) / 2;
  });
  return area;
}

const std::vector<dvec3> kLetterU = {{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {2, 3, 0},
                                     {2, 1, 0}, {1, 1, 0}, {1, 3, 0}, {0, 3, 0}};

TEST(Model, AFlatConcaveFaceStaysWhole) {
  std::vector<dvec3> repeated = kLetterU;
  repeated.insert(repeated.begin() + 3, repeated[3]);
  repeated.push_back(repeated[0]);
  const auto mesh = prepareMesh(models::polygon({repeated}));
  EXPECT_EQ(mesh->polygons.size(), 1U);
  EXPECT_EQ(mesh->x.size(), kLetterU.size());
}

TEST(Model, AFaceWithBentColoursIsSplitWithoutFillingItsNotch) {
  MeshData data = models::polygon({kLetterU});
  data.colors.assign(kLetterU.size(), vec4(1));
  data.colors[4] = vec4(0);
  EXPECT_TRUE(prepareMesh(data)->polygons.empty());
  EXPECT_EQ(prepareMesh(data)->faceCount, 1U);
  EXPECT_DOUBLE_EQ(areaOf(*models::sceneOf({data})), 7);
}

TEST(Model, ClustersKeepEveryFaceWithinTheirLimits) {
  const MeshData data = models::rippledRing(50);
  const auto scene = models::sceneOf({data});
  size_t faces = 0;
  forEachFace(*scene, [&](SurfaceId surface, const Face& face) {
    ++faces;
    EXPECT_LE(face.cluster->vertexCount, uint32_t{kClusterVertices});
    EXPECT_EQ(scene->face(surface).basis(), face.basis());
  });
  EXPECT_EQ(faces, data.faceCount());
}

TEST(Model, OnlyClosedOutwardShellsAreSolid) {
  MeshData data = models::box(dvec3(0), dvec3(1));
  EXPECT_EQ(prepareMesh(data)->clusters[0].solidFaces, 12);
  data.triangles.insert(data.triangles.end(), {0, 3, 7});
  std::ranges::reverse(data.triangles);
  EXPECT_EQ(prepareMesh(data)->clusters[0].solidFaces, 0);
}

TEST(Model, ThousandsOfEqualFacesStillMakeATree) {
  MeshData data = models::polygon({{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}});
  for (int copy = 0; copy < 5000; ++copy) data.triangles.insert(data.triangles.end(), {0, 1, 2});
  EXPECT_DOUBLE_EQ(areaOf(*models::sceneOf({data})), 5001 / 2.0);
}

TEST(Model, MapCoordinatesStayExact) {
  const dvec3 corner(2683000.37, 1248000.61, 400.001);
  const auto scene = models::sceneOf({models::box(corner, corner + 2.0)});
  const auto hit = castRay(*scene, {.ray = {corner + dvec3(-1, 1, 1), {1, 0, 0}}});
  ASSERT_TRUE(hit);
  EXPECT_NEAR(hit->point.x, corner.x, 1e-6);
  EXPECT_EQ(hit->normal, dvec3(-1, 0, 0));
}

TEST(Model, NoRaySlipsBetweenFaces) {
  const MeshData ring = models::rippledRing(12, 0);
  const auto scene = models::sceneOf({ring});
  for (const dvec3& vertex : ring.positions) {
    const dvec3 inside(1, 0, 0);
    EXPECT_TRUE(castRay(*scene, {.ray = {inside, dvec3(vec3(vertex)) - inside}}));
  }
}

TEST(Model, ASingleThingIsSeenWholeFromOutside) {
  ModelData data;
  models::addObject(data, models::rippledRing(20));
  const Model model = prepareModel(std::move(data));
  EXPECT_FALSE(model.startsInside);
  const Camera camera(model.start, 800, 600, model.scene->bounds());
  Box covered;
  for (const dvec3& position : models::rippledRing(20).positions) {
    const dvec4 point = camera.project(position);
    covered.add(dvec3(point) / point.w);
  }
  EXPECT_TRUE(covered.low.x > 0 && covered.high.x < 800 && covered.low.y > 0 && covered.high.y < 600);
  EXPECT_GT(covered.size().x, 500);
}

TEST(Model, AClosedRoomOnAVastGroundIsSeenFromInside) {
  ModelData data;
  models::addObject(data, models::box({-900, -1, -900}, {900, -0.5, 900}));
  models::addObject(data, models::box({-5, 0, -5}, {5, 3, 5}));
  for (const double x : {-3, 0, 3}) models::addObject(data, models::rippledRing(20), {}, translation({x, 0.5, x}));
  const Model model = prepareModel(std::move(data));
  EXPECT_LT(model.scene->environment().focus.diagonal(), 20);
  EXPECT_TRUE(model.startsInside);
  EXPECT_LT(model.start.eye.y, 3);
}

}  // namespace
}  // namespace scancast
