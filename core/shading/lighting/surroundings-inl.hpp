// Filtered look-ups in the light buffer and in the coarse picture of ambient occlusion.
#if defined(SCANCAST_SHADING_SURROUNDINGS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_SURROUNDINGS_INL
#undef SCANCAST_SHADING_SURROUNDINGS_INL
#else
#define SCANCAST_SHADING_SURROUNDINGS_INL
#endif

#include <optional>

#include "core/shading/daylight/daylight_map.hpp"
#include "core/shading/kernels/spread-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Whether samples share their look-ups of daylight, which they do where a better picture will follow.
HWY_INLINE bool sharesDaylight(const BatchJob& job) {
  return job.surroundings.daylight && !job.surroundings.daylight->completes && job.footprint == 1;
}

/// How much of two adjacent texels, by their weights, lies beyond `depth`.
HWY_INLINE Floats litPair(Words pair, Ints depth, Floats leftWeight, Floats rightWeight) {
  const Ints left = hn::BitCast(kInts, pair & allWords(0xFFFF)), right = hn::BitCast(kInts, hn::ShiftRight<16>(pair));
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

/// Where samples at depth `z` lie in a light buffer: column, row and depth. They are first lifted off their faces by
/// the filter's reach, so that no face shadows itself, and by a pixel, the error that a level of detail may have.
HWY_INLINE Triples inLightBuffer(const SunMap& map, const ViewSpace& space, Floats x, Floats y, Floats z,
                                 const Triples& normal) {
  const Floats pixel = all(space.pixel), reach = all(map.texel * (map.soft ? 2.4F : 1.5F));
  const Floats lift =
      (space.orthographic ? pixel + reach : hn::MulAdd(pixel, z, reach)) * inverseRoot(dot(normal, normal));
  const Triples lifted = mulAdd(normal, lift, pointAt(x, y, z, space.orthographic));
  const auto coordinate = [&](int axis, float low, float high) HWY_ATTR {
    const vec4& row = map.fromView[axis];
    return within(dot(all(vec3(row)), lifted) + all(row.w), low, high);
  };
  return {coordinate(0, 1, map.size - 3), coordinate(1, 1, map.size - 3), coordinate(2, 2, 65535) - all(2)};
}

HWY_INLINE Floats depthAt(const Triples& depthPlane, Floats x, Floats y, bool orthographic) {
  return orthographic ? planeAt(depthPlane, x, y) : all(1) / planeAt(depthPlane, x, y);
}

/// Whether the squares of a light buffer tell that some texels all lie before a depth. Indoors most do.
HWY_INLINE bool squaresCover(const SunMap& map, const Rect& texels, int depth) {
  constexpr int kMostSquares = 24;
  const int left = texels.left >> SunMap::kSquareBits, right = texels.right >> SunMap::kSquareBits;
  const int top = texels.top >> SunMap::kSquareBits, bottom = texels.bottom >> SunMap::kSquareBits;
  if (std::max(right - left, bottom - top) >= kMostSquares) return false;
  constexpr hn::CappedTag<uint16_t, 8> kDepths;
  constexpr int kRun = hn::MaxLanes(kDepths);
  auto deepest = hn::Zero(kDepths);
  for (int column = left; column <= right; column += kRun) {
    const auto within = hn::FirstN(kDepths, right + 1 - column);
    for (int row = top; row <= bottom; ++row) {
      deepest =
          hn::Max(deepest, hn::IfThenElseZero(within, hn::LoadU(kDepths, map.deepest + row * map.squares + column)));
    }
  }
  return hn::AllTrue(kDepths, deepest < hn::Set(kDepths, depth));
}

/// Whether a few texels tell that the whole of a face lies in shadow between two corners on the screen.
HWY_INLINE bool liesInShadow(const SunMap& map, const ViewSpace& space, const Plane& depth, const vec2& low,
                             const vec2& high) {
  constexpr int kMostSide = 32;
  alignas(64) static constexpr float kRight[16] = {0, 1, 0, 1}, kDown[16] = {0, 0, 1, 1};
  alignas(64) float places[3][16];
  for (int lane = 0; lane < 4; lane += kLanes) {
    const Floats x = mix(all(low.x), all(high.x), hn::Load(kFloats, kRight + lane));
    const Floats y = mix(all(low.y), all(high.y), hn::Load(kFloats, kDown + lane));
    const Floats z = depthAt(all(depth), x, y, space.orthographic);
    if (!hn::AllTrue(kFloats, hn::And(z > all(0), z < all(1e20F)))) return false;
    const Triples place = inLightBuffer(map, space, x, y, z, faceNormals(all(depth), space.orthographic));
    hn::Store(place.x, kFloats, places[0] + lane);
    hn::Store(place.y, kFloats, places[1] + lane);
    hn::Store(place.z, kFloats, places[2] + lane);
  }
  const auto least = [](const float* of) {
    return static_cast<int>(std::min(std::min(of[0], of[1]), std::min(of[2], of[3])));
  };
  const auto most = [](const float* of) {
    return static_cast<int>(std::max(std::max(of[0], of[1]), std::max(of[2], of[3])));
  };
  const Rect texels{least(places[0]) - 1, least(places[1]) - 1, most(places[0]) + 3, most(places[1]) + 3};
  if (squaresCover(map, texels, least(places[2]))) return true;
  if (std::max(texels.width(), texels.height()) > kMostSide) return false;

  constexpr hn::CappedTag<uint16_t, 8> kDepths;
  constexpr int kRun = hn::MaxLanes(kDepths);
  auto deepest = hn::Zero(kDepths);
  for (int column = texels.left; column < texels.right; column += kRun) {
    const uint16_t* const run = map.depths + std::min(column, map.size - kRun);
    for (int row = texels.top; row < texels.bottom; ++row)
      deepest = hn::Max(deepest, hn::LoadU(kDepths, run + row * map.size));
  }
  return hn::AllTrue(kDepths, deepest < hn::Set(kDepths, least(places[2])));
}

/// Whether the squares tell that all places between two corners lie in shadow.
HWY_INLINE bool liesUnderCover(const SunMap& map, const Triples& low, const Triples& high) {
  const auto least = [](Floats lanes)
                         HWY_ATTR { return static_cast<int>(hn::GetLane(hn::MinOfLanes(kFloats, lanes))); };
  const auto most = [](Floats lanes) HWY_ATTR { return static_cast<int>(hn::GetLane(hn::MaxOfLanes(kFloats, lanes))); };
  return squaresCover(map, {least(low.x) - 1, least(low.y) - 1, most(high.x) + 3, most(high.y) + 3}, least(low.z));
}

HWY_INLINE void storeSunPlaces(const Triples& place, const SunMap& map, Batch& batch, int first) {
  const Ints column = rounded(place.x * all(256)), row = rounded(place.y * all(256)), depth = rounded(place.z);
  const Ints corner =
      (hn::ShiftRight<8>(row) - allInts(1)) * allInts(map.size) + hn::ShiftRight<8>(column) - allInts(1);
  store(hn::Min(hn::BitCast(kWords, corner), allWords((map.size - 3) * map.size - 4)), batch.upperTexel, first);
  const Ints packed = (column & allInts(255)) | hn::ShiftLeft<8>(row & allInts(255)) | hn::ShiftLeft<16>(depth);
  store(hn::BitCast(kWords, packed), batch.fractions, first);
}

/// Finds the texels of the vectors that face the sun and are `wanted(first, place)`.
template <class Wanted>
HWY_INLINE void locateInLightBuffer(const BatchJob& job, const SunMap map, Wanted wanted) {
  Batch& batch = job.batch;
  const ViewSpace space = job.look.space;
  const bool orthographic = space.orthographic, smooth = batch.features & kSmooth;
  const Triples sun = all(job.look.lighting.sun);

  int vectorCount = 0;
  for (int first = 0, count = job.samples.count; first < count; first += kLanes) {
    const Floats x = load(job.samples.x, first), y = load(job.samples.y, first);
    const Triples plane = loadTriples(batch.depthPlane.data(), first), normal = faceNormals(plane, orthographic);
    const Mask sunward = dot(smooth ? loadTriples(batch.normal.data(), first) : normal, sun) > all(0);
    store(all(0), batch.sunlight, first);
    if (hn::AllFalse(kFloats, sunward)) continue;
    const Triples place = inLightBuffer(map, space, x, y, depthAt(plane, x, y, orthographic), normal);
    if (!wanted(first, place)) continue;
    batch.vectors[vectorCount++] = first;
    storeSunPlaces(place, map, batch, first);
  }
  batch.vectorCount = vectorCount;
}

/// A sample's place between texels, and its depth.
struct SunSample {
  Floats right, down;
  Ints depth;
};

HWY_INLINE SunSample loadSunSample(const Batch& batch, int first) {
  const Words packed = load(batch.fractions, first);
  return {toFloats(packed & allWords(255)) * all(1.0F / 256), toFloats(packed & allWords(0xFF00)) * all(1.0F / 65536),
          hn::BitCast(kInts, hn::ShiftRight<16>(packed))};
}

void filterTwoByTwo(Batch& batch, const SunMap& map) {
  const std::span<const int> vectors(batch.vectors.data(), batch.vectorCount);
  const uint16_t *upper = map.depths + map.size + 1, *lower = upper + map.size;
  for (const int first : vectors) {
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
      const uint32_t texel = batch.upperTexel[first + lane];
      std::memcpy(&batch.upperTexel[first + lane], upper + texel, sizeof(uint32_t));
      std::memcpy(&batch.lowerTexel[first + lane], lower + texel, sizeof(uint32_t));
    }
  }
  for (const int first : vectors) {
    const auto [right, down, depth] = loadSunSample(batch, first);
    store(mix(litPair(load(batch.upperTexel, first), depth, all(1) - right, right),
              litPair(load(batch.lowerTexel, first), depth, all(1) - right, right), down),
          batch.sunlight, first);
  }
}

