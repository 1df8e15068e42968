#include <cmath>

#include "core/shading/lighting/occlusion.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/lighting/horizons.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

using namespace shading;

constexpr int kDirections = 16, kSteps = 8;

/// A neighbour that every point of a row looks at. All lanes share its offset, so that it needs no gather.
struct Tap {
  const float* depths;
  float x, y;  ///< Its offset in view space.
};

/// Steps lengthen outwards, and are staggered between directions so that no rings show.
HWY_INLINE std::array<Tap, kDirections * kSteps> chooseTaps(const OcclusionRow& row) {
  std::array<Tap, kDirections * kSteps> taps;
  for (int direction = 0; direction < kDirections; ++direction) {
    const float angle = (direction + (row.pattern + 0.5F) / OcclusionRow::kPatterns) * 6.2831853F / kDirections,
                across = std::cos(angle), down = std::sin(angle);
    for (int step = 0; step < kSteps; ++step) {
      const float share = (step + ((direction * 7 + row.pattern * 9) % kDirections + 1.0F) / kDirections) / kSteps;
      const float distance = 1.5F + (row.reach - 1.5F) * share * share;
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
  Floats perStep;  ///< One over the distance from a point to the next, at their depth.
  Triples normal;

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

HWY_INLINE Points pointsAt(const OcclusionRow& row, int column) {
  const Floats depth = hn::LoadU(kFloats, row.depths[0] + column);
  const Floats x = hn::MulAdd(countingFrom(column), all(row.step), all(row.first.x)), y = all(row.first.y);
  Points points{column, x, y, pointAt(x, y, depth, row.orthographic), row.orthographic};
  points.perStep = all(1) / (all(row.step) * (row.orthographic ? all(1) : depth));
  points.normal =
      normalized(cross(slopeAt(row, points, 0, 1) * points.perStep, slopeAt(row, points, 1, 0) * points.perStep));
  return points;
}

void occludeRow(const OcclusionRow& row, float* openness) {
  const auto taps = chooseTaps(row);
  for (int column = 0; column < row.width; column += kLanes) {
    const Points points = pointsAt(row, column);
    const bool sky = hn::AllTrue(kFloats, points.position.z == all(OcclusionRow::kFar));
    const Floats perRadius = points.perStep * all(1 / (1.5F * row.reach)), fading = perRadius * perRadius;
    Floats horizons = all(0), sum = all(0);
    for (int direction = 0; direction < kDirections && !sky; ++direction) {
      Floats horizon = all(0);
      for (const Tap& tap : std::span(&taps[direction * kSteps], kSteps)) {
        const Triples offset = points.towards(tap);
        const Floats squared = dot(offset, offset);
        // The slack keeps the facets of a curved surface from shading one another.
        const Floats sine = atLeast(hn::MulSub(dot(points.normal, offset), inverseRoot(squared), all(0.1F)), 0);
        const Floats height = sine * atLeast(hn::NegMulAdd(squared, fading, all(1)), 0);
        horizon = hn::Max(height, horizon);
        sum = sum + height;
      }
      horizons = horizons + horizon;
    }
    // A horizon alone would take a chair's leg for a wall.
    const Floats hidden = hn::MulAdd(sum, all(1.0F / kSteps), horizons * all(0.7F)) * all(1.0F / kDirections);
    const Floats open = atLeast(all(1) - hidden, 0);
    hn::StoreU(hn::MulAdd(open * open, all(0.82F), all(0.18F)), kFloats, openness + column);
  }
}

void blurRow(const OcclusionRow& row, const float* const* openness, vec2* result) {
  constexpr int kReach = OcclusionRow::kBlurReach;
  for (int column = 0; column < row.width; column += kLanes) {
    const Points points = pointsAt(row, column);
    Floats sum = hn::LoadU(kFloats, openness[0] + column) * all(0.01F), total = all(0.01F);
    for (int down = -kReach; down <= kReach; ++down) {
      for (int right = -kReach; right <= kReach; ++right) {
        const Triples offset = points.towards({row.depths[down] + right, right * row.step, down * row.step});
        const Floats gap = hn::Abs(dot(points.normal, offset)) * points.perStep;
        const Floats weight =
            atLeast(hn::NegMulAdd(gap, all(0.3F), all(1)), 0) * all(std::abs(down) == kReach ? 0.5F : 1);
        sum = hn::MulAdd(hn::LoadU(kFloats, openness[down] + column + right), weight, sum);
        total = total + weight;
      }
    }
    alignas(64) float shares[kLanes];
    hn::Store(sum / total, kFloats, shares);
    for (int lane = 0; lane < std::min(kLanes, row.width - column); ++lane) {
      result[column + lane] = {row.depths[0][column + lane], shares[lane]};
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(occludeRow);
HWY_EXPORT(blurRow);

void occludeRow(const OcclusionRow& row, float* openness) {
  HWY_DYNAMIC_DISPATCH(occludeRow)(row, openness);
}

void blurRow(const OcclusionRow& row, const float* const* openness, vec2* points) {
  HWY_DYNAMIC_DISPATCH(blurRow)(row, openness, points);
}

}  // namespace scancast
#endif
