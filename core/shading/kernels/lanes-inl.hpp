// The vocabulary of the shading kernels: vectors of at most one column, and vectors of 3D vectors.
#if defined(SCANCAST_SHADING_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_LANES_INL
#undef SCANCAST_SHADING_LANES_INL
#else
#define SCANCAST_SHADING_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstring>

#include "core/shading/samples.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kBandRows> kFloats;
constexpr hn::CappedTag<int32_t, kBandRows> kInts;
constexpr hn::CappedTag<uint32_t, kBandRows> kWords;
using Floats = decltype(hn::Zero(kFloats));
using Ints = decltype(hn::Zero(kInts));
using Words = decltype(hn::Zero(kWords));
using Mask = decltype(hn::FirstN(kFloats, 0));
constexpr int kLanes = hn::MaxLanes(kFloats);

#if HWY_TARGET != HWY_SCALAR
constexpr hn::Repartition<uint16_t, decltype(kWords)> kHalves;
using Halves = decltype(hn::Zero(kHalves));
#endif

constexpr uint32_t kAllLanes = (1U << kLanes) - 1;

HWY_INLINE Floats all(float value) {
  return hn::Set(kFloats, value);
}
HWY_INLINE Ints allInts(int32_t value) {
  return hn::Set(kInts, value);
}
HWY_INLINE Words allWords(uint32_t value) {
  return hn::Set(kWords, value);
}

template <class T>
HWY_INLINE auto load(const PerSample<T>& array, int first) {
  return hn::Load(hn::CappedTag<T, kBandRows>(), &array[first]);
}
template <class Vector, class T>
HWY_INLINE void store(Vector vector, PerSample<T>& array, int first) {
  hn::Store(vector, hn::CappedTag<T, kBandRows>(), &array[first]);
}

template <class Vector>
HWY_INLINE Mask equal(Vector a, Vector b) {
  return hn::RebindMask(kFloats, a == b);
}

/// A bit for each lane.
HWY_INLINE uint32_t laneBits(Mask mask) {
  uint8_t bytes[8];
  hn::StoreMaskBits(kFloats, mask, bytes);
  if constexpr (kLanes <= 8) return bytes[0];
  uint16_t bits;
  std::memcpy(&bits, bytes, sizeof bits);
  return bits;
}

/// `first`, `first + 1` and so on. Highway's `Iota` goes through the stack.
HWY_INLINE Floats countingFrom(float first) {
  alignas(64) static constexpr float kCount[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(kFloats, kCount) + all(first);
}

/// Stores those of a vector's worth of `lanes` whose bits are set, of which there is at least one. It may write a
/// whole vector.
HWY_INLINE void storeChosen(const uint32_t* lanes, uint32_t bits, uint32_t* chosen) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  uint8_t bytes[8];
  std::memcpy(bytes, &bits, sizeof bits);
  hn::StoreU(hn::Compress(hn::Load(kWords, lanes), hn::LoadMaskBits(kWords, bytes)), kWords, chosen);
#else
  // Elsewhere, Highway 1.0's `Compress` copies its table in every call.
  do {
    *chosen++ = lanes[std::countr_zero(bits)];
  } while ((bits &= bits - 1) != 0);
#endif
}

/// Good to 12 bits.
HWY_INLINE Floats inverseRoot(Floats value) {
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
  return hn::ApproximateReciprocalSqrt(value);
#else
  return all(1) / hn::Sqrt(value);
#endif
}

/// Good to 12 bits.
HWY_INLINE Floats inverse(Floats value) {
#if HWY_ARCH_X86
  return hn::ApproximateReciprocal(value);
#else
  return all(1) / value;
#endif
}

/// Rounds values of less than 2^22 either way, in fewer steps than a conversion that guards against overflow.
HWY_INLINE Ints rounded(Floats value) {
  const Floats shift = all(3 << 22);
  return hn::BitCast(kInts, value + shift) - hn::BitCast(kInts, shift);
}
HWY_INLINE Floats toFloats(Words value) {
  return hn::ConvertTo(kFloats, hn::BitCast(kInts, value));
}

/// The second and fourth byte of each lane, as two numbers of 16 bits.
HWY_INLINE Words oddBytes(Words value) {
#if HWY_TARGET == HWY_SCALAR
  return hn::ShiftRight<8>(value) & allWords(0x00FF00FF);
#else
  return hn::BitCast(kWords, hn::ShiftRight<8>(hn::BitCast(kHalves, value)));
#endif
}

