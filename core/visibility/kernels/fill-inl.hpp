// The paper's FILL, for 16 scanlines at a time.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// A face's samples along some scanlines, column after column.
struct FaceRows {
  Floats across, atOrigin, perX, farthest, nearest;
  Ints surface;

  HWY_INLINE FaceRows(const DepthRamp& ramp, SurfaceId id, int firstColumn, Floats y)
      : perX(all(ramp.perX)),
        farthest(all(ramp.farthest)),
        nearest(all(ramp.nearest)),
        surface(all(static_cast<int32_t>(id))) {
    // Counting whole columns from a whole column is exact, so a sample does not depend on where the fill began.
    const Floats origin = hn::Floor(all(ramp.x));
    across = all(static_cast<float>(firstColumn)) - origin;
    atOrigin = all(ramp.there) + all(ramp.perY) * (y - all(ramp.y) + all(kNudgeY)) +
               perX * (origin - all(ramp.x) + all(0.5F + kNudgeX));
  }
  HWY_INLINE Samples next() {
    const Floats nearness = hn::Min(atOrigin + perX * across, nearest);
    across = across + all(1.0F);
    return {nearness, surface};
  }
  /// The most that the face can hide in the next columns.
  HWY_INLINE Floats nearestIn(int columns, int coplanarSteps) const {
    const Floats most = atOrigin + hn::Max(perX * across, perX * (across + all(static_cast<float>(columns - 1))));
    return hn::BitCast(kF, hn::BitCast(kI, most) + all(coplanarSteps));
  }
  HWY_INLINE void skip(int columns) { across = across + all(static_cast<float>(columns)); }
  /// For samples whose centre may lie outside the face.
  HWY_INLINE Samples nextWithin() { return {hn::Max(next().nearness, farthest), surface}; }
};

/// For each face of a block, the columns that it reaches in some scanlines. Finding them for all faces at once also
/// lets the processor know the length of each fill early.
struct Reach {
  alignas(64) int32_t left[kLanes], right[kLanes];
  uint32_t faces = 0;  ///< A bit for each that reaches any.

  HWY_INLINE Reach(const Screen& screen, const TriangleBlock& block, int top, int bottom) {
    const Floats first = all(static_cast<float>(top) + screen.inset),
                 last = all(static_cast<float>(bottom) - screen.inset);
    for (int lane = 0; lane < kLanes; lane += kStep) {
      const Mask meets = hn::And(less(load(block.top + lane), all(bottom)), less(all(top), load(block.bottom + lane)));
      if (kStep < kLanes && none(meets)) continue;
      // A triangle's extremes lie on the first or last scanline, or at a vertex between them.
      const Span upper(block, FacesFrom{lane}, first), lower(block, FacesFrom{lane}, last);
      Floats leftmost = hn::Min(upper.left, lower.left), rightmost = hn::Max(upper.right, lower.right);
      const auto take = [&](const float* xs, const float* ys) HWY_ATTR {
        const Floats x = load(xs + lane), y = load(ys + lane);
        const Mask between = hn::And(y >= first, y <= last);
        leftmost = choose(between, hn::Min(leftmost, x), leftmost);
        rightmost = choose(between, hn::Max(rightmost, x), rightmost);
      };
      take(block.x0, block.y0);
      take(block.x1, block.y1);
      take(block.x2, block.y2);
      const Ints from = hn::Max(load(block.left + lane), ceilSmall(leftmost - all(1 - screen.inset + screen.slack)));
      const Ints to = hn::Min(load(block.right + lane), ceilSmall(rightmost - all(screen.inset - screen.slack)));
      store(from, left + lane);
      store(to, right + lane);
      faces |= bitsOf(hn::And(meets, less(from, to))) << lane;
    }
    faces &= block.faces;
  }
};

HWY_INLINE DepthRamp rampOf(const TriangleBlock& block, int face) {
  return {block.x0[face],   block.y0[face],       block.nearness0[face], block.perX[face],
          block.perY[face], block.farthest[face], block.nearest[face]};
}

/// Fills one run of samples on each scanline. `left` and `right` bound the runs on the screen.
template <bool kOpaque>
HWY_INLINE void fillLanes(Ints first, Ints end, int left, int right, FaceRows rows, Band& band, int lane,
                          int coplanarSteps) {
  // Counted from the lowest integer, columns before a run wrap round to the highest, so one comparison tests both ends.
  const Ints lowest = all(std::numeric_limits<int32_t>::min()), limit = lowest + hn::Max(end - first, all(0));
  Ints place = all(left) - first + lowest;
  const auto covered = [&]() HWY_ATTR { return less(std::exchange(place, place + all(1)), limit); };
  Column* const columns = band.columns.data();
  const int bandLeft = band.left, stop = right - bandLeft;
  int x = left - bandLeft;
  if constexpr (!kOpaque) {
    for (; x < stop; ++x)
      storeCoverage(choose(covered(), all(kFullCoverage), all(0)), rows.nextWithin(), false, band, x, lane,
                    coplanarSteps);
    return;
  }
  // Most of a wide face is hidden or beside its runs, which is quicker to see for several columns together.
  constexpr int kChunk = 8;
  for (; x + 2 * kChunk <= stop; x += kChunk) {
    Floats farthest = load(columns[x].nearness + lane);
#pragma GCC unroll 8
    for (int next = 1; next < kChunk; ++next) farthest = hn::Min(farthest, load(columns[x + next].nearness + lane));
    const Mask meets = hn::And(less(first, all(bandLeft + x + kChunk)), less(all(bandLeft + x), end));
    if (none(hn::And(meets, farthest < rows.nearestIn(kChunk, coplanarSteps)))) {
      rows.skip(kChunk);
      place = place + all(kChunk);
      continue;
    }
#pragma GCC unroll 8
    for (int next = 0; next < kChunk; ++next)
      storeNearer(covered(), rows.next(), columns[x + next], lane, coplanarSteps);
  }
  for (; x < stop; ++x) storeNearer(covered(), rows.next(), columns[x], lane, coplanarSteps);
}

