// The textures of patches: where the texels of their pixels lie.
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

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
