// The textures of patches. sRGB is close to a power of light, so texels are lit without being decoded, by a product
// in 16 bits. That is within 4 levels of the exact colour.
#if defined(SCANCAST_SHADING_PATCH_TEXTURE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCH_TEXTURE_INL
#undef SCANCAST_SHADING_PATCH_TEXTURE_INL
#else
#define SCANCAST_SHADING_PATCH_TEXTURE_INL
#endif

#include "core/shading/patches/patch_light-inl.hpp"
#include "core/shading/textures/maps-inl.hpp"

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

#if HWY_TARGET == HWY_SCALAR
constexpr bool kTexturesPatches = false;  // It has no lanes of 16 bits.

HWY_INLINE void lightTexels(const BatchJob&, const MappedMaterial&, const MipMap&) {}
#else
constexpr bool kTexturesPatches = true;

/// Multiplies texels by shades. Only those that come out in the tone curve's glare are taken to linear light for it.
class TexelLighter {
 public:
  HWY_INLINE TexelLighter(const vec3& factor, bool lit)
      : factors_(pairsOf(all(glm::clamp(factor, 0.0F, 1.0F) * 128.0F))),
        knee_(all(kStoredToneCurve.knee)),
        glare_(all(lit ? kStoredToneCurve.glare - kStoredToneCurve.knee : 1e9F)),
        terms_(all(kStoredToneCurve.terms * (lit ? 65536.0F : 0))) {}

  HWY_INLINE ChannelPairs products(const ChannelPairs& texels, const ChannelPairs& shades) const {
    return {hn::BitCast(kWords, product(texels.redBlue, factors_.redBlue, shades.redBlue)),
            hn::BitCast(kWords, product(texels.greenAlpha, factors_.greenAlpha, shades.greenAlpha))};
  }
  /// By how much the brightest channel lies above the knee.
  HWY_INLINE Floats excessOf(const ChannelPairs& products) const {
    const Halves green = hn::BitCast(kHalves, products.greenAlpha);
    const Words larger = hn::BitCast(kWords, hn::Max(hn::BitCast(kHalves, products.redBlue), green));
    const Words brightest = hn::Max(larger & allWords(0xFFFF), hn::ShiftRight<16>(products.redBlue));
    return atLeast(hn::MulSub(toFloats(brightest), all(1.0F / kWhite), knee_), 0);
  }
  HWY_INLINE Mask glares(Floats excess) const { return excess > glare_; }
  HWY_INLINE Words dimPixels(const ChannelPairs& products, Floats excess) const {
    const Floats share = hn::MulAdd(hn::MulAdd(terms_.z, excess, terms_.y), excess, terms_.x);
    // The lower half of the sum is the rounded loss.
    const Words loss = hn::BitCast(kWords, hn::MulAdd(share, excess * excess, all(1 << 23))) & allWords(0xFFFF);
    return levels(products.redBlue, loss | hn::ShiftLeft<16>(loss)) |
           hn::ShiftLeft<8>(levels(products.greenAlpha, loss));
  }
  static HWY_INLINE Words brightPixels(const ChannelPairs& products) {
    const auto linear = [](Words value) HWY_ATTR { return decodeSrgb(toFloats(value) * all(1.0F / kWhite)); };
    const Words low = allWords(0xFFFF);
    const Triples light{linear(products.redBlue & low), linear(products.greenAlpha & low),
                        linear(hn::ShiftRight<16>(products.redBlue))};
    return packPixels(levelsOf(toneMapped(light)));
  }

 private:
  static constexpr hn::Repartition<uint16_t, decltype(kWords)> kHalves{};
  using Halves = decltype(hn::Zero(kHalves));
  /// White, and sRGB's 0.055, in the 32nds of a level that the products count.
  static constexpr uint16_t kWhite = 255 * 32, kOffset = 449;

  static HWY_INLINE Halves product(Words texels, Words factors, Words shades) {
    const Halves raised =
        hn::MulHigh(hn::BitCast(kHalves, texels), hn::BitCast(kHalves, factors)) + hn::Set(kHalves, 4 * kOffset);
    return hn::SaturatedSub(hn::MulHigh(raised, hn::BitCast(kHalves, shades)), hn::Set(kHalves, kOffset));
  }
  static HWY_INLINE Words levels(Words products, Words loss) {
    const Halves whole = hn::BitCast(kHalves, products);
    const Halves lost = hn::MulHigh(whole + hn::Set(kHalves, kOffset), hn::BitCast(kHalves, loss));
    const Halves limited = hn::Min(hn::SaturatedSub(whole, lost), hn::Set(kHalves, kWhite));
    return hn::BitCast(kWords, hn::ShiftRight<5>(limited + hn::Set(kHalves, 16)));
  }

  ChannelPairs factors_;
  Floats knee_, glare_;
  Triples terms_;
};

/// Makes the pixels whose texels are located.
HWY_INLINE void lightTexels(const BatchJob& job, const MappedMaterial& mapped, const MipMap& map) {
  Batch& batch = job.batch;
  const TexelLighter lighter(mapped.storedFactor, isLit(job.look.style));
  // Bright vectors wait for a loop of their own, in which the long steps of several overlap.
  struct Bright {
    ChannelPairs products;
    Mask lanes;
    int first;
  } bright[kBatchSamples / kLanes];
  int brightCount = 0;
  const auto light = [&](auto filter) HWY_ATTR {
    forEachQuads(batch, map.texels(), [&](int first, const TexelQuads& quads) HWY_ATTR {
      const ChannelPairs products =
          lighter.products(filter(quads), {load(batch.redBlue, first), load(batch.green, first)});
      const Mask shown = hn::Not(equal(load(batch.lowerTexel, first), allWords(0)));
      const Floats excess = lighter.excessOf(products);
      const Mask above = hn::And(shown, lighter.glares(excess));
      storeWhere(shown, lighter.dimPixels(products, excess), batch.pixels, first);
      bright[brightCount] = {products, above, first};
      brightCount += !hn::AllFalse(kFloats, above);
    });
  };
  if (mapped.material->multipliesAsStored) {
    light([](const TexelQuads& quads) HWY_ATTR { return filterPairs(quads); });
  } else {
    light([](const TexelQuads& quads) HWY_ATTR { return pairsOf(levelsOf(filterAsLight(quads).colour)); });
  }
  for (const Bright& each : std::span(bright, brightCount)) {
    storeWhere(each.lanes, TexelLighter::brightPixels(each.products), batch.pixels, each.first);
  }
}
#endif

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
[[gnu::flatten]] HWY_NOINLINE const MipMap& locatePatches(const PatchBlock block, std::span<const Patch> patches) {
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

[[gnu::flatten]] HWY_NOINLINE void texturePatches(const PatchBlock block, std::span<const Patch> patches) {
  lightTexels(block.job, *patches[0].face->finish->mapped, locatePatches(block, patches));
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
