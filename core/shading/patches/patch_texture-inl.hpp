// The textures of patches: finds and filters the texels of their pixels.
#if defined(SCANCAST_SHADING_PATCH_TEXTURE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCH_TEXTURE_INL
#undef SCANCAST_SHADING_PATCH_TEXTURE_INL
#else
#define SCANCAST_SHADING_PATCH_TEXTURE_INL
#endif

#include "core/shading/patches/texel_light-inl.hpp"
#include "core/shading/textures/maps-inl.hpp"
#include "core/shading/textures/swatches-inl.hpp"

#ifdef COUNTING
#include "/tmp/w/l2/cnt.h"
#else
#undef CNT
#define CNT(a,b)
#endif
HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// A face's texture coordinates on the screen.
class UvPlanes {
 public:
  HWY_INLINE UvPlanes(const FaceRecord& face, const TextureMapping& mapping, bool orthographic) {
    const Plane depth = orthographic ? Plane(0, 0, 1) : face.depth;
    const glm::mat3 planes(face.uvs[mapping.uvSet][0], face.uvs[mapping.uvSet][1], depth);
    u_ = all(planes * mapping.uRow);
    v_ = all(planes * mapping.vRow);
    depth_ = all(depth);
  }

  /// Whether coordinates are nearly linear up to `reach` from these places, as they are but close to a face's horizon.
  HWY_INLINE Mask areEvenAbout(Floats x, Floats y, float reach) const {
    return (hn::Abs(depth_.x) + hn::Abs(depth_.y)) * all(16 * reach) < planeAt(depth_, x, y);
  }
  HWY_INLINE Uvs at(Floats x, Floats y) const {
    const Floats z = all(1) / planeAt(depth_, x, y);
    return {planeAt(u_, x, y) * z, planeAt(v_, x, y) * z};
  }
  HWY_INLINE Ints levelAt(const TexelFinder& finder, Floats x, Floats y) const {
    const Floats z = all(1) / planeAt(depth_, x, y);
    const Uvs uvs = at(x, y);
    return finder.levelFor({hn::NegMulAdd(uvs.u, depth_.x, u_.x) * z, hn::NegMulAdd(uvs.v, depth_.x, v_.x) * z},
                           {hn::NegMulAdd(uvs.u, depth_.y, u_.y) * z, hn::NegMulAdd(uvs.v, depth_.y, v_.y) * z});
  }

 private:
  Triples u_, v_, depth_;
};

/// Most scanlines of a patch use one mip level from end to end, which is then worked out once.
HWY_INLINE void locatePatch(const PatchBlock& block, const Patch& patch, const TextureMapping& mapping,
                            const TexelFinder& finder, FinestLevel& finest) {
  Batch& batch = block.job.batch;
  const UvPlanes planes(*patch.face, mapping, block.job.look.space.orthographic);
  const Rect box = patch.box;
  const SurfaceId surface = patch.surface;
  const Floats firstX = block.x(all(box.left)), pixel = all(block.job.look.space.pixel);
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Floats y = block.y(within(countingFrom(lane), box.top, box.bottom - 1));
    const auto locate = [&](auto levelsAt) HWY_ATTR {
      Floats x = firstX;
      for (int column = box.left; column < box.right; ++column, x = x + pixel) {
        const Mask shown = block.holds(surface, column, lane);
        const TexelPlaces places = finder.locate(planes.at(x, y), levelsAt(x, shown));
        storeWhere(shown, places.upper, batch.upperTexel, column * kBandRows + lane);
        storeWhere(shown, places.lower, batch.lowerTexel, column * kBandRows + lane);
        storeWhere(shown, places.fractions, batch.fractions, column * kBandRows + lane);
      }
    };
    const Ints level = planes.levelAt(finder, firstX, y);
    if (hn::AllTrue(kInts, level == planes.levelAt(finder, block.x(all(box.right - 1)), y))) {
      finest.add(level);
      locate([levels = finder.levels(level)](Floats, Mask) HWY_ATTR { return levels; });
    } else {
      locate([&](Floats x, Mask shown) HWY_ATTR {
        const Ints own = planes.levelAt(finder, x, y);
        finest.add(own, shown);
        return finder.levels(own);
      });
    }
  }
}

