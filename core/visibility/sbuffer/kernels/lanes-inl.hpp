// Vector types and small helpers. A target with fewer than 16 lanes takes a record in several steps.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kLanes> kF;
constexpr hn::CappedTag<int32_t, kLanes> kI;
constexpr int kStep = static_cast<int>(hn::MaxLanes(kF));
constexpr float kInfinity = std::numeric_limits<float>::infinity();

using Floats = hn::Vec<decltype(kF)>;
using Ints = hn::Vec<decltype(kI)>;
using Mask = hn::Mask<decltype(kF)>;

HWY_INLINE Floats all(float value) {
  return hn::Set(kF, value);
}
HWY_INLINE Ints all(int32_t value) {
  return hn::Set(kI, value);
}
HWY_INLINE Floats load(const float* from) {
  return hn::LoadU(kF, from);
}
HWY_INLINE Ints load(const int32_t* from) {
  return hn::LoadU(kI, from);
}
HWY_INLINE Ints load(const uint32_t* from) {
  return load(reinterpret_cast<const int32_t*>(from));
}
HWY_INLINE void store(Floats value, float* to) {
  hn::StoreU(value, kF, to);
}
HWY_INLINE void store(Ints value, int32_t* to) {
  hn::StoreU(value, kI, to);
}
HWY_INLINE void store(Ints value, uint32_t* to) {
  store(value, reinterpret_cast<int32_t*>(to));
}

HWY_INLINE Floats choose(Mask mask, Floats yes, Floats no) {
  return hn::IfThenElse(mask, yes, no);
}
HWY_INLINE Ints choose(Mask mask, Ints yes, Ints no) {
  return hn::IfThenElse(hn::RebindMask(kI, mask), yes, no);
}
HWY_INLINE Mask less(Ints a, Ints b) {
  return hn::RebindMask(kF, hn::Lt(a, b));
}
/// AVX-512 does this in one step, which GCC does not find by itself.
HWY_INLINE Mask lessWhere(Mask where, Ints a, Ints b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return {_mm512_mask_cmplt_epi32_mask(where.raw, a.raw, b.raw)};
#else
  return hn::And(where, less(a, b));
#endif
}
HWY_INLINE Mask nonZero(Ints value) {
  return less(all(0), value);
}
HWY_INLINE bool none(Mask mask) {
  return hn::AllFalse(kF, mask);
}
HWY_INLINE uint32_t bitsOf(Mask mask) {
  uint16_t bits[4] = {};
  hn::StoreMaskBits(kF, mask, reinterpret_cast<uint8_t*>(bits));
  return bits[0];
}

HWY_INLINE Floats laneNumbers() {
  static constexpr float kNumbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(kNumbers);
}
/// The y of the scanlines from `row` on.
HWY_INLINE Floats scanlines(int row) {
  return all(static_cast<float>(row) + 0.5F) + laneNumbers();
}

/// Rounds up what lies within 2^22 of zero. The sum's low bits are the integer, which is quicker than converting.
HWY_INLINE Ints ceilSmall(Floats value) {
  const Floats offset = all(12582912.0F);
  return hn::BitCast(kI, hn::Ceil(value) + offset) - hn::BitCast(kI, offset);
}

/// Of the samples from `low` to `high`, the first whose number is at least `position`.
HWY_INLINE Ints ceilWithin(Floats position, int low, int high) {
  return ceilSmall(hn::Min(hn::Max(position, all(static_cast<float>(low))), all(static_cast<float>(high))));
}

/// Beyond any sample and the guard band, yet small enough for `ceilSmall`.
constexpr float kFarOff = 4e6F;

/// Where a triangle's pair of active edges crosses scanlines. It holds the x with left <= x < right. The lanes are
/// scanlines of one triangle or triangles on one scanline each, as `read` takes values from the block.
struct Span {
  Floats left, right;

  HWY_INLINE Span(Floats from, Floats to) : left(from), right(to) {}
  template <class Read>
  HWY_INLINE Span(const TriangleBlock& block, Read read, Floats y) {
    const Floats x0 = read(block.x0), y0 = read(block.y0), y1 = read(block.y1);
    const Floats alongLong = x0 + (y - y0) * read(block.longSlope);
    const Floats alongShort =
        choose(y < y1, x0 + (y - y0) * read(block.upperSlope), read(block.x1) + (y - y1) * read(block.lowerSlope));
    const Mask active = hn::And(y >= y0, y < read(block.y2));
    left = choose(active, hn::Min(alongLong, alongShort), all(kFarOff));
    right = choose(active, hn::Max(alongLong, alongShort), all(-kFarOff));
  }
  HWY_INLINE Mask holds(Floats x) const { return hn::And(left <= x, x < right); }
};

struct OneFace {
  int face;
  HWY_INLINE Floats operator()(const float* values) const { return all(values[face]); }
};

struct FacesFrom {
  int lane;
  HWY_INLINE Floats operator()(const float* values) const { return load(values + lane); }
};

/// The bounds of points on the screen.
struct Bounds {
  Floats left, right, top, bottom;
};

/// The samples of the range that bounds may cover.
struct Covered {
  Ints left, right, top, bottom;

  HWY_INLINE Covered(const RasterParams& raster, const Bounds& bounds) {
    const Floats before = all(1 - raster.inset + raster.slack), after = all(raster.inset - raster.slack);
    const Rect& range = raster.range;
    left = ceilWithin(bounds.left - before, range.left, range.right);
    right = ceilWithin(bounds.right - after, range.left, range.right);
    top = ceilWithin(bounds.top - before, range.top, range.bottom);
    bottom = ceilWithin(bounds.bottom - after, range.top, range.bottom);
  }
  HWY_INLINE Mask any() const { return hn::And(less(left, right), less(top, bottom)); }
  HWY_INLINE void storeTo(Extents& extents, int lane) const {
    store(left, extents.left + lane);
    store(right, extents.right + lane);
    store(top, extents.top + lane);
    store(bottom, extents.bottom + lane);
  }
};

HWY_INLINE uint32_t inBand(const Extents& extents, int top) {
  uint32_t lanes = 0;
  for (int lane = 0; lane < kLanes; lane += kStep) {
    lanes |= bitsOf(hn::And(less(load(extents.top + lane), all(top + kBandRows)),
                            less(all(top), load(extents.bottom + lane))))
             << lane;
  }
  return lanes;
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
