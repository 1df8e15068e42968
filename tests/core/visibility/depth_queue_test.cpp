#include "core/visibility/sbuffer/depth_queue.hpp"

#include <gtest/gtest.h>

#include "tests/support/models.hpp"

namespace scancast {
namespace {

TEST(DepthQueue, GivesEachItemOnceAndNearToFar) {
  models::Dice dice(3);
  DepthQueue<float> queue;
  queue.setRange(0.25F, 0.5F);
  for (int round = 0; round < 3; ++round) {
    queue.clear();
    int waiting = 0;
    const auto push = [&](float nearness) { queue.push(nearness, nearness), ++waiting; };
    while (waiting < 200) push(static_cast<float>(dice.between(0.25, 0.5)));
    float before = 1;
    for (float nearness = 0; queue.pop(nearness); before = nearness, --waiting) {
      ASSERT_LT(nearness, before + 0.25F / 2048);
      if (dice.below(3) == 0) push(static_cast<float>(dice.between(0.25, nearness)));
    }
    EXPECT_EQ(waiting, 0);
  }
}

TEST(DepthQueue, KeepsWhatLiesOutsideItsRangeOrComesLate) {
  DepthQueue<int> queue;
  queue.setRange(0.25F, 0.5F);
  queue.clear();
  queue.push(4, 0.01F);
  queue.push(2, 0.3F);
  queue.push(1, 1);
  std::vector<int> order;
  for (int item = 0; queue.pop(item);) {
    order.push_back(item);
    if (item == 2) queue.push(3, 0.4F);
  }
  EXPECT_EQ(order, (std::vector{1, 2, 3, 4}));
}

}  // namespace
}  // namespace scancast
