// Daylight for a moving user's block at a fraction of the cost: samples that lie close together and face the same way
// share one look-up.
#if defined(SCANCAST_SHADING_SHARED_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_SHARED_LOOKUP_INL
#undef SCANCAST_SHADING_SHARED_LOOKUP_INL
#else
#define SCANCAST_SHADING_SHARED_LOOKUP_INL
#endif

#include <utility>

#include "core/shading/daylight/lookup-inl.hpp"
#include "core/shading/kernels/arrivals-inl.hpp"
#include "core/shading/view_space.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Takes the vectors of a block's columns in turn, looks the light up for one sample of each group, and then gives it
/// out in the same order. Each lane keeps its light until it comes to another group.
template <bool kMirrors>
class SharedDaylight {
 public:
  /// In a block that is `busy` with many small faces, nobody can tell if groups are larger.
  HWY_INLINE explicit SharedDaylight(const ViewSpace& space, bool busy = false)
      : orthographic_(space.orthographic), normalSteps_(busy ? 1.4F : 10), depthBits_(busy ? 20 : 18) {
    // A group is a square of pixels, about a hundredth of the view across. Its edges lie on those of blocks.
    const float pixels = (space.centre.y >= 200 ? 8.0F : space.centre.y >= 100 ? 4.0F : 2.0F) * (busy ? 2.0F : 1.0F);
    perSide_ = 1 / (pixels * space.pixel);
    origin_ = space.centre / pixels - 0.5F;
  }

  HWY_INLINE void add(int first, Floats x, Floats y, const Triples& point, const Triples& normal, Mask active) {
    const auto mixed = [](Floats value, int32_t odd) HWY_ATTR { return rounded(value) * allInts(odd); };
    const Ints depth = orthographic_ ? rounded(point.z * all(perSide_ / 2))
                                     : hn::ShiftRightSame(hn::BitCast(kInts, point.z), depthBits_);
    const Triples steps = normal * all(normalSteps_);
    const Floats facing =
        hn::MulAdd(hn::Round(steps.z), all(1024), hn::MulAdd(hn::Round(steps.y), all(32), hn::Round(steps.x)));
    const Ints hash = mixed(hn::MulAdd(x, all(perSide_), all(origin_.x)), 0x3C6EF373) +
                      mixed(hn::MulAdd(y, all(perSide_), all(origin_.y)), 0x1B873593) + mixed(facing, 0x2545F491) +
                      depth * allInts(0x61C88647);
    const Words keys = hn::IfThenElseZero(hn::RebindMask(kWords, active), hn::BitCast(kWords, hash) | allWords(1));
    store(keys, keys_, first);
    storeTriples(point, points_, first);
    storeTriples(normal, normals_, first);
  }

  /// `count` samples were added.
  HWY_NOINLINE void lookUp(const DaylightMap& map, int count) {
    PerSample<uint32_t> arrivals;
    int arrivalCount = 0;
    forEachArrivals(keys_, count, [&](int first, uint32_t lanes) HWY_ATTR {
      alignas(64) uint32_t samples[kLanes];
      hn::Store(hn::BitCast(kWords, rounded(countingFrom(first))), kWords, samples);
      storeChosen(samples, lanes, &arrivals[arrivalCount]);
      arrivalCount += std::popcount(lanes);
    });
    // Without branches, which could not be foreseen. The last slot is for samples that are not active.
    std::array<uint32_t, kSlots + 1> slotKeys{};
    std::array<uint8_t, kSlots + 1> slotGroups{};
    std::array<uint32_t, kBatchSamples + 1> leaders, groupOf;
    uint32_t groups = 0;
    for (int index = 0; index < arrivalCount; ++index) {
      const uint32_t sample = arrivals[index], key = keys_[sample], slot = (key >> 24) + kSlots * (key == 0);
      const uint32_t isNew = std::exchange(slotKeys[slot], key) != key;
      groupOf[index] = slotGroups[slot] += (groups - slotGroups[slot]) & -isNew;
      leaders[groups] = sample;
      groups += isNew;
    }
    if (groups == 0) return;
    PerSample<float> places[6], found[kChannels];
    for (uint32_t group = 0; group < (groups + kLanes - 1) / kLanes * kLanes; ++group) {
      const uint32_t sample = leaders[std::min(group, groups - 1)];
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        places[axis][group] = points_[axis][sample];
        places[3 + axis][group] = normals_[axis][sample];
      }
    }
    for (int first = 0; first < static_cast<int>(groups); first += kLanes) {
      const Triples point = loadTriples(places, first), normal = loadTriples(places + 3, first);
      if constexpr (kMirrors) {
        const Triples ray = orthographic_ ? all(vec3(0, 0, 1)) : normalized(point);
        const ProbedLight light = daylightOnMirror(map, point, normal, mulAdd(normal, dot(ray, normal) * all(-2), ray),
                                                   hn::FirstN(kFloats, kLanes));
        storeTriples(light.received, found, first);
        storeTriples(light.mirrored, found + 3, first);
      } else {
        storeTriples(daylightOn(map, point, normal, hn::FirstN(kFloats, kLanes)), found, first);
      }
    }
    Floats lanes[kChannels];
    for (Floats& channel : lanes) channel = all(0);
    for (int index = 0; index < arrivalCount; ++index) {
      const int first = static_cast<int>(arrivals[index]) / kLanes * kLanes;
      const Mask arrived = equal(load(keys_, first), allWords(keys_[arrivals[index]]));
#pragma GCC unroll 6
      for (int channel = 0; channel < kChannels; ++channel) {
        lanes[channel] = hn::IfThenElse(arrived, all(found[channel][groupOf[index]]), lanes[channel]);
        store(lanes[channel], light_[channel], first);
      }
    }
  }

  HWY_INLINE ProbedLight at(int first, Mask active) const {
    const Triples none = grey(all(0)), received = choose(active, loadTriples(light_, first), none);
    return {received, kMirrors ? choose(active, loadTriples(light_ + kChannels - 3, first), none) : received};
  }

 private:
  static constexpr int kChannels = kMirrors ? 6 : 3, kSlots = 256;

  bool orthographic_;
  float normalSteps_;
  int depthBits_;  ///< Of a depth, that do not count.
  float perSide_;
  vec2 origin_;
  PerSample<float> points_[3], normals_[3], light_[kChannels];
  PerSample<uint32_t> keys_;
};

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
