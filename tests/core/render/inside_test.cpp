#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// A white floor (0), a red box on it (1), and two blue lids over the left half (2 and 3).
struct Boxes : Studio {
  Boxes() {
    add(panel(0, 0, 64, 64));
    add(models::box({16, 16, 0}, {48, 48, 10}), paint({1, 0, 0}));
    add(panel(0, 0, 32, 64, 20), paint({0, 0, 1}));
    add(panel(0, 0, 32, 64, 30), paint({0, 0, 1}));
  }
  void hide(std::initializer_list<ObjectNumber> objects) {
    const auto mask = std::make_shared<ObjectMask>(4);
    for (const ObjectNumber object : objects) mask->set(object);
    request.hidden = mask;
  }
};

TEST(Inside, HiddenObjectsGoOrBecomeOneLayerOfGhosts) {
  Boxes boxes;
  boxes.hide({2, 3});
  for (const int samples : {1, 2, 3}) {
    boxes.view.samples = samples;
    boxes.view.ghost = false;
    EXPECT_EQ(boxes.draw().at(24, 32), Rgb(255, 0, 0));
    boxes.view.ghost = true;
    const Canvas ghosted = boxes.draw();
    EXPECT_COLOUR(ghosted.at(24, 32), encoded(glm::mix(vec3(1, 0, 0), vec3(0.6F, 0.66F, 0.75F), 0.16F)), 1);
    EXPECT_EQ(ghosted.at(40, 32), Rgb(255, 0, 0));
  }
}

TEST(Inside, TheSelectionIsTintedAndItsOutlineShowsThrough) {
  Boxes boxes;
  const Canvas plain = boxes.draw();
  boxes.request.selected = {1};
  const Canvas marked = boxes.draw();
  EXPECT_COLOUR(marked.at(40, 32), encoded(glm::mix(vec3(1, 0, 0), vec3(1, 0.42F, 0.03F), 0.3F)), 1);
  for (int x = 0; x < 32; ++x) EXPECT_EQ(marked.at(x, 32) != plain.at(x, 32), x == 15 || x == 16) << x;
  for (int y = 0; y < 64; ++y) EXPECT_EQ(marked.at(24, y).x > 0, y == 15 || y == 16 || y == 47 || y == 48) << y;
  expectPartsEqualTheWhole(boxes);

  boxes.hide({1});
  EXPECT_EQ(boxes.draw().at(16, 32), plain.at(16, 32));
}

TEST(Inside, ACutSolidHasACapInItsColourOrHatchedOrNone) {
  Boxes boxes;
  boxes.view.section = dvec4(0, 0, 1, -5);
  EXPECT_COLOUR(boxes.draw().at(32, 32), encoded({0.55F, 0, 0}), 1);

  boxes.view.caps = Caps::Hatched;
  const Canvas hatched = boxes.draw();
  int dark = 0, bright = 0;
  for (int x = 24; x < 40; ++x) {
    dark += hatched.at(x, 32).x < 128;
    bright += hatched.at(x, 32) == Rgb(255, 0, 0);
  }
  EXPECT_EQ(dark, 2);
  EXPECT_GE(bright, 10);

  boxes.hide({1});
  EXPECT_EQ(boxes.draw().at(32, 32), Rgb(255));
  boxes.hide({});
  boxes.view.caps = Caps::None;
  EXPECT_EQ(boxes.draw().at(32, 32), Rgb(255, 0, 0));  // The inside of its bottom.
}

}  // namespace
}  // namespace scancast::pictures
