#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <thread>

#include "core/image/jpeg_sink.hpp"
#include "core/scene/budget_cache.hpp"
#include "core/shading/textures/mip_map.hpp"
#include "tests/support/pictures.hpp"

namespace scancast {
namespace {

struct Sized {
  size_t size;
  size_t bytes() const { return size; }
};

TEST(BudgetCache, AllShareOneBudgetAndDropWhatWasUsedLongestAgo) {
  setDerivedMemory(25);
  BudgetCache<int, Sized> cache, other;
  for (const int key : {1, 2}) cache.get(key, [] { return Sized{10}; });
  EXPECT_TRUE(cache.find(1));
  other.get(3, [] { return Sized{10}; });
  EXPECT_TRUE(cache.find(1));
  EXPECT_FALSE(cache.find(2));
  EXPECT_EQ(derivedMemoryInUse(), 20);
  setDerivedMemory(kDefaultDerivedMemory);
}

TEST(BudgetCache, GivesBackWhatIsIdleOrOwnerlessButFindsWhatIsHeld) {
  {
    BudgetCache<int, Sized> cache;
    const auto held = cache.get(1, [] { return Sized{10}; });
    cache.get(2, [] { return Sized{10}; });
    releaseIdleDerived(std::chrono::hours(1));
    EXPECT_EQ(derivedMemoryInUse(), 20);
    releaseIdleDerived({});
    EXPECT_FALSE(cache.find(2));
    EXPECT_EQ(cache.find(1), held);
  }
  EXPECT_EQ(derivedMemoryInUse(), 0);
}

TEST(BudgetCache, MakesAValueOnceWithoutHoldingUpOthers) {
  BudgetCache<int, Sized> cache;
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

using pictures::Canvas;
using pictures::Rgb;

TEST(MipMap, LevelsOfAnyShapeDoNotOverlap) {
  for (const int width : {1, 2, 3, 7, 64, 259, 1023}) {
    for (const int height : {1, 2, 5, 33, 256}) {
      const Canvas plain(width, height, [](int, int) { return Rgb(0x99, 0x66, 0x33); });
      const MipMap map = MipMap::decode(plain.png(), Averaging::AsLight, 0, nullptr);
      const MipLayout layout = map.layout();
      for (int level = 0; level <= layout.lastLevel(); ++level) {
        const int size =
            (layout.from(level).width + MipLayout::kBorder) * (layout.from(level).height + MipLayout::kBorder);
        ASSERT_LE(layout.levelStart(level) + size, layout.levelStart(level + 1)) << width << "x" << height;
        ASSERT_EQ(std::count(map.texels(level), map.texels(level) + size, 0xFF336699), size);
      }
    }
  }
}

TEST(MipMap, AveragesLightOrStoredValues) {
  const Canvas blackAndWhite(2, 1, [](int x, int) { return Rgb(255 * x); });
  for (const auto& [averaging, grey] : {std::pair{Averaging::AsStored, 128}, {Averaging::AsLight, 188}}) {
    EXPECT_EQ(*MipMap::decode(blackAndWhite.png(), averaging, 0, nullptr).texels(1) & 255, grey);
  }
}

TEST(MipMap, ALevelIsTheSameWhicheverOthersWereDecoded) {
  const Canvas picture(1101, 203, [](int x, int y) { return Rgb(x / 5, y, x * y % 7 * 9); });
  std::vector<uint8_t> jpeg;
  JpegSink encoder;
  encoder.begin(picture.width, picture.height, 95, jpeg);
  picture.writeTo(encoder);
  for (const std::vector<uint8_t>& file : {jpeg, picture.png()}) {
    const MipMap whole = MipMap::decode(file, Averaging::AsStored, 0, nullptr);
    const MipMap coarse = MipMap::decode(file, Averaging::AsStored, 4, nullptr);
    const MipMap refined = MipMap::decode(file, Averaging::AsStored, 1, &coarse), expected = whole.from(1);
    EXPECT_LT(coarse.bytes(), whole.bytes() / 100);
    EXPECT_TRUE(std::equal(refined.texels(), refined.texels() + refined.bytes() / 4, expected.texels()));
    EXPECT_NEAR(whole.texels(2)[200] & 255, 160, 3);
  }
}

}  // namespace
}  // namespace scancast
