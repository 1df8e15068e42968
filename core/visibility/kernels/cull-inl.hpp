// Culling: where boxes lie on the screen, and whether the band hides them.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// Points in homogeneous screen coordinates.
struct Homogeneous {
  Floats x, y, z, w;

  HWY_INLINE Homogeneous plus(const vec4& column, Floats times) const {
    return {x + all(column.x) * times, y + all(column.y) * times, z + all(column.z) * times, w + all(column.w) * times};
  }
};

HWY_INLINE Homogeneous project(const glm::mat4& matrix, Floats x, Floats y, Floats z) {
  const Homogeneous origin{all(matrix[3].x), all(matrix[3].y), all(matrix[3].z), all(matrix[3].w)};
  return origin.plus(matrix[0], x).plus(matrix[1], y).plus(matrix[2], z);
}

/// The least value that a linear function takes in each box.
HWY_INLINE Floats leastOver(const TreeNode& node, int lane, const vec4& function) {
  Floats least = all(function.w);
  for (int axis = 0; axis < 3; ++axis) {
    least = least + all(function[axis]) * load((function[axis] < 0 ? node.high : node.low)[axis] + lane);
  }
  return least;
}

HWY_INLINE Homogeneous cornerOf(const TreeNode& node, int lane, int corner, const glm::mat4& matrix) {
  return project(matrix, load((corner & 1 ? node.high : node.low)[0] + lane),
                 load((corner & 2 ? node.high : node.low)[1] + lane),
                 load((corner & 4 ? node.high : node.low)[2] + lane));
}

/// A box that reaches behind the near plane stays within the bounds of its other corners only on those sides where
/// the corners behind lie within the same planes through the eye.
HWY_INLINE void widenForCornersBehind(const TreeNode& node, int lane, const glm::mat4& matrix, Bounds& bounds) {
  const Bounds front = bounds;
  for (int index = 0; index < 8; ++index) {
    const Homogeneous corner = cornerOf(node, lane, index, matrix);
    const Mask behind = corner.z > corner.w;
    bounds.left = choose(hn::And(behind, corner.x < front.left * corner.w), all(-kInfinity), bounds.left);
    bounds.right = choose(hn::And(behind, corner.x > front.right * corner.w), all(kInfinity), bounds.right);
    bounds.top = choose(hn::And(behind, corner.y < front.top * corner.w), all(-kInfinity), bounds.top);
    bounds.bottom = choose(hn::And(behind, corner.y > front.bottom * corner.w), all(kInfinity), bounds.bottom);
  }
}

inline uint32_t projectBoxes(const Screen& screen, const Projection& projection, const TreeNode& node,
                             Extents& extents) {
  const glm::mat4& matrix = projection.matrix;
  uint32_t kept = 0;
  for (int lane = 0; lane < static_cast<int>(node.count); lane += kStep) {
    Bounds bounds{all(kInfinity), all(-kInfinity), all(kInfinity), all(-kInfinity)};
    Floats nearest = all(0.0F);
    Mask anyBehind = hn::FirstN(kF, 0), anyInFront = anyBehind;
#pragma GCC unroll 8
    for (int index = 0; index < 8; ++index) {
      const Homogeneous corner = cornerOf(node, lane, index, matrix);
      const Mask behind = corner.z > corner.w;
      const Floats scale = all(1.0F) / corner.w, x = corner.x * scale, y = corner.y * scale;
      bounds.left = choose(behind, bounds.left, hn::Min(bounds.left, x));
      bounds.right = choose(behind, bounds.right, hn::Max(bounds.right, x));
      bounds.top = choose(behind, bounds.top, hn::Min(bounds.top, y));
      bounds.bottom = choose(behind, bounds.bottom, hn::Max(bounds.bottom, y));
      nearest = choose(behind, all(1.0F), hn::Max(nearest, corner.z * scale));
      anyBehind = hn::Or(anyBehind, behind);
      anyInFront = hn::Or(anyInFront, hn::Not(behind));
    }
    Mask shows = hn::And(anyInFront, leastOver(node, lane, projection.section) <= all(0.0F));
    if (!none(hn::And(anyBehind, shows))) {
      widenForCornersBehind(node, lane, matrix, bounds);
      const auto row = [&](int index) {
        return vec4(matrix[0][index], matrix[1][index], matrix[2][index], matrix[3][index]);
      };
      for (const vec4& side : {-row(0), -row(1), row(0) - screen.width * row(3), row(1) - screen.height * row(3)}) {
        shows = hn::And(shows, leastOver(node, lane, side) <= all(0.0F));
      }
    }
    // A face in the plane of one that is drawn may still win, so a box counts as that much nearer.
    store(hn::BitCast(kF, hn::BitCast(kI, nearest) + all(2 * screen.coplanarSteps)), extents.nearest + lane);
    const Covered covered(screen, bounds);
    covered.storeTo(extents, lane);
    kept |= bitsOf(hn::And(shows, covered.any())) << lane;
  }
  return kept & ((1U << node.count) - 1);
}

