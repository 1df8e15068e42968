// Filters the texels of matt patches, by stamps where it can and otherwise by columns, and has them lit.
#if defined(SCANCAST_SHADING_PATCH_TEXELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCH_TEXELS_INL
#undef SCANCAST_SHADING_PATCH_TEXELS_INL
#else
#define SCANCAST_SHADING_PATCH_TEXELS_INL
#endif

#include <utility>

#include "core/shading/patches/patch_texture-inl.hpp"
#include "core/shading/patches/texel_light-inl.hpp"
#include "core/shading/textures/swatches-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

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

#if HWY_MAX_BYTES == 64
/// The same for one patch. Returns false if a stamp needs two mip levels, or more texels than a swatch holds.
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
  if (stamps & ~laneBits(planes.areEvenAbout(x, y, side / 2))) return false;

  const StampCorners corners{planes.at(left, top), planes.at(right, top), planes.at(left, bottom),
                             planes.at(right, bottom)};
  Swatches swatches;
  uint32_t held = 0;
  const MipMap& map = locateIn(job, mapped, MappedMaterial::kBaseColour, [&](const MipMap& levels) HWY_ATTR {
    const TexelFinder finder(job, mapping, levels);
    const Ints level = planes.levelAt(finder, left, top);
    const Ints others = (level ^ planes.levelAt(finder, right, top)) | (level ^ planes.levelAt(finder, left, bottom)) |
                        (level ^ planes.levelAt(finder, right, bottom));
    held = laneBits(hn::And(equal(others, allInts(0)), swatches.locate(corners, finder.levels(level), mapping)));
    FinestLevel finest;
    finest.add(level, shown);
    return finest.value();
  });
  if (stamps & ~held) return false;

  const uint32_t* const texels = map.texels();
  if (stamps == kAllLanes) swatches.prefetchNextBlock(map);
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
