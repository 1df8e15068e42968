#include <gtest/gtest.h>

#include <algorithm>

#include "core/error.hpp"
#include "tests/core/drawing/drawn.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

/// Looks down the z axis, at 10 units of the drawing for one of the model.
const View kFront{.pose = {.eye = {0, 0, 9}, .ortho = 10}, .width = 100, .height = 100};

MeshData merged(MeshData mesh, const MeshData& more) {
  for (const uint32_t corner : more.triangles) mesh.triangles.push_back(corner + mesh.positions.size());
  mesh.positions.insert(mesh.positions.end(), more.positions.begin(), more.positions.end());
  return mesh;
}

TEST(Lines, ABoxHasAClosedOutlineThreeCreasesAndNoDiagonals) {
  View view = kFront;
  view.pose.eye = {9, 9, 9};
  const Drawn drawn(models::sceneOf({models::box(dvec3(-2), dvec3(2))}), view);
  const double edge = 40 * std::sqrt(2.0 / 3);
  ASSERT_EQ(drawn.lines("outlines").size(), 1U);
  EXPECT_TRUE(drawn.lines("outlines")[0].closed());
  EXPECT_EQ(drawn.lines("outlines")[0].points.size(), 7U);
  EXPECT_NEAR(drawn.length("outlines"), 6 * edge, 0.1);
  EXPECT_NEAR(drawn.length("creases"), 3 * edge, 0.1);
}

TEST(Lines, EndWhereTheyAreHiddenAndNotAtAPixel) {
  const Drawn drawn(models::sceneOf({models::box({-3, -3, 0}, {1, 1, 1}), models::box({0.123, 0.2, 2}, {3, 3, 3})}),
                    kFront);
  EXPECT_NEAR(drawn.length(), 160 - 8.77 - 8 + 2 * (28.77 + 28), 0.02);
}

TEST(Lines, ShowWhereFacesOfOneObjectIntersect) {
  const MeshData ramp = models::polygon({{{-2, -2, -1}, {2, -2, -1}, {0, 2, 3}}});
  const Drawn drawn(models::sceneOf({merged(models::box({-4, -4, -3}, {4, 4, 0}), ramp)}), kFront);
  ASSERT_EQ(drawn.lines("creases").size(), 1U);
  EXPECT_NEAR(drawn.length("creases"), 30, 0.02);
  EXPECT_NEAR(drawn.lines("creases")[0].points[0].y, 60, 0.01);
}

TEST(Lines, IgnoreCracksAndDoubledFaces) {
  const MeshData left = models::box({-4, -2, 0}, {0, 2, 1}), right = models::box({0.002, -2, 0}, {4, 2, 1});
  EXPECT_NEAR(Drawn(models::sceneOf({merged(merged(left, right), left)}), kFront).length(), 240, 0.1);
  EXPECT_NEAR(Drawn(models::sceneOf({left, right}), kFront).length("creases"), 40, 0.1) << "two objects, one line";
}

TEST(Lines, VertexNormalsMakeACoarseTubeRound) {
  MeshData tube;
  for (uint32_t side = 0; side < 8; ++side) {
    const dvec3 outward(std::sin(side * std::numbers::pi / 4), 0, std::cos(side * std::numbers::pi / 4));
    for (const double y : {-2, 2}) tube.positions.push_back(outward * 3.0 + dvec3(0, y, 0));
    tube.addFace(std::array{2 * side, (2 * side + 2) % 16, (2 * side + 3) % 16, 2 * side + 1});
  }
  EXPECT_NEAR(Drawn(models::sceneOf({tube}), kFront).length("creases"), 3 * 40, 0.1);
  for (const dvec3& point : tube.positions) tube.normals.emplace_back(point.x / 3, 0, point.z / 3);
  EXPECT_EQ(Drawn(models::sceneOf({tube}), kFront).length("creases"), 0);
}

TEST(Lines, ThePicturesBorderIsNoLine) {
  const Drawn drawn(models::sceneOf({models::square(100, 0)}), kFront);
  EXPECT_EQ(drawn.length(), 0);
  EXPECT_TRUE(drawn.text().ends_with("</svg>\n"));
}

TEST(Lines, AreWhiteOnDarkPaper) {
  View view = kFront;
  view.background = 0x102030;
  const Drawn drawn(models::sceneOf({models::square(1, 0)}), view);
  EXPECT_NE(drawn.text().find("fill=\"#102030\""), std::string::npos);
  EXPECT_NE(drawn.text().find("stroke=\"#ffffff\""), std::string::npos);
}

TEST(Drawings, SayThatTheyLeaveOutPoints) {
  const auto scan = prepareModel(models::hills(500)).scene;
  EXPECT_NE(Drawn(scan, kFront).text().find("leaves out the points"), std::string::npos);
  EXPECT_EQ(Drawn(scan, kFront).length(), 0);
  EXPECT_EQ(Drawn(std::make_shared<Scene>(scan->without(0)), kFront).text().find("leaves out"), std::string::npos);
}