// On x86, these turn a NaN in `value` into the bound.
HWY_INLINE Floats atLeast(Floats value, float bound) {
  return hn::Max(value, all(bound));
}
HWY_INLINE Floats within(Floats value, float low, float high) {
  return hn::Min(atLeast(value, low), all(high));
}
HWY_INLINE Floats mix(Floats from, Floats to, Floats share) {
  return hn::MulAdd(to - from, share, from);
}

/// Points, directions or colours.
struct Triples {
  Floats x, y, z;
};

HWY_INLINE Triples all(const vec3& value) {
  return {all(value.x), all(value.y), all(value.z)};
}
HWY_INLINE Triples grey(Floats value) {
  return {value, value, value};
}
/// From three consecutive arrays.
HWY_INLINE Triples loadTriples(const PerSample<float>* arrays, int first) {
  return {load(arrays[0], first), load(arrays[1], first), load(arrays[2], first)};
}
HWY_INLINE void storeTriples(const Triples& value, PerSample<float>* arrays, int first) {
  store(value.x, arrays[0], first);
  store(value.y, arrays[1], first);
  store(value.z, arrays[2], first);
}
HWY_INLINE Triples loadColours(const Colours& colours, int first) {
  return {load(colours.red, first), load(colours.green, first), load(colours.blue, first)};
}
HWY_INLINE void storeColours(const Triples& value, Colours& colours, int first) {
  store(value.x, colours.red, first);
  store(value.y, colours.green, first);
  store(value.z, colours.blue, first);
}

HWY_INLINE Triples operator+(const Triples& a, const Triples& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
HWY_INLINE Triples operator-(const Triples& a, const Triples& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
HWY_INLINE Triples operator*(const Triples& a, const Triples& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
HWY_INLINE Triples operator*(const Triples& a, Floats factor) {
  return a * grey(factor);
}
/// `a * factor + b`.
HWY_INLINE Triples mulAdd(const Triples& a, Floats factor, const Triples& b) {
  return {hn::MulAdd(a.x, factor, b.x), hn::MulAdd(a.y, factor, b.y), hn::MulAdd(a.z, factor, b.z)};
}
HWY_INLINE Triples mix(const Triples& from, const Triples& to, Floats share) {
  return mulAdd(to - from, share, from);
}
HWY_INLINE Triples choose(Mask mask, const Triples& yes, const Triples& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y), hn::IfThenElse(mask, yes.z, no.z)};
}
HWY_INLINE Floats dot(const Triples& a, const Triples& b) {
  return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}
HWY_INLINE Triples cross(const Triples& a, const Triples& b) {
  return {hn::MulSub(a.y, b.z, a.z * b.y), hn::MulSub(a.z, b.x, a.x * b.z), hn::MulSub(a.x, b.y, a.y * b.x)};
}
HWY_INLINE Triples normalized(const Triples& a) {
  return a * inverseRoot(dot(a, a));
}
/// The value of planes at samples.
HWY_INLINE Floats planeAt(const Triples& plane, Floats x, Floats y) {
  return hn::MulAdd(plane.x, x, hn::MulAdd(plane.y, y, plane.z));
}
/// The points of view space that samples see at depth `z`.
HWY_INLINE Triples pointAt(Floats x, Floats y, Floats z, bool orthographic) {
  return orthographic ? Triples{x, y, z} : Triples{x * z, y * z, z};
}

/// sRGB to linear light, both from 0 to 1, within 0.3 of a level of 255.
HWY_INLINE Floats decodeSrgb(Floats stored) {
  Floats curve = hn::MulAdd(stored, all(0.33051722F), all(0.65630552F));
  curve = hn::MulAdd(hn::MulAdd(curve, stored, all(0.01417401F)), stored, all(0.00155019F));
  return hn::IfThenElse(stored > all(0.04045F), curve, stored * all(1 / 12.92F));
}

/// Linear light from 0 to 1 to sRGB from 0 to 255, within 0.15.
HWY_INLINE Floats encodeSrgb(Floats linear) {
  const Floats reciprocal = inverseRoot(linear), root = linear * reciprocal;
  const Floats low = hn::MulAdd(reciprocal, all(-0.24685835F), hn::MulAdd(linear, all(-91.199322F), all(-2.9860195F)));
  const Floats curve = hn::MulAdd(root, hn::MulAdd(linear, all(30.422863F), all(319.14498F)), low);
  return hn::IfThenElse(linear > all(0.0031308F), curve, linear * all(12.92F * 255));
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
