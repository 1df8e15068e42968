#include <gtest/gtest.h>

#include <set>

#include "core/scene/queries/ray_cast.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

std::multiset<ObjectNumber> objectsOf(const Scene& scene) {
  std::multiset<ObjectNumber> objects;
  forEachFace(scene, [&](SurfaceId surface, const Face&) { objects.insert(scene.face(surface).instance->object); });
  return objects;
}

TEST(Scene, EditsShareTheModelAndLeaveOldSnapshotsAlone) {
  const auto first = models::sceneOf({models::square(1, 0), models::square(1, -1)});
  const Scene second = first->without(0);
  EXPECT_EQ(second.layers()[0].group, first->layers()[0].group);
  const RayQuery query{.ray = {{0, 0, 5}, {0, 0, -1}}};
  EXPECT_EQ(castRay(*first, query)->distance, 5);
  EXPECT_EQ(castRay(second, query)->distance, 6);
}

TEST(Scene, RandomEditsKeepTheRightObjectsInFewLayers) {
  auto scene = models::sceneOf({models::square(1, 0)});
  Instance copy = scene->layers()[0].group->instances()[0];
  std::multiset<ObjectNumber> expected{0};
  models::Dice dice(3);
  for (int edit = 0; edit < 2000; ++edit) {
    copy.object = dice.below(300);
    copy.toWorld = translation(dice.point(20));
    const bool stays = dice.below(4) > 0;
    const Scene rest = scene->without(copy.object);
    scene = std::make_shared<Scene>(stays ? rest.with({copy}) : rest);
    expected.erase(copy.object);
    if (stays) expected.insert(copy.object);
    ASSERT_LT(scene->layers().size(), 16U);
  }
  EXPECT_EQ(objectsOf(*scene), expected);
}

}  // namespace
}  // namespace scancast
