#include <glm/ext/matrix_transform.hpp>

#include "core/visibility/cp3/solid_sets.hpp"
#include "tests/core/engines/agreement.hpp"
#include "tests/core/engines/hard_scenes.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

void appendTriangles(MeshData& mesh, const MeshData& part, const dvec3& offset) {
  for (const uint32_t corner : part.triangles) {
    mesh.triangles.push_back(mesh.positions.size());
    mesh.positions.push_back(part.positions[corner] + offset);
  }
}

size_t solidsIn(const MeshData& mesh) {
  return findConvexSolids(*prepareMesh(mesh)).solids.size();
}

TEST(Cp3, FindsTheConvexComponentsOfAMeshOfLooseTriangles) {
  MeshData mesh;
  appendTriangles(mesh, icosphereMesh(2), {-3, 0, 0});
  appendTriangles(mesh, models::box(dvec3(-0.5), dvec3(0.5)), {0, 1, 0});
  appendTriangles(mesh, models::box(dvec3(-0.5), dvec3(0.5)), {1, 2, 0});  // It shares an edge with the last.
  appendTriangles(mesh, models::rippledRing(6, 0), {0, 0.6, 0});
  const MeshSolids found = findConvexSolids(*prepareMesh(mesh));
  EXPECT_EQ(found.solids.size(), 3U);
  EXPECT_EQ(found.otherFaces.size(), 144U);

  ModelData model;
  addObject(model, mesh);
  Counters counters = countsOfRightPicture(EngineKind::Cp3, sweepOf(model, {.eye = {1, 3, 8}}, 64, 48));
  EXPECT_EQ(counters["convex_solids"], 3U);
  EXPECT_EQ(counters["faces_left_to_depth_tests"], 144U);
  EXPECT_EQ(counters["instances_handed_to_sbuffer"], 0U);
}

TEST(Cp3, TakesAnyWindingButNoDentOrHole) {
  MeshData mesh = icosphereMesh(1);
  std::swap(mesh.triangles[0], mesh.triangles[1]);
  EXPECT_EQ(solidsIn(mesh), 1U);
  MeshData open = mesh;
  open.triangles.resize(open.triangles.size() - 3);
  EXPECT_EQ(solidsIn(open), 0U);
  mesh.positions[5] *= 0.8;
  EXPECT_EQ(solidsIn(mesh), 0U);
}

TEST(Cp3, DrawsDisjointAndTouchingSolidsByAxesAlone) {
  for (const Hard kind : {Hard::Solids, Hard::Touching}) {
    Counters counters = countsOfRightPicture(EngineKind::Cp3, hardSweep(kind, 0));
    EXPECT_GT(counters["convex_solids"], 5U);
    EXPECT_EQ(counters["sets_of_disjoint_solids"], 1U);
    EXPECT_EQ(counters["faces_left_to_depth_tests"] + counters["instances_handed_to_sbuffer"], 0U);
    EXPECT_EQ(counters["slope_comparisons"] > 0, kind == Hard::Touching);
  }
}

TEST(Cp3, DealsSolidsThatIntersectIntoSets) {
  Counters counters = countsOfRightPicture(EngineKind::Cp3, hardSweep(Hard::OverlappingSolids, 0));
  EXPECT_GT(counters["sets_of_disjoint_solids"], 1U);
  EXPECT_EQ(counters["faces_left_to_depth_tests"], 0U);
}

TEST(Cp3, DrawsMoreSolidsInOnePlaceThanItHasSets) {
  ModelData model;
  for (int index = 0; index < SolidSets::kMostSets + 2; ++index) {
    addObject(model, cubeMesh(), glm::rotate(dmat4(1), index * 0.3, dvec3(1, 2, 3 + index)));
  }
  Counters counters = countsOfRightPicture(EngineKind::Cp3, sweepOf(model, {.eye = {1, 2, 5}}, 32, 32));
  EXPECT_EQ(counters["faces_left_to_depth_tests"], 12U);
}

TEST(Cp3, FollowsOnlyTheSilhouetteOfAHiddenSolid) {
  ModelData model;
  addObject(model, cubeMesh());
  const Pose pose{.eye = {0.1, 0.2, 5}};
  Counters alone = countsOfRightPicture(EngineKind::Cp3, sweepOf(model, pose, 48, 48));
  addObject(model, icosphereMesh(2), translation({0, 0, -3}));
  Counters both = countsOfRightPicture(EngineKind::Cp3, sweepOf(model, pose, 48, 48));
  EXPECT_GT(both["silhouette_updates"], alone["silhouette_updates"]);
  EXPECT_EQ(both["runs_filled"], alone["runs_filled"]);
}

TEST(Cp3, ItsDepthsServeAsALightBuffer) {
  ModelData model;
  model.materials.resize(2);
  model.materials[1].alphaMode = AlphaMode::Blend;
  addObject(model, models::box({-3, -1, -3}, {3, 0, 3}));
  addObject(model, cubeMesh(), translation({0, 2, 0}));
  addObject(model, cubeMesh(), translation({2.5, 2, 0}), 1);
  Sweep sweep = sweepOf(model, {.eye = {0, 10, 0}, .up = {0, 0, 1}, .ortho = 8}, 64, 64);
  sweep.transparency = Transparency::Skip;
  const std::vector<Sample> buffer = drawPicture(*makeEngine(EngineKind::Cp3), sweep);
  const auto lit = [&](const dvec3& point) {
    const dvec4 texel = sweep.camera.project(point);
    return buffer[int(texel.y) * 64 + int(texel.x)].nearness < texel.z + 1e-5;
  };
  EXPECT_TRUE(lit({0.3, 3, 0.3}));
  EXPECT_FALSE(lit({0.3, 0, 0.3}));
  EXPECT_TRUE(lit({2.5, 0, 0.3})) << "under the glass";
}

}  // namespace
}  // namespace scancast
