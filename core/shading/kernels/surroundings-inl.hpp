// Filtered look-ups in the light buffer and in the coarse picture of ambient occlusion.
#if defined(SCANCAST_SHADING_SURROUNDINGS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_SURROUNDINGS_INL
#undef SCANCAST_SHADING_SURROUNDINGS_INL
#else
#define SCANCAST_SHADING_SURROUNDINGS_INL
#endif

#include "core/shading/kernels/lanes-inl.hpp"
#include "core/shading/surroundings.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// How much of two adjacent texels, by their weights, lies beyond `depth`.
HWY_INLINE Floats litPair(const SunMap& map, Ints texel, Ints depth, Floats leftWeight, Floats rightWeight) {
  const Ints pair = hn::GatherOffset(kInts, reinterpret_cast<const int32_t*>(map.depths), texel + texel);
  const Ints left = pair & allInts(0xFFFF), right = hn::ShiftRight<16>(pair) & allInts(0xFFFF);
  return hn::IfThenElseZero(hn::RebindMask(kFloats, left > depth), leftWeight) +
         hn::IfThenElseZero(hn::RebindMask(kFloats, right > depth), rightWeight);
}

/// The weights of a cubic B-spline.
HWY_INLINE void splineWeights(Floats fraction, Floats* weights) {
  const Floats rest = all(1) - fraction, sixth = all(1.0F / 6);
  weights[0] = rest * rest * rest * sixth;
  weights[3] = fraction * fraction * fraction * sixth;
  weights[1] = hn::MulAdd(weights[3], all(3), hn::NegMulAdd(fraction, fraction, all(2.0F / 3)));
  weights[2] = all(1) - weights[0] - weights[1] - weights[3];
}

/// The share of the sun that reaches points. They are first lifted off their faces by the filter's reach, so that no
/// face shadows itself, and by `tolerance`, the error of the geometry that is drawn.
HWY_INLINE Floats sunlightAt(const SunMap& map, const Triples& point, const Triples& faceNormal, Floats tolerance) {
  const Triples lifted = mulAdd(faceNormal, tolerance + all(map.texel * (map.soft ? 2.4F : 1.5F)), point);
  const auto coordinate = [&](int axis, float low, float high) HWY_ATTR {
    return within(dot(all(vec3(map.fromView[axis])), lifted) + all(map.fromView[axis].w), low, high);
  };
  const Floats x = coordinate(0, 1, map.size - 3), y = coordinate(1, 1, map.size - 3);
  const Ints depth = rounded(coordinate(2, 0, 65535)) - allInts(2), pitch = allInts(map.size);
  const Floats left = hn::Floor(x), top = hn::Floor(y), right = x - left, down = y - top;
  const Words first = hn::BitCast(kWords, rounded(top) * pitch + rounded(left) - pitch - allInts(1));
  Ints texel = hn::BitCast(kInts, hn::Min(first, allWords((map.size - 3) * map.size - 4)));
  if (!map.soft) {
    texel = texel + pitch + allInts(1);
    return mix(litPair(map, texel, depth, all(1) - right, right),
               litPair(map, texel + pitch, depth, all(1) - right, right), down);
  }
  Floats across[4], along[4], lit = all(0);
  splineWeights(right, across);
  splineWeights(down, along);
  for (const Floats& weight : along) {
    const Floats row = litPair(map, texel, depth, across[0], across[1]) +
                       litPair(map, texel + allInts(2), depth, across[2], across[3]);
    lit = hn::MulAdd(row, weight, lit);
    texel = texel + pitch;
  }
  return lit;
}

/// The share of ambient light that reaches samples: that of the four coarse points around, as far as they lie in
/// the plane of the sample's face.
HWY_INLINE Floats opennessAt(const OcclusionMap& map, Floats x, Floats y, const Triples& depthPlane,
                             bool orthographic) {
  const Floats scale = all(1 / map.step), step = all(map.step);
  const Floats middleX = all(map.width / 2.0F - 0.5F), middleY = all(map.height / 2.0F - 0.5F);
  const Floats column = within(hn::MulAdd(x, scale, middleX), 0, map.width - 1);
  const Floats row = within(hn::MulAdd(y, scale, middleY), 0, map.height - 1);
  Floats sum = all(0.0009F), total = all(0.001F);  // For what is too thin to show in the coarse picture.
  for (int corner = 0; corner < 4; ++corner) {
    const Floats pointX = corner & 1 ? hn::Ceil(column) : hn::Floor(column);
    const Floats pointY = corner & 2 ? hn::Ceil(row) : hn::Floor(row);
    const Ints index = (rounded(pointY) & allInts(OcclusionMap::kRows - 1)) * allInts(map.width) + rounded(pointX);
    const Floats depth = hn::GatherIndex(kFloats, &map.points->x, index + index);
    const Floats expected = planeAt(depthPlane, (pointX - middleX) * step, (pointY - middleY) * step);
    // In widths of a coarse point.
    const Floats gap = (orthographic ? expected - depth : hn::MulSub(expected, depth, all(1))) * scale;
    const Floats nearness = (all(1.02F) - hn::Abs(pointX - column)) * (all(1.02F) - hn::Abs(pointY - row));
    const Floats weight = nearness * inverse(hn::Min(hn::MulAdd(gap, gap, all(0.5F)), all(1e6F)));
    sum = hn::MulAdd(hn::GatherIndex(kFloats, &map.points->y, index + index), weight, sum);
    total = total + weight;
  }
  return sum / total;
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