void filterFourByFour(Batch& batch, const SunMap& map) {
  const std::span<const int> vectors(batch.vectors.data(), batch.vectorCount);
  for (int row = 0; row < 4; ++row) {
    const uint16_t* depths = map.depths + row * map.size;
    for (const int first : vectors) {
#pragma GCC unroll 16
      for (int lane = 0; lane < kLanes; ++lane) {
        std::memcpy(&batch.upperPairs[first + lane], depths + batch.upperTexel[first + lane], sizeof(uint64_t));
      }
    }
    for (const int first : vectors) {
      const auto [right, down, depth] = loadSunSample(batch, first);
      Floats across[4], along[4];
      splineWeights(right, across);
      splineWeights(down, along);
      Words leftPair, rightPair;
      hn::LoadInterleaved2(kWords, reinterpret_cast<const uint32_t*>(&batch.upperPairs[first]), leftPair, rightPair);
      const Floats lit =
          litPair(leftPair, depth, across[0], across[1]) + litPair(rightPair, depth, across[2], across[3]);
      store(hn::MulAdd(lit, along[row], load(batch.sunlight, first)), batch.sunlight, first);
    }
  }
}

HWY_INLINE void filterSunlight(Batch& batch, const SunMap& map) {
  if (map.soft) return filterFourByFour(batch, map);
  filterTwoByTwo(batch, map);
}

