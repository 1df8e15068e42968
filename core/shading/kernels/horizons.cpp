#include <cmath>

#include "core/shading/occlusion.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/horizons.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

using namespace shading;

constexpr int kDirections = 16, kSteps = 12;

/// A neighbour that every point of a row looks at. All lanes share its offset, so that it needs no gather.
struct Tap {
  const float* depths;
  float x, y;  ///< Its offset in view space.
};

/// Steps lengthen outwards, and are staggered between directions so that no rings show.
HWY_INLINE std::array<Tap, kDirections * kSteps> chooseTaps(const OcclusionRow& row) {
  std::array<Tap, kDirections * kSteps> taps;
  for (int direction = 0; direction < kDirections; ++direction) {
    const float angle = (direction + 0.3F) * 6.2831853F / kDirections, across = std::cos(angle), down = std::sin(angle);
    for (int step = 0; step < kSteps; ++step) {
      const float share = (step + (direction * 7 % kDirections + 1.0F) / kDirections) / kSteps;
      const float distance = 1.2F + (row.reach - 1.2F) * share * share;
      const auto x = static_cast<int>(std::lround(distance * across)),
                 y = static_cast<int>(std::lround(distance * down));
      taps[direction * kSteps + step] = {row.depths[y] + x, x * row.step, y * row.step};
    }
  }
  return taps;
}

/// A vector of points of the coarse picture.
struct Points {
  int column;
  Floats x, y;
  Triples position;
  bool orthographic;

  HWY_INLINE Triples towards(const Tap& tap) const {
    return pointAt(x + all(tap.x), y + all(tap.y), hn::LoadU(kFloats, tap.depths + column), orthographic) - position;
  }
};

/// The surface's direction along x or y, from the side where the next two points lie most nearly in line.
HWY_INLINE Triples slopeAt(const OcclusionRow& row, const Points& points, int right, int down) {
  const auto neighbour = [&](int steps) HWY_ATTR {
    return points.towards(
        {row.depths[steps * down] + steps * right, steps * right * row.step, steps * down * row.step});
  };
  const Triples after = neighbour(1), before = neighbour(-1);
  const auto bend = [&](const Triples& next, int steps) HWY_ATTR {
    return hn::MulAdd(hn::Abs(next.z), all(0.05F), hn::Abs(neighbour(steps).z - next.z - next.z));
  };
  return choose(bend(after, 2) < bend(before, -2), after, before * all(-1));
}

void occludeRow(const OcclusionRow& row, std::span<vec2> result) {
  const auto taps = chooseTaps(row);
  const int width = static_cast<int>(result.size());
  for (int column = 0; column < width; column += kLanes) {
    const Floats depth = hn::LoadU(kFloats, row.depths[0] + column);
    const Floats x = hn::MulAdd(hn::Iota(kFloats, column), all(row.step), all(row.first.x)), y = all(row.first.y);
    const Points points{column, x, y, pointAt(x, y, depth, row.orthographic), row.orthographic};
    const Floats perStep = all(1) / (all(row.step) * (row.orthographic ? all(1) : depth));
    const Triples normal =
        normalized(cross(slopeAt(row, points, 0, 1) * perStep, slopeAt(row, points, 1, 0) * perStep));
    const Floats perRadius = perStep * all(1 / (1.6F * row.reach)), fading = perRadius * perRadius;
    Floats hidden = all(0);
    for (int direction = 0; direction < kDirections && !hn::AllTrue(kFloats, depth == all(OcclusionRow::kFar));
         ++direction) {
      Floats horizon = all(0);
      for (const Tap& tap : std::span(&taps[direction * kSteps], kSteps)) {
        const Triples offset = points.towards(tap);
        const Floats squared = dot(offset, offset);
        // The slack keeps the facets of a curved surface from shading one another.
        const Floats sine = hn::MulSub(dot(normal, offset), inverseRoot(squared), all(0.12F));
        horizon = hn::Max(sine * atLeast(hn::NegMulAdd(squared, fading, all(1)), 0), horizon);
      }
      hidden = hidden + horizon;
    }
    const Floats open = within(hn::NegMulAdd(hidden, all(1.25F / kDirections), all(1)), 0, 1);
    alignas(64) float shares[kLanes];
    hn::Store(hn::MulAdd(open * open, all(0.85F), all(0.15F)), kFloats, shares);
    for (int lane = 0; lane < std::min(kLanes, width - column); ++lane) {
      result[column + lane] = {row.depths[0][column + lane], shares[lane]};
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(occludeRow);

void occludeRow(const OcclusionRow& row, std::span<vec2> points) {
  HWY_DYNAMIC_DISPATCH(occludeRow)(row, points);
}

}  // namespace scancast
#endif
