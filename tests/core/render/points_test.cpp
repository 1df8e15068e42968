#include "core/scene/point_data.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// Scanned ground whose upper right quarter is a terrace.
struct Terrace : Studio {
  explicit Terrace(bool hasColours, bool hasIntensities) {
    MeshData scan;
    scan.points = std::make_shared<PointData>(hasColours, hasIntensities);
    for (int index = 0; index < 128 * 128; ++index) {
      const dvec2 place = dvec2(index % 128, index / 128) / 2.0;
      scan.points->add({place, std::min(place.x, place.y) < 32 ? 0 : 20}, {200, 100, 50, 255});
    }
    add(std::move(scan));
    model.up = {0, 0, 1};
  }
};

TEST(Points, TakeTheirColourElseIntensityElseHeight) {
  Terrace coloured(true, true);
  EXPECT_COLOUR(coloured.draw().at(9, 9), Rgb(200, 100, 50), 1);
  coloured.view.pointColor = PointColor::Intensity;
  EXPECT_COLOUR(coloured.draw().at(9, 9), Rgb(255), 1);
  EXPECT_COLOUR(Terrace(false, true).draw().at(9, 9), Rgb(255), 1);

  coloured.view.pointColor = PointColor::Height;
  const Canvas byHeight = coloured.draw();
  EXPECT_GT(byHeight.at(9, 9).z, byHeight.at(9, 9).x + 50);
  EXPECT_GT(byHeight.at(50, 9).x, byHeight.at(50, 9).z + 50);
  EXPECT_EQ(largestDifference(Terrace(false, false).draw(), byHeight), 0);
}

TEST(Points, DarkenBesideWhatStandsInFrontInAnyPartOfAPicture) {
  Terrace terrace(true, false);
  terrace.view.style = Style::Shaded;
  for (const int samples : {1, 2}) {
    terrace.view.samples = samples;
    const Canvas picture = terrace.draw();
    int darkestInRow = 255, darkestInColumn = 255;
    for (int at = 28; at < 37; ++at) {
      darkestInRow = std::min(darkestInRow, picture.at(at, 9).x);
      darkestInColumn = std::min(darkestInColumn, picture.at(50, at).x);
    }
    EXPECT_LT(std::max(darkestInRow, darkestInColumn), 160);
    EXPECT_GT(std::min(picture.at(9, 9).x, picture.at(50, 9).x), 175);
    expectPartsEqualTheWhole(terrace);
  }
}

}  // namespace
}  // namespace scancast::pictures
