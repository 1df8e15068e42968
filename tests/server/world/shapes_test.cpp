#include "core/scene/shapes.hpp"

#include <gtest/gtest.h>

#include "tests/server/world/worlds.hpp"

namespace scancast::worlds {
namespace {

/// By the divergence theorem. It is right only if the solid is closed and all its faces look outwards.
double volumeOf(Shape shape) {
  double volume = 0;
  Polygon polygon;
  forEachFace(*models::sceneOf({makeShape(shape)}), [&](SurfaceId, const Face& face) {
    face.worldPolygon(polygon);
    const auto& points = polygon.points;
    for (size_t index = 2; index < points.size(); ++index) {
      volume +=
          glm::dot(points[0] - dvec3(3, 5, 7), glm::cross(points[index - 1] - points[0], points[index] - points[0])) /
          6;
    }
  });
  return volume;
}

TEST(Shapes, AreClosedSolidsOfTheRightVolume) {
  EXPECT_NEAR(volumeOf(Shape::Box), 1, 1e-6);
  EXPECT_NEAR(volumeOf(Shape::Sphere), std::numbers::pi / 6, 0.01);
  EXPECT_NEAR(volumeOf(Shape::Cylinder), std::numbers::pi / 4, 0.01);
  EXPECT_NEAR(volumeOf(Shape::Cone), std::numbers::pi / 12, 0.01);
}

TEST(Shapes, StandUprightWithoutBeingMirrored) {
  for (const dvec3& up : {dvec3(0, 1, 0), dvec3(0, 0, 1), dvec3(-1, 0, 0), dvec3(0, -1, 0)}) {
    const dmat4 rotation = upright(up);
    EXPECT_EQ(dvec3(rotation[1]), up);
    EXPECT_EQ(glm::cross(dvec3(rotation[0]), dvec3(rotation[1])), dvec3(rotation[2]));
  }
}

}  // namespace
}  // namespace scancast::worlds
