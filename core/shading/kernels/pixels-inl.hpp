// From columns of samples to rows of pixels.
#if defined(SCANCAST_SHADING_PIXELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PIXELS_INL
#undef SCANCAST_SHADING_PIXELS_INL
#else
#define SCANCAST_SHADING_PIXELS_INL
#endif

#include "core/shading/kernels/lanes-inl.hpp"
#include "core/shading/view_space.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

HWY_INLINE void placeColumn(const ViewSpace& space, int x, int top, Samples& samples, int first) {
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Floats y = countingFrom(0.5F) + all(static_cast<float>(top + lane) - space.centre.y);
    store(all(space.x(x + 0.5F)), samples.x, first + lane);
    store(y * all(space.pixel), samples.y, first + lane);
  }
}

/// Linear light to sRGB from 0 to 255.
HWY_INLINE Triples levelsOf(const Triples& linear) {
  return {encodeSrgb(within(linear.x, 0, 1)), encodeSrgb(within(linear.y, 0, 1)), encodeSrgb(within(linear.z, 0, 1))};
}

HWY_INLINE Words packPixels(const Triples& levels) {
  // The lowest byte of each sum is the rounded level.
  const Triples sums = levels + grey(all(1 << 23));
  return (hn::BitCast(kWords, sums.x) & allWords(255)) | hn::ShiftLeft<8>(hn::BitCast(kWords, sums.y)) |
         hn::ShiftLeft<16>(hn::BitCast(kWords, sums.z));
}

/// Dealing even and odd lanes apart as often as the lane count has bits turns columns into rows.
template <class Vector>
HWY_INLINE void transpose([[maybe_unused]] Vector* square) {
#if HWY_TARGET != HWY_SCALAR
  const hn::DFromV<Vector> tag;
#pragma GCC unroll 4
  for (int round = 1; round < kLanes; round *= 2) {
    Vector dealt[kLanes];
#pragma GCC unroll 8
    for (int index = 0; index < kLanes / 2; ++index) {
      dealt[index] = hn::ConcatEven(tag, square[2 * index + 1], square[2 * index]);
      dealt[index + kLanes / 2] = hn::ConcatOdd(tag, square[2 * index + 1], square[2 * index]);
    }
#pragma GCC unroll 16
    for (int index = 0; index < kLanes; ++index) square[index] = dealt[index];
  }
#endif
}

/// Writes a block's 16 columns as 16 rows, `stride` pixels apart.
HWY_INLINE void writeRows(const PerSample<uint32_t>& encoded, uint32_t* pixels, size_t stride) {
  for (int top = 0; top < kBandRows; top += kLanes) {
    for (int left = 0; left < kBlockColumns; left += kLanes) {
      Words square[kLanes];
#pragma GCC unroll 16
      for (int index = 0; index < kLanes; ++index) square[index] = load(encoded, (left + index) * kBandRows + top);
      transpose(square);
#pragma GCC unroll 16
      for (int index = 0; index < kLanes; ++index)
        hn::StoreU(square[index], kWords, pixels + (top + index) * stride + left);
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
