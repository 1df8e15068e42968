#include "tests/core/engines/agreement.hpp"
#include "tests/core/engines/hard_scenes.hpp"

namespace scancast {
namespace {

TEST(DepthSort, SplitsCyclesAndIntersectionsOnly) {
  for (const Hard kind : {Hard::Cyclic, Hard::Intersecting, Hard::Solids}) {
    Counters counters = countsOfRightPicture(EngineKind::DepthSort, hardSweep(kind, 0));
    EXPECT_EQ(counters["polygons_after_splitting"] > counters["polygons_before_splitting"], kind != Hard::Solids);
  }
}

TEST(Bsp, PaintsEachSampleOnceFromTheFrontAndMoreOftenFromTheBack) {
  const Sweep sweep = hardSweep(Hard::Intersecting, 0);
  const std::vector<Sample> picture = drawPicture(*makeEngine(EngineKind::SBuffer), sweep);
  const uint64_t covered = picture.size() - std::ranges::count(picture, Sample());
  Counters front = countsOfRightPicture(EngineKind::Bsp, sweep);
  EXPECT_NEAR(double(front["samples_painted"]), double(covered), 2);
  EXPECT_GT(front["fragments_in_the_tree"], front["faces_in_the_tree"]);
  EXPECT_GT(countsOfRightPicture(EngineKind::BspBack, sweep)["samples_painted"], covered * 2);
}

TEST(Bsp, OneTreeServesBothOrdersAllViewsAndAllEdits) {
  const Sweep first = hardSweep(Hard::Solids, 0);
  EXPECT_EQ(countsOfRightPicture(EngineKind::Bsp, first)["trees_built"], 1U);

  Instance moved = first.scene->layers()[0].group->instances()[4];
  moved.toWorld = translation({0.4, 0.3, 0.2}) * moved.toWorld;
  const auto edited = std::make_shared<Scene>(first.scene->without(moved.object).with({moved}));
  Counters counters =
      countsOfRightPicture(EngineKind::BspBack, {edited, Camera({.eye = {-3, 1, -4}}, 40, 40, edited->bounds())});
  EXPECT_EQ(counters["trees_built"], 0U);
  EXPECT_EQ(counters["instances_handed_to_sbuffer"], 1U);
}

}  // namespace
}  // namespace scancast
