// A block that one glossy face with a texture fills. The light that leaves it is its texel times a gain, plus a sheen
// that does not depend on the texel. Both are found at 16 points and interpolated.
#if defined(SCANCAST_SHADING_PATCH_GLOSS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCH_GLOSS_INL
#undef SCANCAST_SHADING_PATCH_GLOSS_INL
#else
#define SCANCAST_SHADING_PATCH_GLOSS_INL
#endif

#include "core/shading/patches/patch_texture-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Gain and sheen are probed in these units, so that an error in them is about one in the shade of a matt patch.
constexpr float kGainUnit = 32, kSheenUnit = 192;
constexpr int kGainProbes = 0, kSheenProbes = 16;

HWY_INLINE void probeGainAndSheen(const PatchBlock& block, const FaceRecord& face, float sunlight) {
  const BatchJob& job = block.job;
  for (int lane = 0; lane < 16; lane += kLanes) {
    const Floats x = block.x(hn::Load(kFloats, kProbeXs + lane) * all(kBlockColumns - 1));
    const Floats y = block.y(hn::Load(kFloats, kProbeYs + lane) * all(kBandRows - 1));
    const GlossySurface surface(job, face, x, y, all(sunlight));
    const Triples sheen = surface.leaving(job, grey(all(0)));
    const Triples gain =
        surface.leaving(job, all(vec3(face.baseColour[0], face.baseColour[1], face.baseColour[2]))) - sheen;
    storeColours(gain * all(kGainUnit), job.colours, kGainProbes + lane);
    storeColours(sheen * all(kSheenUnit), job.colours, kSheenProbes + lane);
  }
}

/// Leaves the pixels in the batch, or returns false if the light is too uneven.
[[gnu::flatten]] HWY_NOINLINE bool paintGlossyTexture(const PatchBlock& block, const Patch& patch) {
  const BatchJob& job = block.job;
  const FaceRecord& face = *patch.face;
  // What a metal reflects at a grazing angle is not linear in its colour.
  if (face.finish->gloss[kMetalness] > 0) return false;
  const std::optional<float> sunlight = sunlightAllOver(block, patch);
  if (!sunlight || (face.features & kVertexColours)) return false;
  probeGainAndSheen(block, face, *sunlight);
  const Corners gains(job.colours, kGainProbes), sheens(job.colours, kSheenProbes);
  if (!gains.explain(job.colours, kGainProbes, face, job.surroundings.daylight) ||
      !sheens.explain(job.colours, kSheenProbes, face, job.surroundings.daylight)) {
    return false;
  }
  const MappedMaterial& mapped = *face.finish->mapped;
  const MipMap& map = locatePatches(block, {&patch, 1});
  const Triples factor = all(mapped.storedFactor);
  forEachQuads(job.batch, map.texels(), [&](int first, const TexelQuads& quads) HWY_ATTR {
    const Floats down = countingFrom(first % kBandRows) * all(1.0F / (kBandRows - 1));
    const int column = first / kBandRows;
    const Floats right = all(static_cast<float>(column) / (kBlockColumns - 1));
    const Triples texel = linearTexels(quads, mapped.material->multipliesAsStored, factor).colour;
    const Triples light = texel * mix(gains.left(down), gains.right(down), right) * all(1 / kGainUnit) +
                          mix(sheens.left(down), sheens.right(down), right) * all(1 / kSheenUnit);
    store(packPixels(levelsOf(toneMapped(light))), job.batch.pixels, first);
  });
  return true;
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
