#include "core/image/row_kernels.hpp"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/row_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Red and blue stay together in a pixel's lane, 16 bits apart, so that one operation serves both.
using PixelTag = hn::CappedTag<uint32_t, 16>;
using Pixels = hn::Vec<PixelTag>;
using SumTag = hn::CappedTag<uint16_t, 32>;
using SumByteTag = hn::Rebind<uint8_t, SumTag>;

HWY_INLINE Pixels all(uint32_t value) {
  return hn::Set(PixelTag(), value);
}

HWY_INLINE Pixels redAndBlue(Pixels pixels) {
  return pixels & all(0x00FF00FF);
}

/// Green, times 256.
HWY_INLINE Pixels greenInPlace(Pixels pixels) {
  return pixels & all(0xFF00);
}

HWY_INLINE Pixels lumaOf(Pixels pixels) {
  return hn::ShiftRight<24>(redAndBlue(pixels) * all(77 << 16 | 29) + greenInPlace(pixels) * all(150 << 8) +
                            all(1 << 23));
}

/// Converts twice as many pixels of each row as a vector has lanes.
HWY_INLINE void convertRun(const uint32_t* upper, const uint32_t* lower, const PlaneRows& planes, int x) {
  const hn::Rebind<uint16_t, PixelTag> pairs;
  const hn::Rebind<uint8_t, PixelTag> bytes;
  Pixels redBlue = all(0), green = all(0);
  for (const auto& [row, luma] : {std::pair{upper, planes.upperLuma}, {lower, planes.lowerLuma}}) {
    Pixels even, odd;
    hn::LoadInterleaved2(PixelTag(), row, even, odd);
    hn::StoreU(hn::TruncateTo(pairs, lumaOf(even) | hn::ShiftLeft<8>(lumaOf(odd))), pairs,
               reinterpret_cast<uint16_t*>(luma + x));
    redBlue = redBlue + redAndBlue(even) + redAndBlue(odd);
    green = green + greenInPlace(even) + greenInPlace(odd);
  }
  // These are sums of four pixels, and the weights have 16 bits.
  const Pixels red = redBlue & all(0xFFFF), blue = hn::ShiftRight<16>(redBlue), middle = all((257 << 17) - 1);
  green = hn::ShiftRight<8>(green);
  const Pixels blueDifference = middle + hn::ShiftLeft<15>(blue) - red * all(11059) - green * all(21709);
  const Pixels redDifference = middle + hn::ShiftLeft<15>(red) - green * all(27439) - blue * all(5329);
  hn::StoreU(hn::TruncateTo(bytes, hn::ShiftRight<18>(blueDifference)), bytes, planes.blue + x / 2);
  hn::StoreU(hn::TruncateTo(bytes, hn::ShiftRight<18>(redDifference)), bytes, planes.red + x / 2);
}

void toYCbCr(const uint8_t* upperBytes, const uint8_t* lowerBytes, int width, const PlaneRows& rows) {
  const PlaneRows planes = rows;
  const auto *upper = reinterpret_cast<const uint32_t*>(upperBytes),
             *lower = reinterpret_cast<const uint32_t*>(lowerBytes);
  constexpr int kRun = 2 * hn::MaxLanes(PixelTag());
  int x = 0;
  for (; x + kRun <= width; x += kRun) convertRun(upper + x, lower + x, planes, x);
  for (; x < paddedWidth(width); x += kRun) {
    uint32_t upperEnd[kRun], lowerEnd[kRun];
    for (int index = 0; index < kRun; ++index) {
      upperEnd[index] = upper[std::min(x + index, width - 1)];
      lowerEnd[index] = lower[std::min(x + index, width - 1)];
    }
    convertRun(upperEnd, lowerEnd, planes, x);
  }
}

void addWeighted(const uint8_t* bytes, int count, uint16_t weight, uint16_t* sums) {
  const SumTag tag;
  const int lanes = static_cast<int>(hn::Lanes(tag));
  int index = 0;
  for (; index + lanes <= count; index += lanes) {
    const auto values = hn::PromoteTo(tag, hn::LoadU(SumByteTag(), bytes + index));
    hn::StoreU(hn::LoadU(tag, sums + index) + values * hn::Set(tag, weight), tag, sums + index);
  }
  for (; index < count; ++index) sums[index] += bytes[index] * weight;
}

void takeSums(std::span<uint16_t> sums, uint8_t* bytes) {
  const SumTag tag;
  for (size_t index = 0; index < sums.size(); index += hn::Lanes(tag)) {
    const auto rounded = hn::ShiftRight<8>(hn::LoadU(tag, &sums[index]) + hn::Set(tag, 128));
    hn::StoreU(hn::TruncateTo(SumByteTag(), rounded), SumByteTag(), bytes + index);
    hn::StoreU(hn::Zero(tag), tag, &sums[index]);
  }
}

void filterRow(const uint32_t* pixels, std::span<const int32_t> firstTap, std::span<const uint32_t> weights,
               uint32_t* filtered) {
  const PixelTag tag;
  for (size_t x = 0; x < firstTap.size(); x += hn::Lanes(tag)) {
    const auto first = hn::LoadU(hn::RebindToSigned<PixelTag>(), &firstTap[x]);
    Pixels redBlue = all(0x00800080), green = all(0x8000);
    const uint32_t* source = pixels;
    for (size_t index = x; index < weights.size(); index += firstTap.size()) {
      const Pixels tap = hn::GatherIndex(tag, source++, first), weight = hn::LoadU(tag, &weights[index]);
      redBlue = redBlue + redAndBlue(tap) * weight;
      green = green + greenInPlace(tap) * weight;
    }
    hn::StoreU(redAndBlue(hn::ShiftRight<8>(redBlue)) | greenInPlace(hn::ShiftRight<8>(green)), tag, filtered + x);
  }
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(toYCbCr);
HWY_EXPORT(addWeighted);
HWY_EXPORT(takeSums);
HWY_EXPORT(filterRow);

void toYCbCr(const uint8_t* upper, const uint8_t* lower, int width, const PlaneRows& planes) {
  HWY_DYNAMIC_DISPATCH(toYCbCr)(upper, lower, width, planes);
}

void addWeighted(const uint8_t* bytes, int count, uint16_t weight, uint16_t* sums) {
  HWY_DYNAMIC_DISPATCH(addWeighted)(bytes, count, weight, sums);
}

void takeSums(std::span<uint16_t> sums, uint8_t* bytes) {
  HWY_DYNAMIC_DISPATCH(takeSums)(sums, bytes);
}

void filterRow(const uint32_t* pixels, std::span<const int32_t> firstTap, std::span<const uint32_t> weights,
               uint32_t* filtered) {
  HWY_DYNAMIC_DISPATCH(filterRow)(pixels, firstTap, weights, filtered);
}

}  // namespace scancast
#endif
