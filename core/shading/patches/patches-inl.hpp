// Paints a block that shows few faces patch by patch, so that what is the same all over a face is worked out once.
#if defined(SCANCAST_SHADING_PATCHES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCHES_INL
#undef SCANCAST_SHADING_PATCHES_INL
#else
#define SCANCAST_SHADING_PATCHES_INL
#endif

#include <numeric>

#include "core/shading/patches/patch_gloss-inl.hpp"
#include "core/shading/patches/patch_texels-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Sets a bit for each face, some of them the same. It is far quicker than finding the faces.
HWY_INLINE bool seemsToHaveFewFaces(const Column* columns) {
  Words marks = allWords(0);
  for (const Column& column : std::span(columns, kBlockColumns)) {
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      marks =
          marks | allWords(1) << hn::ShiftRight<27>(hn::Load(kWords, column.surface + lane) * allWords(2654435761U));
    }
  }
  alignas(64) uint32_t lanes[kLanes];
  hn::Store(marks, kWords, lanes);
  return std::popcount(std::accumulate(lanes, lanes + kLanes, 0U, std::bit_or())) <= kMostPatches;
}

HWY_INLINE bool showsOneFace(const Column* columns) {
  const Words surface = allWords(columns[0].surface[0]);
  Words differences = allWords(0);
  for (const Column& column : std::span(columns, kBlockColumns)) {
    for (int lane = 0; lane < kBandRows; lane += kLanes)
      differences = differences | (hn::Load(kWords, column.surface + lane) ^ surface);
  }
  return hn::AllTrue(kFloats, equal(differences, allWords(0)));
}

/// Goes round the surface ids in rising order, from that of the first pixel. Returns 0 if there are too many.
HWY_INLINE int findPatches(const Column* columns, std::array<Patch, kMostPatches>& patches) {
  SurfaceId surface = columns[0].surface[0];
  for (int count = 1; count <= kMostPatches; ++count) {
    uint32_t rows = 0, held = 0;
    Words gap = allWords(~0U);
#pragma GCC unroll 16
    for (int column = 0; column < kBlockColumns; ++column) {
      for (int lane = 0; lane < kBandRows; lane += kLanes) {
        const Words surfaces = hn::Load(kWords, columns[column].surface + lane);
        const uint32_t shown = laneBits(equal(surfaces, allWords(surface)));
        rows |= shown << lane;
        held |= uint32_t{shown != 0} << column;
        gap = hn::Min(gap, surfaces - allWords(surface + 1));
      }
    }
    patches[count - 1] = {
        surface,
        {std::countr_zero(held), std::countr_zero(rows), 32 - std::countl_zero(held), 32 - std::countl_zero(rows)}};
    surface += 1 + hn::GetLane(hn::MinOfLanes(kWords, gap));
    if (surface == patches[0].surface) return count;
  }
  return 0;
}

HWY_INLINE bool isGlossyTexture(const FaceRecord& face) {
  return (face.features & kGlossy) && (face.features & kMapped);
}

/// Whether a highlight could be so small that it falls between the 16 points of a patch.
HWY_INLINE bool mayGlint(const FaceRecord& face) {
  const auto varies = [](const Plane& plane) { return plane.x != 0 || plane.y != 0; };
  return (face.features & kGlossy) && face.finish->gloss[kRoughness] < 0.5F && std::ranges::any_of(face.normal, varies);
}

/// Returns whether patches can show them all.
HWY_INLINE bool findFaces(const BatchJob& job, std::span<Patch> patches) {
  FaceTable& faces = job.faces;
  faces.makeRoom();
  for (Patch& patch : patches) patch.face = faces.find(patch.surface);
  faces.setUpNewFaces();
  uint32_t features = 0;
  for (const Patch& patch : patches) {
    features |= patch.face->features;
    if (mayGlint(*patch.face) || (patches.size() > 1 && isGlossyTexture(*patch.face))) return false;
  }
  // Final pictures follow the rays of mirrors.
  if ((features & kGlossy) && job.surroundings.daylight && job.surroundings.daylight->completes) return false;
  return !(features & (kSpecial | kRichlyMapped | kHatched | kPoint | (kTexturesPatches ? 0U : kMapped)));
}

/// Writes the rows of a block that one patch without a texture fills.
HWY_INLINE void writeEvenRows(const Corners& corners, uint32_t* pixels, size_t stride) {
  for (int left = 0; left < kBlockColumns; left += kLanes) {
    const Floats right = countingFrom(left) * all(1.0F / 15);
    const Triples top = mix(corners.shades[0], corners.shades[1], right);
    const Triples step = (mix(corners.shades[2], corners.shades[3], right) - top) * all(1.0F / 15);
#pragma GCC unroll 16
    for (int row = 0; row < kBandRows; ++row)
      hn::StoreU(packPixels(mulAdd(step, all(row), top)), kWords, pixels + row * stride + left);
  }
}

