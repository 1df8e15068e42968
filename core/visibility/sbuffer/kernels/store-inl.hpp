// The depth test, and fragment lists ("The scanline principle", 4.2 and 5.2).
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

constexpr int32_t kFullCoverage = 0xffff;

/// One face, or one level of the fragment lists, in the scanlines of a column.
struct Samples {
  Floats nearness;
  Ints surface;
};

HWY_INLINE Samples samplesOf(const Column& column, int lane) {
  return {load(column.nearness + lane), load(column.surface + lane)};
}

HWY_INLINE Samples choose(Mask mask, const Samples& yes, const Samples& no) {
  return {choose(mask, yes.nearness, no.nearness), choose(mask, yes.surface, no.surface)};
}

HWY_INLINE Samples noSamples() {
  return {all(0.0F), all(0)};
}

HWY_INLINE void store(const Samples& samples, Column& column, int lane) {
  store(samples.nearness, column.nearness + lane);
  store(samples.surface, column.surface + lane);
}

/// The bits of the nearness beyond which `one` hides `other`, by the rule of `scancast::hides`.
HWY_INLINE Ints nearnessToBeat(const Samples& one, const Samples& other, int coplanarSteps) {
  const Ints held = hn::BitCast(kI, other.nearness);
  return choose(less(other.surface, one.surface), held - all(coplanarSteps), held + all(coplanarSteps));
}

HWY_INLINE Mask hidesLanes(const Samples& one, const Samples& other, int coplanarSteps) {
  return less(nearnessToBeat(one, other, coplanarSteps), hn::BitCast(kI, one.nearness));
}

HWY_INLINE void storeNearer(Mask covered, const Samples& face, Column& column, int lane, int coplanarSteps) {
  const Samples old = samplesOf(column, lane);
  const Mask wins = lessWhere(covered, nearnessToBeat(face, old, coplanarSteps), hn::BitCast(kI, face.nearness));
#if HWY_TARGET <= HWY_AVX3
  hn::BlendedStore(face.nearness, wins, kF, column.nearness + lane);
  hn::BlendedStore(face.surface, hn::RebindMask(kI, wins), kI, reinterpret_cast<int32_t*>(column.surface + lane));
#else
  store(choose(wins, face, old), column, lane);  // Elsewhere masked stores are slow.
#endif
}

/// Sorts a face's samples into the lists of column `x`: at each level the nearer stays and the other moves on.
HWY_INLINE void insertFragments(Mask covered, const Samples& face, Ints coverage, Band& band, int x, int lane,
                                int coplanarSteps) {
  Samples moving = choose(covered, face, noSamples());
  uint32_t previous = 0;
  for (int depth = 0; depth < Band::kMostFragments && !none(nonZero(moving.surface)); ++depth) {
    uint32_t index = previous ? band.fragments[previous].next : band.firstFragments[x];
    if (!index) {
      index = static_cast<uint32_t>(band.fragments.size());
      Fragments& level = band.fragments.emplace_back();
      (previous ? band.fragments[previous].next : band.firstFragments[x]) = index;
      store(moving, level, lane);
      store(coverage, level.coverage + lane);
      return;
    }
    Fragments& level = band.fragments[index];
    const Samples old = samplesOf(level, lane);
    const Ints oldCoverage = load(level.coverage + lane);
    const Mask swap = hidesLanes(moving, old, coplanarSteps);
    store(choose(swap, moving, old), level, lane);
    store(choose(swap, coverage, oldCoverage), level.coverage + lane);
    moving = choose(swap, old, moving);
    coverage = choose(swap, oldCoverage, coverage);
    previous = index;
  }
}

/// Where opaque fragments together cover a sample, the one that completes the cover becomes the sample's opaque
/// surface, so that a mesh of small faces hides what is behind it.
HWY_INLINE void closeCoveredSamples(Band& band, int x, int lane, int coplanarSteps) {
  Ints covered = all(0);
  for (uint32_t index = band.firstFragments[x]; index; index = band.fragments[index].next) {
    const Fragments& level = band.fragments[index];
    covered = covered | load(level.coverage + lane);
    storeNearer(less(all(kFullCoverage - 1), covered), samplesOf(level, lane), band.columns[x], lane, coplanarSteps);
  }
}

/// Adds a face that covers the given bits of each sample in column `x`.
HWY_INLINE void storeCoverage(Ints coverage, const Samples& face, bool opaque, Band& band, int x, int lane,
                              int coplanarSteps) {
  Mask partial = nonZero(coverage);
  if (opaque) {
    const Mask full = less(all(kFullCoverage - 1), coverage);
    storeNearer(full, face, band.columns[x], lane, coplanarSteps);
    partial = hn::AndNot(full, partial);
  }
  partial = hn::And(partial, hidesLanes(face, samplesOf(band.columns[x], lane), coplanarSteps));
  if (none(partial)) return;
  insertFragments(partial, face, choose(partial, coverage, all(0)), band, x, lane, coplanarSteps);
  if (opaque) closeCoveredSamples(band, x, lane, coplanarSteps);
}

inline void pruneFragments(const RasterParams& raster, Band& band) {
  for (int x = 0; x < band.width(); ++x) {
    for (uint32_t* link = &band.firstFragments[x]; *link;) {
      Fragments& level = band.fragments[*link];
      bool used = false;
      for (int lane = 0; lane < kLanes; lane += kStep) {
        const Samples samples = samplesOf(level, lane);
        const Mask shows = hidesLanes(samples, samplesOf(band.columns[x], lane), raster.coplanarSteps);
        store(choose(shows, samples, noSamples()), level, lane);
        store(choose(shows, load(level.coverage + lane), all(0)), level.coverage + lane);
        used |= !none(shows);
      }
      if (used) {
        link = &level.next;
      } else {
        *link = level.next;
      }
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