/// Asks for the texels that the next block needs if the texture goes on as it does from column `left` to the last. Its
/// last column and a diagonal meet nearly all their cache lines, whichever way the texture is turned.
HWY_INLINE void prefetchNextBlock(const Batch& batch, const MipMap& map, int left) {
  const uint32_t last = map.layout().lastStart();
  for (int row = 0; row < kBandRows; ++row) {
    const uint32_t end = batch.lowerTexel[(kBlockColumns - 1) * kBandRows + row];
    const uint32_t step = end - batch.lowerTexel[left * kBandRows + row];
    __builtin_prefetch(map.texels() + std::min(end + step, last));
    __builtin_prefetch(map.texels() + std::min(batch.lowerTexel[row * kBandRows + row] + step, last));
  }
}

/// Locates the texels of the first patch and all others of its material.
[[gnu::flatten]] HWY_NOINLINE const MipMap& locatePatches(const PatchBlock& block, std::span<const Patch> patches) {
  Batch& batch = block.job.batch;
  MappedMaterial& mapped = *patches[0].face->finish->mapped;
  const TextureMapping mapping = *mapped.uses[MappedMaterial::kBaseColour];
  // Pixels of other materials fetch the first texel.
  for (int first = 0; block.columns && first < kBatchSamples; first += kLanes) {
    store(allWords(0), batch.upperTexel, first);
    store(allWords(0), batch.lowerTexel, first);
  }
  int left = kBlockColumns, right = 0;
  const MipMap& map = locateIn(block.job, mapped, MappedMaterial::kBaseColour, [&](const MipMap& levels) HWY_ATTR {
    const TexelFinder finder(block.job, mapping, levels);
    FinestLevel finest;
    for (const Patch& patch : patches) {
      if (patch.face->finish->mapped != &mapped) continue;
      locatePatch(block, patch, mapping, finder, finest);
      left = std::min(left, patch.box.left);
      right = std::max(right, patch.box.right);
    }
    return finest.value();
  });
  if (right == kBlockColumns) prefetchNextBlock(batch, map, left);
  batch.vectorCount = (right - left) * kBandRows / kLanes;
  for (int index = 0; index < kBatchSamples / kLanes; ++index) batch.vectors[index] = left * kBandRows + index * kLanes;
  batch.shadingCalls += (right - left) * kBandRows;
  return map;
}

#if HWY_TARGET == HWY_SCALAR
constexpr bool kTexturesPatches = false;  // It has no lanes of 16 bits.

HWY_INLINE void texturePatches(const PatchBlock&, std::span<const Patch>) {}
#else
constexpr bool kTexturesPatches = true;

/// Calls `use(filter)`, where `filter(quads)` gives texels as the material says, marked as unlit.
template <class Use>
HWY_INLINE void withFilterOf(const MappedMaterial& mapped, Use use) {
  const ChannelPairs factors = pairsOf(all(glm::clamp(mapped.storedFactor, 0.0F, 1.0F) * (65535.0F / 256)));
  const auto asStored = [&](const TexelQuads& quads) HWY_ATTR {
    const auto scaled = [](Words pair, Words factor) HWY_ATTR {
      return hn::BitCast(kWords, hn::MulHigh(hn::BitCast(kHalves, pair), hn::BitCast(kHalves, factor)));
    };
    const auto [redBlue, greenAlpha] = filterPairs(quads);
    return oddBytes(scaled(redBlue, factors.redBlue) + allWords(0x00800080)) |
           ((scaled(greenAlpha, factors.greenAlpha) + allWords(kUnlitTexel + 0x80)) & allWords(kUnlitTexel + 0xFF00));
  };
  if (mapped.material->multipliesAsStored) return use(asStored);
  use([](const TexelQuads& quads)
          HWY_ATTR { return packPixels(levelsOf(filterAsLight(quads).colour)) | allWords(kUnlitTexel); });
}

/// Puts the texels of the first patch, and all others of its material, among the batch's pixels.
[[gnu::flatten]] HWY_NOINLINE void filterByColumns(const PatchBlock& block, std::span<const Patch> patches) {
  Batch& batch = block.job.batch;
  const MipMap& map = locatePatches(block, patches);
  withFilterOf(*patches[0].face->finish->mapped, [&](auto filter) HWY_ATTR {
    forEachQuads(batch, map.texels(), [&](int first, const TexelQuads& quads) HWY_ATTR {
      storeWhere(hn::Not(equal(load(batch.lowerTexel, first), allWords(0))), filter(quads), batch.pixels, first);
    });
  });
}