template <bool kOpaque>
HWY_INLINE void fillTriangle(const TriangleBlock& block, int face, int left, int right, Band& band, int lane,
                             int coplanarSteps) {
  const Floats y = scanlines(band.top + lane);
  const Span span(block, OneFace{face}, y);
  const FaceRows rows(rampOf(block, face), block.surface[face], left, y);
  fillLanes<kOpaque>(firstSampleFrom(span.left), firstSampleFrom(span.right), left, right, rows, band, lane,
                     coplanarSteps);
}

inline void fillRuns(const Screen& screen, const Runs& runs, int left, int right, const DepthRamp& ramp,
                     SurfaceId surface, Band& band) {
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const FaceRows rows(ramp, surface, left, scanlines(band.top + lane));
    fillLanes<true>(load(runs.first + lane), load(runs.end + lane), left, right, rows, band, lane,
                    screen.coplanarSteps);
  }
}

/// The bits of the points in one row of a sample that lie at or after `position`, counted in quarters of a sample.
HWY_INLINE Ints pointsFrom(Ints position) {
  return (all(15) << hn::Min(hn::Max(position, all(0)), all(4))) & all(15);
}

/// The A-buffer's fill: four spans for each scanline make the coverage masks.
inline void coverTriangle(const TriangleBlock& block, int face, int left, int right, bool opaque, Band& band, int lane,
                          int coplanarSteps) {
  const Floats y = scanlines(band.top + lane);

  Ints lefts[4], rights[4];

  for (int row = 0; row < 4; ++row) {
    const Span span(block, OneFace{face}, y + all(0.25F * static_cast<float>(row) - 0.375F));
    lefts[row] = ceilWithin(span.left * all(4.0F) - all(0.5F), 4 * left, 4 * right);
    rights[row] = ceilWithin(span.right * all(4.0F) - all(0.5F), 4 * left, 4 * right);
  }

  FaceRows rows(rampOf(block, face), block.surface[face], left, y);
  for (int x = left; x < right; ++x) {
    Ints coverage = all(0);
#pragma GCC unroll 4
    for (int row = 3; row >= 0; --row) {
      coverage = hn::ShiftLeft<4>(coverage) |
                 hn::AndNot(pointsFrom(rights[row] - all(4 * x)), pointsFrom(lefts[row] - all(4 * x)));
    }
    storeCoverage(coverage, rows.nextWithin(), opaque, band, x - band.left, lane, coplanarSteps);
  }
}

inline void fillTriangles(const Screen& screen, std::span<const TriangleBlock* const> blocks, bool opaque, Band& band) {
  const int coplanarSteps = screen.coplanarSteps;
  for (const TriangleBlock* const block : blocks) {
    if (!(block->faces & inBand(*block, band.top))) continue;
    for (int lane = 0; lane < kLanes; lane += kStep) {
      const Reach reach(screen, *block, band.top + lane, band.top + lane + kStep);
      for (uint32_t faces = reach.faces; faces; faces &= faces - 1) {
        const int face = std::countr_zero(faces), left = reach.left[face], right = reach.right[face];
        if (screen.coverageMasks) {
          coverTriangle(*block, face, left, right, opaque, band, lane, coplanarSteps);
        } else if (opaque) {
          fillTriangle<true>(*block, face, left, right, band, lane, coplanarSteps);
        } else {
          fillTriangle<false>(*block, face, left, right, band, lane, coplanarSteps);
        }
      }
    }
  }
}

inline void fillToggles(const Screen& screen, Toggles* toggles, int left, int right, const DepthRamp& plane,
                        SurfaceId surface, bool opaque, Band& band) {
  const bool plain = opaque && !screen.coverageMasks;
  const int coplanarSteps = screen.coplanarSteps;
  Column* const columns = band.columns.data();
  for (int lane = 0; lane < kLanes; lane += kStep) {
    FaceRows rows(plane, surface, band.left + left, scanlines(band.top + lane));
    Ints coverage = all(0);
    for (int x = left; x < right; ++x) {
      coverage = coverage ^ load(toggles[x].bits + lane);
      store(all(0), toggles[x].bits + lane);
      if (plain) {
        storeNearer(nonZero(coverage), rows.next(), columns[x], lane, coplanarSteps);
      } else {
        storeCoverage(coverage, rows.nextWithin(), opaque, band, x, lane, coplanarSteps);
      }
    }
  }
  toggles[right] = toggles[right + 1] = {};
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
