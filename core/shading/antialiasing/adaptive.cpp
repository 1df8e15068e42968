#include "core/shading/antialiasing/antialiaser.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/antialiasing/adaptive.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

using namespace shading;

void findUnevenRows(const Band& band, int grid, uint16_t* across, uint16_t* down) {
  const Column* columns = band.columns.data();
  const uint32_t* firstFragments = band.firstFragments.data();
  for (const Column* end = columns + band.width(); columns < end; columns += grid, firstFragments += grid) {
    uint32_t even = 0, likeAbove = 0;
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      const Words first = hn::Load(kWords, columns->surface + lane);
      Words differences = allWords(0);
      for (int index = 0; index < grid; ++index) {
        differences = differences | (hn::Load(kWords, columns[index].surface + lane) ^ first);
        if (const uint32_t level = firstFragments[index]) {
          differences = differences | hn::Load(kWords, band.fragments[level].surface + lane);
        }
      }
      even |= laneBits(equal(differences, allWords(0))) << lane;
      // Above the first row this reads the column's last nearness; that bit means nothing.
      const auto* above = reinterpret_cast<const SurfaceId*>(columns) + kBandRows + lane - 1;
      likeAbove |= laneBits(equal(first, hn::LoadU(kWords, above))) << lane;
    }
    *across++ = ~even;
    *down++ = ~likeAbove;
  }
}

int groupKeys(const std::array<uint32_t, 16>& keys, uint32_t points, uint32_t* groups) {
  // The keys have just been stored four at a time, and a wider load would have to wait for the stores.
  int count = 0;
#if HWY_TARGET == HWY_AVX3
  const hn::Full256<uint32_t> half;
  const auto four = [&](int first) HWY_ATTR { return hn::LoadU(hn::Full128<uint32_t>(), &keys[first]); };
  const Words all = hn::Combine(kWords, hn::Combine(half, four(12), four(8)), hn::Combine(half, four(4), four(0)));
  for (; points != 0; points &= ~groups[count++])
    groups[count] = laneBits(equal(all, allWords(keys[std::countr_zero(points)]))) & points;
#else
  const hn::CappedTag<uint32_t, 4> tag;
  constexpr int kStep = hn::MaxLanes(hn::CappedTag<uint32_t, 4>());
  for (; points != 0; points &= ~groups[count++]) {
    const auto key = hn::Set(tag, keys[std::countr_zero(points)]);
    uint32_t alike = 0;
#pragma GCC unroll 16
    for (int first = 0; first < 16; first += kStep) {
      uint8_t bits[8];
      hn::StoreMaskBits(tag, hn::LoadU(tag, &keys[first]) == key, bits);
      alike |= bits[0] << first;
    }
    groups[count] = alike & points;
  }
#endif
  return count;
}

/// Whether samples differ from those `distance` places on by more than about 8 levels of sRGB. The difference of two
/// roots is that of their squares over their sum.
HWY_INLINE uint32_t contrastBits(const Colours& colours, int first, int distance) {
  uint32_t bits = 0;
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    for (const PerSample<float>* channel : {&colours.red, &colours.green, &colours.blue}) {
      const Floats here = load(*channel, first + lane),
                   there = hn::LoadU(kFloats, &(*channel)[first + lane + distance]);
      bits |= laneBits((here - there) * (here - there) > hn::MulAdd(here + there, all(0.002F), all(1e-5F))) << lane;
    }
  }
  return bits;
}

void findContrast(const Colours& colours, int width, const uint16_t* ignored, uint16_t* contrasting) {
  uint32_t fromLeft = 0;
  for (int column = 0; column < width; ++column) {
    const uint32_t here = ~ignored[column] & 0xFFFF;
    const uint32_t down = contrastBits(colours, column * kBandRows, 1) & here & here >> 1;
    const uint32_t right =
        column + 1 < width ? contrastBits(colours, column * kBandRows, kBandRows) & here & ~ignored[column + 1] : 0;
    contrasting[column] = fromLeft | right | down | down << 1;
    fromLeft = right;
  }
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(findUnevenRows);
HWY_EXPORT(groupKeys);
HWY_EXPORT(findContrast);

void findUnevenRows(const Band& band, int grid, uint16_t* across, uint16_t* down) {
  HWY_DYNAMIC_DISPATCH(findUnevenRows)(band, grid, across, down);
}

int groupKeys(const std::array<uint32_t, 16>& keys, uint32_t points, uint32_t* groups) {
  return HWY_DYNAMIC_DISPATCH(groupKeys)(keys, points, groups);
}

void findContrast(const Colours& colours, int width, const uint16_t* ignored, uint16_t* contrasting) {
  HWY_DYNAMIC_DISPATCH(findContrast)(colours, width, ignored, contrasting);
}

}  // namespace scancast
#endif