/// Probes all patches before any is used, so that the processor works on several at once. Shades at once those on
/// which a shadow falls unevenly, and leaves them without `sunlight`.
/// This and the next return false for gloss that would have to be lit at each pixel, which the steps do better.
[[gnu::flatten]] HWY_NOINLINE bool probePatches(const PatchBlock& block, std::span<const Patch> patches,
                                                std::optional<float>* sunlight) {
  const auto isMatt = [](const Patch& patch) { return !(patch.face->features & kGlossy); };
  const bool sharing = patches.size() > 1 && sharesDaylight(block.job) && std::ranges::any_of(patches, isMatt);
  CornerDaylight corners;
  if (sharing) corners.lookUp(block, patches);
  for (size_t index = 0; index < patches.size(); ++index) {
    const Patch& patch = patches[index];
    const std::optional<float> share = sunlightAllOver(block, patch);
    if (!share) {
      if (patch.face->features & kGlossy) return false;
      shadeEachPixel(block, patch, std::nullopt);
      continue;
    }
    const float even = *share;  // Copying the whole optional would stall the processor.
    sunlight[index] = even;
    probe(block, patch, index, even, sharing ? &corners : nullptr);
    block.job.batch.shadingCalls += patch.surface == kNoSurface ? 0 : 16;
  }
  return true;
}

[[gnu::flatten]] HWY_NOINLINE bool spreadShades(const PatchBlock& block, std::span<const Patch> patches,
                                                const std::optional<float>* sunlight) {
  for (size_t index = 0; index < patches.size(); ++index) {
    if (!sunlight[index]) continue;
    const Corners corners(block.job.colours, 16 * index);
    if (corners.explain(block.job.colours, 16 * index, *patches[index].face, block.job.surroundings.daylight)) {
      spreadEvenly(block, patches[index], corners);
    } else if (patches[index].face->features & kGlossy) {
      return false;
    } else if (sharesDaylight(block.job) && patches[index].surface != kNoSurface) {
      spreadOverGrid(block, patches[index], 16 * index);
    } else {
      shadeEachPixel(block, patches[index], sunlight[index]);
    }
  }
  return true;
}

/// Paints a block of one face if it has no texture and its corners give its colours.
HWY_INLINE bool paintEvenly(const PatchBlock& block, const Patch& patch, std::optional<float> sunlight,
                            uint32_t* pixels, size_t stride) {
  if (!sunlight || (patch.face->features & kMapped)) return false;
  const Corners corners(block.job.colours, 0);
  if (!corners.explain(block.job.colours, 0, *patch.face, block.job.surroundings.daylight)) return false;
  writeEvenRows(corners, pixels, stride);
  return true;
}

HWY_INLINE void makePixels(const PatchBlock& block, std::span<const Patch> patches) {
  Batch& batch = block.job.batch;
  const auto mappedOf = [](const Patch& patch) { return patch.face->finish->mapped; };
  if (!std::ranges::all_of(patches, mappedOf)) {
    const Words half = allWords(0x00800080);
    for (int first = 0; first < kBatchSamples; first += kLanes) {
      store(oddBytes(load(batch.redBlue, first) + half) | ((load(batch.green, first) + half) & allWords(0xFF00)),
            batch.pixels, first);
    }
  }
  texturePatches(block, patches);
}

HWY_INLINE bool paintBackground(const Look& look, uint32_t* pixels, size_t stride) {
  const Words colour = packPixels(levelsOf(all(*look.background)));
#pragma GCC unroll 16
  for (int row = 0; row < kBandRows; ++row) {
    for (int left = 0; left < kBlockColumns; left += kLanes) hn::StoreU(colour, kWords, pixels + row * stride + left);
  }
  return true;
}

bool paintPatches(const BatchJob& job, const PixelBlock& place, const Column* columns, uint32_t* pixels,
                  size_t stride) {
  if (job.surroundings.occlusion.points) return false;
  std::array<Patch, kMostPatches> found;
  found[0] = {columns[0].surface[0], {0, 0, kBlockColumns, kBandRows}};
  const int count = showsOneFace(columns) ? 1 : seemsToHaveFewFaces(columns) ? findPatches(columns, found) : 0;
  if (count == 1 && found[0].surface == kNoSurface && job.look.background)
    return paintBackground(job.look, pixels, stride);
  const std::span<Patch> patches(found.data(), count);
  if (patches.empty() || !findFaces(job, patches)) return false;

  const PatchBlock block{job, place.left, place.top, count > 1 ? columns : nullptr};
  if (isGlossyTexture(*patches[0].face)) {
    if (!paintGlossyTexture(block, patches[0])) return false;
    writeRows(job.batch.pixels, pixels, stride);
    return true;
  }
  std::optional<float> sunlight[kMostPatches];
  if (!probePatches(block, patches, sunlight)) return false;
  if (count == 1 && paintEvenly(block, patches[0], sunlight[0], pixels, stride)) return true;
  if (!spreadShades(block, patches, sunlight)) return false;
  makePixels(block, patches);
  writeRows(job.batch.pixels, pixels, stride);
  return true;
}

bool paintEvenBlock(const BatchJob& job, const PixelBlock& place, SurfaceId surface, uint32_t* pixels, size_t stride) {
  if (surface != kNoSurface && (job.surroundings.sun.depths || job.surroundings.occlusion.points)) return false;
  Patch patch{surface, {0, 0, kBlockColumns, kBandRows}};
  if (!findFaces(job, {&patch, 1}) || (patch.face->features & kMapped)) return false;
  const PatchBlock block{job, place.left, place.top, nullptr};
  std::optional<float> sunlight;
  return probePatches(block, {&patch, 1}, &sunlight) && paintEvenly(block, patch, sunlight, pixels, stride);
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
