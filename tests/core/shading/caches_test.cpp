#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <thread>

#include "core/shading/memory/budget_cache.hpp"
#include "core/shading/textures/mip_map.hpp"

namespace scancast {
namespace {

struct Sized {
  size_t size;
  size_t bytes() const { return size; }
};

TEST(BudgetCache, DropsWhatWasUsedLongestAgo) {
  BudgetCache<int, Sized> cache(25);
  for (const int key : {1, 2}) cache.get(key, [] { return Sized{10}; });
  EXPECT_TRUE(cache.find(1));
  cache.get(3, [] { return Sized{10}; });
  EXPECT_TRUE(cache.find(1));
  EXPECT_FALSE(cache.find(2));
  EXPECT_EQ(cache.bytes(), 20);
}

TEST(BudgetCache, MakesAValueOnceWithoutHoldingUpOthers) {
  BudgetCache<int, Sized> cache(100);
  std::promise<void> started, release;
  std::atomic<int> made = 0;
  const auto askSlowly = [&] {
    cache.get(1, [&] {
      if (++made == 1) started.set_value();
      release.get_future().wait();
      return Sized{1};
    });
  };
  std::thread first(askSlowly), second(askSlowly);
  started.get_future().wait();
  EXPECT_FALSE(cache.find(1));
  EXPECT_EQ(cache.get(2, [] { return Sized{2}; })->size, 2);
  release.set_value();
  first.join();
  second.join();
  EXPECT_EQ(made, 1);
}

TEST(MipMap, LevelsOfAnyShapeDoNotOverlap) {
  for (const int width : {1, 2, 3, 7, 64, 259, 1023}) {
    for (const int height : {1, 2, 5, 33, 256}) {
      const MipMap map({width, height, false, std::vector<uint32_t>(width * height, 0xFF336699)}, Averaging::AsLight,
                       1 << 30);
      for (int level = 0; level <= map.lastLevel(); ++level) {
        const int size = (map.width(level) + 1) * (map.height(level) + 1);
        ASSERT_LE(map.levelStart(level) + size, map.levelStart(level + 1)) << width << "x" << height;
        ASSERT_EQ(
            std::count(map.texels() + map.levelStart(level), map.texels() + map.levelStart(level) + size, 0xFF336699),
            size);
      }
    }
  }
}

TEST(MipMap, AveragesLightOrStoredValues) {
  const Image blackAndWhite{2, 1, false, {0xFF000000, 0xFFFFFFFF}};
  for (const auto& [averaging, grey] : {std::pair{Averaging::AsStored, 128}, {Averaging::AsLight, 188}}) {
    const MipMap map(blackAndWhite, averaging, 1000);
    EXPECT_EQ(map.texels()[map.levelStart(1)] & 255, grey);
  }
}

TEST(MipMap, ShrinksToFitItsLimits) {
  EXPECT_EQ(MipMap({256, 256, false, std::vector<uint32_t>(65536)}, Averaging::AsStored, 30000).width(), 64);
  EXPECT_EQ(MipMap({20000, 1, false, std::vector<uint32_t>(20000)}, Averaging::AsStored, 1 << 30).width(), 5000);
}

}  // namespace
}  // namespace scancast