/// Takes each sample from the smallest light buffer that holds it, and blends into the next towards its edge.
HWY_NOINLINE void blendLightBuffers(const BatchJob& job) {
  Batch& batch = job.batch;
  const Surroundings& surroundings = job.surroundings;
  PerSample<float> sums, shares, rests;
  for (int first = 0; first < job.samples.count; first += kLanes) {
    store(all(0), sums, first);
    store(all(1), rests, first);
  }
  for (int index = 0; index <= surroundings.nearMaps; ++index) {
    const bool last = index == surroundings.nearMaps;
    const SunMap& map = last ? surroundings.sun : surroundings.nearSun[index];
    locateInLightBuffer(job, map, [&](int first, const Triples& place) HWY_ATTR {
      const Triples offset = place * all(vec3(2.0F / map.size, 2.0F / map.size, 2.0F / 65535)) - grey(all(1));
      const Floats out = hn::Max(hn::Abs(offset.x), hn::Max(hn::Abs(offset.y), hn::Abs(offset.z)));
      const Floats share = load(rests, first) * (last ? all(1) : within((all(0.98F) - out) * all(6), 0, 1));
      store(share, shares, first);
      return !hn::AllTrue(kFloats, share == all(0));
    });
    filterSunlight(batch, map);
    for (const int first : std::span(batch.vectors.data(), batch.vectorCount)) {
      store(hn::MulAdd(load(batch.sunlight, first), load(shares, first), load(sums, first)), sums, first);
      store(load(rests, first) - load(shares, first), rests, first);
    }
  }
  for (int first = 0; first < job.samples.count; first += kLanes) store(load(sums, first), batch.sunlight, first);
}

/// False where the squares of a light buffer tell that a place lies in shadow. They are few enough to stay in a cache.
HWY_INLINE Mask mayBeSunlit(const SunMap& map, const Triples& place) {
  const auto square = [](Floats texel) HWY_ATTR { return hn::ShiftRight<SunMap::kSquareBits>(rounded(texel)); };
  const Ints index = square(place.y) * allInts(map.squares) + square(place.x);
  const Ints pairs = hn::GatherOffset(kInts, reinterpret_cast<const int32_t*>(map.deepest), index + index);
  return hn::RebindMask(kFloats, (pairs & allInts(0xFFFF)) > rounded(place.z));
}

