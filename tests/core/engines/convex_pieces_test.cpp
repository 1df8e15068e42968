#include "core/visibility/common/convex_pieces.hpp"

#include <gtest/gtest.h>

#include "tests/support/models.hpp"

namespace scancast {
namespace {

/// Two rings of random corners. On a coarse grid they share corners and have level and overlapping edges.
Rings<dvec2> tangledRings(models::Dice& dice, bool onGrid) {
  Rings<dvec2> polygon;
  for (int ring = 0; ring < 2; ++ring) {
    for (int corners = 3 + dice.below(9); corners > 0; --corners) {
      const dvec2 point = dice.point(3);
      polygon.points.push_back(onGrid ? glm::round(point) : point);
    }
    polygon.closeRing();
  }
  return polygon;
}

TEST(ConvexPieces, TileTheEvenOddInside) {
  models::Dice dice(1);
  for (int round = 0; round < 200; ++round) {
    const Rings<dvec2> polygon = tangledRings(dice, round % 2);
    Rings<dvec2> pieces;
    Budget steps("test", 1000000, "steps");
    splitIntoConvexPieces(polygon, pieces, steps);
    double area = 0;
    for (size_t index = 0; index < pieces.ends.size(); ++index) area += std::min(0.0, doubleArea(pieces.ring(index)));
    EXPECT_GT(area, -1e-9) << "a piece is inside out in round " << round;
    for (int trial = 0; trial < 100; ++trial) {
      const dvec2 point = dice.point(3);
      int covering = 0;
      for (size_t index = 0; index < pieces.ends.size(); ++index) {
        const std::span<const dvec2> ring = pieces.ring(index);
        covering += contains({{ring.begin(), ring.end()}, {static_cast<uint32_t>(ring.size())}}, point);
      }
      ASSERT_EQ(covering, contains(polygon, point)) << "round " << round;
    }
  }
}

TEST(ConvexPieces, TellASquareFromADartAndAStar) {
  EXPECT_TRUE(isConvex({{{0, 0}, {1, 0}, {2, 0}, {2, 2}, {0, 2}}}));
  EXPECT_TRUE(isConvex({{{0, 2}, {2, 2}, {2, 0}, {0, 0}}}));
  EXPECT_FALSE(isConvex({{{0, 0}, {2, 1}, {4, 0}, {2, 4}}}));
  EXPECT_FALSE(isConvex({{{0, 10}, {6, -8}, {-9, 3}, {9, 3}, {-6, -8}}}));
}

}  // namespace
}  // namespace scancast