TEST(Drawings, ShowOneObjectOfAPackAsIfItWereAlone) {
  const auto mask = std::make_shared<ObjectMask>(1100, true);
  mask->set(544, false);
  ModelData town = models::town(1100);
  const auto alone = models::sceneOf({town.meshes[544]});
  const auto isolated = std::make_shared<Scene>(prepareModel(std::move(town)).scene->masked(mask));
  View view{.pose = {.eye = {3, 5, 4}}, .width = 300, .height = 300, .section = dvec4(0, 1, 0, -0.4)};
  for (const char* layer : {"cut", "outlines", "creases"}) {
    EXPECT_NEAR(Drawn(isolated, view).length(layer), Drawn(alone, view).length(layer), 0.1) << layer;
  }
  EXPECT_GT(Drawn(isolated, view).length("cut"), 50);
}

Drawn drawnCut(std::vector<MeshData> meshes, double eyeHeight = 9) {
  View view = kFront;
  view.pose.eye.z = eyeHeight;
  view.pose.target.z = eyeHeight < 0 ? 9 : -9;
  view.section = dvec4(0, 0, 2, -2);
  return {models::sceneOf(std::move(meshes)), view};
}

MeshData inverted(MeshData mesh) {
  std::ranges::reverse(mesh.triangles);
  return mesh;
}

/// Hatch lines are 3 apart.
double hatchedArea(const Drawn& drawn) {
  return 3 * drawn.length("hatching");
}

TEST(Sections, HatchASolidAndHideWhatIsInIt) {
  for (const double eyeHeight : {9, 1}) {
    const Drawn drawn =
        drawnCut({models::box({-3, -2, 0}, {3, 2, 2}), models::box({-1, -1, 0.2}, {1, 1, 0.4})}, eyeHeight);
    EXPECT_NEAR(drawn.length("cut"), 200, 0.1);
    EXPECT_NEAR(hatchedArea(drawn), 2400, 10);
    EXPECT_EQ(drawn.length("outlines") + drawn.length("creases"), 0);
  }
}

TEST(Sections, WallsThatOverlapShareOneOutline) {
  const Drawn drawn = drawnCut({models::box({-4, -1, 0}, {4, 1, 2}), models::box({-1, 0, 0}, {1, 4, 2})});
  EXPECT_EQ(drawn.lines("cut").size(), 1U);
  EXPECT_NEAR(drawn.length("cut"), 260, 0.1);
  EXPECT_NEAR(hatchedArea(drawn), 2200, 10);
}

TEST(Sections, LeaveHollowsAndRoomsOpen) {
  const MeshData room = inverted(models::box({-3, -3, 0}, {3, 3, 2})), table = models::box({0, 0, 0}, {1, 1, 0.5});
  const Drawn walled = drawnCut({merged(models::box({-4, -4, -1}, {4, 4, 3}), room), table});
  EXPECT_NEAR(hatchedArea(walled), 6400 - 3600, 20);
  EXPECT_NEAR(walled.length("outlines"), 40, 0.1);
  const Drawn bare = drawnCut({room, table});
  EXPECT_EQ(hatchedArea(bare), 0);
  EXPECT_NEAR(bare.length("cut"), 240, 0.1);
}

TEST(Sections, HatchAThinWallThatIsWoundInsideOut) {
  EXPECT_NEAR(hatchedArea(drawnCut({inverted(models::box({-4, 0, 0}, {4, 0.2, 2}))})), 160, 10);
}

TEST(Sections, DrawASheetSeenEdgeOnUpToTheBorder) {
  EXPECT_NEAR(drawnCut({models::polygon({{{0, 1, 0}, {99, 1, 0}, {99, 1, 2}, {0, 1, 2}}})}).length("cut"), 51, 0.1);
}

TEST(Sections, ShowNoCutFromBehind) {
  const Drawn drawn = drawnCut({models::box({-3, -2, 0}, {3, 2, 2})}, -9);
  EXPECT_EQ(drawn.length("cut") + hatchedArea(drawn), 0);
  EXPECT_NEAR(drawn.length("outlines"), 200, 0.1);
}

void failOnBytes(std::string_view) {
  ADD_FAILURE() << "bytes were written";
}

TEST(Limits, ACancelledDrawingWritesNothing) {
  const std::atomic<bool> cancelled = true;
  EXPECT_FALSE(
      writeDrawing(models::sceneOf({models::square(1, 0)}), kFront, DrawingKind::Lines, failOnBytes, &cancelled));
}

TEST(Limits, AMeshOfMillionsOfCrossingsIsRefused) {
  MeshData wires;
  for (uint32_t wire = 0; wire < 3000; ++wire) {
    const double place = wire / 375.0 - 4;
    const bool upright = wire % 2 == 1;
    for (const dvec2& point : {dvec2(-4, place), dvec2(4, place), dvec2(4, place + 0.002)}) {
      wires.triangles.push_back(wires.positions.size());
      wires.positions.push_back(upright ? dvec3(point.y, point.x, 1) : dvec3(point, 0));
    }
  }
  try {
    writeDrawing(models::sceneOf({wires}), kFront, DrawingKind::Lines, failOnBytes);
    ADD_FAILURE() << "it was drawn";
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), "drawing_too_large");
  }
}

}  // namespace
}  // namespace scancast