/// Tries every fourth sample, staggered so that each row and column has some. Returns the share of the sun if they
/// agree that it is all or nothing. What that misses is hardly two pixels wide, and a better picture will follow.
HWY_INLINE std::optional<float> sunlightOfSparseSamples(const BatchJob& job, const SunMap& map) {
  constexpr int kStride = 4 * kBandRows;
  Batch& batch = job.batch;
  const ViewSpace space = job.look.space;
  const int count = job.samples.count;
  Mask counts[kBatchSamples / kLanes];
  Mask anyOpen = hn::FirstN(kFloats, 0);
  int vectorCount = 0;
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Ints turn = rounded(countingFrom(lane));
    const Mask far = hn::RebindMask(kFloats, hn::TestBit(turn, allInts(1)));
    const Mask next = hn::RebindMask(kFloats, hn::TestBit(turn, allInts(2)));
    for (int start = 0; start < count; start += kStride) {
      const int first = std::min(start, count - kStride) + lane;
      const auto pick = [&](const PerSample<float>& array) HWY_ATTR {
        const auto pair = [&](int at)
                              HWY_ATTR { return hn::IfThenElse(next, load(array, at + kBandRows), load(array, at)); };
        return hn::IfThenElse(far, pair(first + 2 * kBandRows), pair(first));
      };
      const auto pickTriples = [&](const auto& arrays) HWY_ATTR {
        return Triples{pick(arrays[0]), pick(arrays[1]), pick(arrays[2])};
      };
      const Floats x = pick(job.samples.x), y = pick(job.samples.y);
      const Triples plane = pickTriples(batch.depthPlane), normal = faceNormals(plane, space.orthographic);
      const Mask sky = hn::And(hn::And(plane.x == all(0), plane.y == all(0)), plane.z == all(1));
      const Mask sunward =
          dot(batch.features & kSmooth ? pickTriples(batch.normal) : normal, all(job.look.lighting.sun)) > all(0);
      const Triples place = inLightBuffer(map, space, x, y, depthAt(plane, x, y, space.orthographic), normal);
      counts[vectorCount] = hn::AndNot(sky, sunward);
      anyOpen = hn::Or(anyOpen, hn::And(counts[vectorCount], mayBeSunlit(map, place)));
      storeSunPlaces(place, map, batch, vectorCount * kLanes);
      batch.vectors[vectorCount] = vectorCount * kLanes;
      ++vectorCount;
    }
  }
  if (hn::AllFalse(kFloats, anyOpen)) return 0.0F;
  batch.vectorCount = vectorCount;
  filterTwoByTwo(batch, map);
  Floats least = all(1), most = all(0);
  for (int index = 0; index < vectorCount; ++index) {
    least = hn::IfThenElse(counts[index], hn::Min(least, load(batch.sunlight, index * kLanes)), least);
    most = hn::IfThenElse(counts[index], hn::Max(most, load(batch.sunlight, index * kLanes)), most);
  }
  if (hn::AllTrue(kFloats, most == all(0))) return 0.0F;
  if (hn::AllTrue(kFloats, least > all(0.999F))) return 1.0F;
  return std::nullopt;
}

void findSunlight(const BatchJob& job) {
  if (job.surroundings.nearMaps > 0) return blendLightBuffers(job);
  const SunMap& map = job.surroundings.sun;
  if (sharesDaylight(job) && job.samples.count > kBatchSamples / 2) {
    if (const std::optional<float> even = sunlightOfSparseSamples(job, map)) {
      for (int first = 0; first < job.samples.count; first += kLanes) store(all(*even), job.batch.sunlight, first);
      return;
    }
  }
  Triples low = grey(all(65535)), high = grey(all(0));
  locateInLightBuffer(job, map, [&](int, const Triples& place) HWY_ATTR {
    low = {hn::Min(low.x, place.x), hn::Min(low.y, place.y), hn::Min(low.z, place.z)};
    high = {hn::Max(high.x, place.x), hn::Max(high.y, place.y), high.z};
    return true;
  });
  if (job.batch.vectorCount > 0 && !liesUnderCover(map, low, high)) filterSunlight(job.batch, map);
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

void findOpenness(const BatchJob& job) {
  for (int first = 0; first < job.samples.count; first += kLanes) {
    store(opennessAt(job.surroundings.occlusion, load(job.samples.x, first), load(job.samples.y, first),
                     loadTriples(job.batch.depthPlane.data(), first), job.look.space.orthographic),
          job.batch.openness, first);
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
