// Flat shading, for a moving frame's blocks of many plain faces: each face is lit at one sample and keeps that colour.
#if defined(SCANCAST_SHADING_FLAT_SHADING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_FLAT_SHADING_INL
#undef SCANCAST_SHADING_FLAT_SHADING_INL
#else
#define SCANCAST_SHADING_FLAT_SHADING_INL
#endif

#include <utility>

#include "core/shading/kernels/pixels-inl.hpp"
#include "core/shading/lighting/light-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Whether each face of the batch would come out in nearly one colour anyway.
HWY_INLINE bool suitsFlatShading(const BatchJob& job) {
  const Surroundings& around = job.surroundings;
  if (!job.look.allowsFlatShading || around.sun.depths || around.daylight || !job.look.lighting.lamps.empty())
    return false;
  return !(job.batch.features & (kCurved | kMapped | kVertexColours | kSpecial | kPoint)) && isBusy(job);
}

/// The different faces among a batch's visits, and one sample of each.
struct DistinctFaces {
  Samples samples;
  PerSample<const FaceRecord*> faces;
  std::array<uint8_t, kBatchSamples> placeOfVisit;

  HWY_INLINE explicit DistinctFaces(const BatchJob& job) {
    const Visits& visits = job.batch.visits;
    // Without branches, which could not be foreseen. Two faces that share a slot are only shaded more often.
    std::array<SurfaceId, 256> slotSurfaces;
    std::array<uint8_t, 256> slotPlaces{};
    std::array<int, kBatchSamples + 1> firstVisits;
    slotSurfaces.fill(~0U);
    uint32_t count = 0;
    for (int visit = 0; visit < visits.count; ++visit) {
      const SurfaceId surface = visits.surface[visit];
      const uint32_t slot = surface * 2654435761U >> 24, isNew = std::exchange(slotSurfaces[slot], surface) != surface;
      placeOfVisit[visit] = slotPlaces[slot] += (count - slotPlaces[slot]) & -isNew;
      firstVisits[count] = visit;
      count += isNew;
    }
    samples.count = static_cast<int>(count + kBandRows - 1) / kBandRows * kBandRows;
    for (int place = 0; place < samples.count; ++place) {
      const int visit = firstVisits[std::min<int>(place, count - 1)], first = visits.first[visit];
      const SurfaceId surface = samples.surface[place] = visits.surface[visit];
      const int sample = first + std::countr_zero(laneBits(equal(load(job.samples.surface, first), allWords(surface))));
      samples.x[place] = job.samples.x[sample];
      samples.y[place] = job.samples.y[sample];
      faces[place] = visits.face[visit];
    }
  }

  /// `numbers(face)` points at 16 floats, of which `use(first, lanes)` gets a vector each.
  template <class Numbers, class Use>
  HWY_INLINE void tabulate(Numbers numbers, Use use) const {
    for (int first = 0; first < samples.count; first += kLanes) {
      Floats lanes[16];
#pragma GCC unroll 16
      for (int part = 0; part < 16; part += kLanes) {
#pragma GCC unroll 16
        for (int lane = 0; lane < kLanes; ++lane)
          lanes[part + lane] = hn::LoadU(kFloats, numbers(*faces[first + lane]) + part);
        transpose(lanes + part);
      }
      use(first, lanes);
    }
  }
};

/// Takes the place of `spreadFaces` and `light`.
[[gnu::flatten]] HWY_NOINLINE void shadeFlat(const BatchJob& job) {
  Batch& batch = job.batch;
  const DistinctFaces distinct(job);
  distinct.tabulate([](const FaceRecord& face) { return &face.depth.x; },
                    [&](int first, const Floats* lanes) HWY_ATTR {
                      storeTriples(planeOf(lanes, 0), batch.depthPlane.data(), first);
                      storeTriples(planeOf(lanes, 1), batch.colour.data(), first);
                      const Floats* const normal = lanes + 3 + kColourSlots;
                      storeTriples({normal[2], normal[5], normal[8]}, batch.normal.data(), first);
                    });
  if (batch.features & kGlossy) {
    static_assert(offsetof(Finish, gloss) + 16 * sizeof(float) <= sizeof(Finish));
    distinct.tabulate([](const FaceRecord& face) { return face.finish->gloss.data(); },
                      [&](int first, const Floats* lanes) HWY_ATTR {
#pragma GCC unroll 8
                        for (int slot = 0; slot < kGlossSlots; ++slot) store(lanes[slot], batch.gloss[slot], first);
                      });
  }
  Colours shades;
  light({job.look, job.surroundings, distinct.samples, job.footprint, job.faces, batch, shades});
  batch.shadingCalls += distinct.samples.count;

  const Visits& visits = batch.visits;
  Triples colour = grey(all(0));
  for (int visit = 0, count = visits.count; visit < count; ++visit) {
    const int first = visits.first[visit];
    const Mask visited = equal(load(job.samples.surface, first), allWords(visits.surface[visit]));
    colour = choose(visited, all(vec3(shades.at(distinct.placeOfVisit[visit]))), colour);
    storeColours(colour, job.colours, first);
  }
  for (int first = 0; first < job.samples.count; first += kLanes) {
    store(all(1), job.colours.alpha, first);
    batch.shadingCalls -= hn::CountTrue(kFloats, isSolid(job.samples, first));
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