/// `nearness` in the rows of `rect`, and 0 in others, where nothing is then farther.
HWY_INLINE Floats inRows(const Rect& rect, Floats y, float nearness) {
  const Mask within = hn::And(y > all(static_cast<float>(rect.top)), y < all(static_cast<float>(rect.bottom)));
  return hn::IfThenElseZero(within, all(nearness));
}

inline int firstOpenColumn(const Band& band, const Rect& rect, float nearness) {
  const Column* const columns = band.columns.data();
  const int left = rect.left - band.left;
  int first = rect.right - band.left;
  for (int lane = 0; lane < kLanes; lane += kStep) {
    if (rect.top >= band.top + lane + kStep || rect.bottom <= band.top + lane) continue;
    const Floats bound = inRows(rect, scanlines(band.top + lane), nearness);
    // Four columns at a time; the last is repeated to fill up, which spares a second loop.
    const int last = first - 1;
    for (int x = left; x <= last; x += 4) {
      const Floats a = load(columns[x].nearness + lane), b = load(columns[std::min(x + 1, last)].nearness + lane);
      const Floats c = load(columns[std::min(x + 2, last)].nearness + lane),
                   d = load(columns[std::min(x + 3, last)].nearness + lane);
      if (none(hn::Min(hn::Min(a, b), hn::Min(c, d)) < bound)) continue;
      first = x;
      break;
    }
  }
  return first + band.left;
}

/// A box's sides along some scanlines.
struct BoxRows {
  const BoxSides& box;
  Floats down, nearest;

  /// Whether the box may lie before `limit` in any of `columns` columns from `x` on.
  HWY_INLINE bool showsBefore(Floats limit, int x, int columns) const {
    const float first = static_cast<float>(x) + 0.5F - box.x, last = first + static_cast<float>(columns - 1);
    const auto at = [&](const BoxSides::Side& side, float across)
                        HWY_ATTR { return all(side.there + side.perX * across) + all(side.perY) * down; };
    Floats entry = nearest;
#pragma GCC unroll 3
    for (const BoxSides::Side& front : box.fronts)
      entry = hn::Min(entry, at(front, columns > 1 && front.perX > 0 ? last : first));
    if (none(limit < entry)) return false;
    for (const BoxSides::Side& back : std::span(box.backs, box.backCount))
      limit = hn::Max(limit, at(back, columns > 1 && back.perX < 0 ? last : first));
    return !none(limit < entry);
  }
};

inline bool boxShows(const Band& band, const Rect& rect, const BoxSides& box) {
  constexpr int kChunk = 16;
  for (int lane = 0; lane < kLanes; lane += kStep) {
    if (rect.top >= band.top + lane + kStep || rect.bottom <= band.top + lane) continue;
    const Floats y = scanlines(band.top + lane);
    const BoxRows rows{box, y - all(box.y), inRows(rect, y, box.nearest)};
    const auto held = [&](int x) HWY_ATTR { return load(band.columns[x - band.left].nearness + lane); };
    for (int left = rect.left; left < rect.right; left += kChunk) {
      const int right = std::min(left + kChunk, rect.right);
      Floats farthest = held(left);
      for (int x = left + 1; x < right; ++x) farthest = hn::Min(farthest, held(x));
      if (!rows.showsBefore(farthest, left, right - left)) continue;
      for (int x = left; x < right; ++x) {
        if (rows.showsBefore(held(x), x, 1)) return true;
      }
    }
  }
  return false;
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
