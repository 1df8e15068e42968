// Each lane of a vector follows a scanline through a block. What it sees changes seldom, so work is done for the
// changes.
#if defined(SCANCAST_SHADING_ARRIVALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_ARRIVALS_INL
#undef SCANCAST_SHADING_ARRIVALS_INL
#else
#define SCANCAST_SHADING_ARRIVALS_INL
#endif

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Calls `note(first, lanes)` for each vector of keys, along the scanlines. `lanes` has a bit for the last lane of each
/// run of lanes into which one key has come, or else for the first lane.
template <class Note>
HWY_INLINE void forEachArrivals(const PerSample<uint32_t>& keys, int count, Note note) {
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    Words before = hn::Not(load(keys, lane));
    for (int first = lane; first < count; first += kBandRows) {
      const Words present = load(keys, first);
      const uint32_t changed = laneBits(equal(present, before)) ^ kAllLanes;
      const uint32_t likeNext = laneBits(equal(present, hn::LoadU(kWords, &keys[first + 1])));
      const uint32_t arrivals = changed & ~(likeNext & changed >> 1);
      note(first, arrivals + (arrivals == 0));
      before = present;
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