#if HWY_MAX_BYTES >= 64
/// The same for one patch. Returns false if its swatches do not hold its samples.
[[gnu::flatten]] HWY_NOINLINE bool filterByStamps(const PatchBlock& block, const Patch& patch) {
  const BatchJob& job = block.job;
  MappedMaterial& mapped = *patch.face->finish->mapped;
  const TextureMapping& mapping = *mapped.uses[MappedMaterial::kBaseColour];
  const UvPlanes planes(*patch.face, mapping, job.look.space.orthographic);
  // Each lane has a stamp, down the block's first four columns and then down the next.
  const Rect box = patch.box;
  const Floats column = hn::Floor(countingFrom(0) * all(1.0F / kStampSide)) * all(kStampSide);
  const Floats row = (countingFrom(0) - column) * all(kStampSide);
  const Mask shown = hn::And(hn::And(column > all(box.left - kStampSide), column < all(box.right)),
                             hn::And(row > all(box.top - kStampSide), row < all(box.bottom)));
  const float side = (kStampSide - 1) * job.look.space.pixel;
  const Floats left = block.x(column), top = block.y(row), right = left + all(side), bottom = top + all(side);
  const Floats x = left + all(side / 2), y = top + all(side / 2);
  const uint32_t stamps = laneBits(shown);
  if (stamps & ~laneBits(planes.areEvenAbout(x, y, side / 2))) {CNT("uneven",1);return false;}

  const StampCorners corners{planes.at(left, top), planes.at(right, top), planes.at(left, bottom),
                             planes.at(right, bottom)};
  Swatches swatches;
  uint32_t held = 0;
  const MipMap& map = locateIn(job, mapped, MappedMaterial::kBaseColour, [&](const MipMap& levels) HWY_ATTR {
    const TexelFinder finder(job, mapping, levels);
    const Ints level = planes.levelAt(finder, x, y);
    held = laneBits(swatches.locate(corners, finder.levels(level), mapping));
    FinestLevel finest;
    finest.add(level, shown);
    return finest.value();
  });
  if (stamps & ~held) {CNT("unheld",1);return false;}
  CNT("stamped",1);CNT("stamps",std::popcount(stamps));

  const uint32_t* const texels = map.texels();
  if (stamps == kAllLanes) swatches.prefetchNextBlock(texels);
  Batch& batch = job.batch;
  batch.shadingCalls += std::popcount(stamps) * kLanes;
  withFilterOf(mapped, [&](auto filter) HWY_ATTR {
    for (uint32_t rest = stamps; rest != 0; rest &= rest - 1) {
      const int stamp = std::countr_zero(rest);
      store(filter(swatches.quads(stamp, texels)), batch.stamps, stamp * kLanes);
    }
  });
  for (int first = box.left / kStampSide * kStampSide; first < box.right; first += kStampSide) {
    Words vectors[kStampSide];
#pragma GCC unroll 4
    for (int index = 0; index < kStampSide; ++index) vectors[index] = load(batch.stamps, (first + index) * kLanes);
    stampsToColumns(vectors);
#pragma GCC unroll 4
    for (int index = 0; index < kStampSide; ++index)
      storeWhere(block.holds(patch.surface, first + index, 0), vectors[index], batch.pixels, (first + index) * kLanes);
  }
  return true;
}
#else
HWY_INLINE bool filterByStamps(const PatchBlock&, const Patch&) {
  return false;
}
#endif

/// Makes the pixels of the patches that have a texture. Their shades must be in the batch.
HWY_INLINE void texturePatches(const PatchBlock& block, std::span<const Patch> patches) {
  std::array<Patch, kMostPatches> rest;
  int restCount = 0, left = kBlockColumns, right = 0;
  const auto mappedOf = [](const Patch& patch) { return patch.face->finish->mapped; };
  for (const Patch& patch : patches) {
    if (!mappedOf(patch)) continue;
    left = std::min(left, patch.box.left);
    right = std::max(right, patch.box.right);
    if (!filterByStamps(block, patch)) rest[restCount++] = patch;
  }
  for (const Patch *next = rest.data(), *const end = next + restCount; next < end; ++next) {
    if (std::ranges::count(std::as_const(rest).data(), next, mappedOf(*next), mappedOf) == 0)
      filterByColumns(block, {next, end});
  }
  if (left < right) lightTexels(block.job, left, right);
}
#endif

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
