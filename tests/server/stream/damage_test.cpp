#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using OnlyWhatChanged = Served;

int pixelsIn(const std::vector<StripHeader>& strips) {
  int pixels = 0;
  for (const StripHeader& strip : strips) pixels += strip.rect.width() * strip.rect.height();
  return pixels;
}

TEST_F(OnlyWhatChanged, AnEditResendsItsTilesAndLeavesThePictureRight) {
  const json refined{{"width", 640}, {"height", 360}, {"sun", {0, 0, 1}}};
  int number = 0;
  for (const json& view : {plain(), refined}) {
    Client watcher(port), editor(port);
    watcher.frame(view);
    const std::string box = "box" + std::to_string(++number);
    editor.edit(redBox(box, {0, 0, 1}));
    EXPECT_LE(pixelsIn(watcher.nextFinal()), 640 * 360 / 4);
    EXPECT_EQ(watcher.canvas.hue(320, 180), 'r');
    const Canvas updated = watcher.canvas;
    watcher.frame(view);
    EXPECT_LT(watcher.canvas.worstTileFrom(updated), 0.2);
    editor.edit({{"op", "remove"}, {"object", box}});
    watcher.nextFinal();
    EXPECT_EQ(watcher.canvas.hue(320, 180), 'g');
  }
}

TEST_F(OnlyWhatChanged, AFollowerOfAnotherSizeGetsAFewTilesThatAreRight) {
  Client leader(port), follower(port), editor(port);
  const json view{{"width", 640}, {"height", 360}, {"style", "unlit"}}, smaller{{"width", 410}, {"height", 333}};
  follower.send({{"type", "follow"}, {"user", leader.id}});
  follower.frame(smaller);
  leader.frame(view);
  follower.settle();
  editor.edit(redBox("box", {1, 0.5, 1}));
  leader.nextFinal();
  EXPECT_LE(pixelsIn(follower.nextFinal()), 410 * 333 / 4);
  const Canvas updated = follower.canvas;
  leader.frame(view);
  follower.nextFinal();
  // Hard edges differ a little if the two were not drawn together both times.
  EXPECT_LT(follower.canvas.worstTileFrom(updated), 1.5);
}

TEST_F(OnlyWhatChanged, ChangesOutOfSightSendNothing) {
  Client watcher(port), other(port);
  const size_t count = watcher.frame(with(plain(), {{"eye", {6, 0, 3}}})).size();
  other.edit(redBox("behind the wall", {-1, 0, -0.4}));
  other.edit(redBox("behind the camera", {9, 0, 8}));
  for (const double x : {-4, -5, -6}) other.frame(with(plain(), {{"eye", {x, 0, -3}}}));
  watcher.settle(400);
  EXPECT_EQ(watcher.strips.size(), count);
}

TEST_F(OnlyWhatChanged, SomeoneWalkingByShowsWithATagAndLeavesNoTrace) {
  Client watcher(port);
  watcher.frame(plain());
  const Canvas empty = watcher.canvas;
  {
    Client walker(port, {{"color", "ff0000"}});
    walker.frame(with(plain(), {{"eye", {0, 0, 2}}}));
    EXPECT_LE(pixelsIn(watcher.nextFinal()), 640 * 360 / 3);
    EXPECT_EQ(watcher.canvas.hue(320, 180), 'r');
    const json tag = watcher.take("tags")["tags"][0];
    EXPECT_EQ(tag["user"], walker.id);
    EXPECT_NEAR(tag["x"], 0.5, 1e-3);
    EXPECT_LT(tag["y"], 0.5);
    EXPECT_EQ(walker.canvas.hue(320, 180), 'g');
  }
  EXPECT_TRUE(watcher.take("tags")["tags"].empty());
  EXPECT_LT(watcher.canvas.worstTileFrom(empty), 0.2);
}

}  // namespace
}  // namespace scancast
