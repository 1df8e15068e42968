// Set-up: a cluster's vertices to the screen, and its triangles' critical points, slopes and planes.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

HWY_INLINE Ints flag(Mask where, Outcode code) {
  return choose(where, all(code), all(0));
}

inline bool projectVertices(const Screen& screen, const Projection& projection, const Mesh& mesh,
                            const Cluster& cluster, const ScreenVertices& out) {
  const vec4& section = projection.section;
  const Floats halfWidth = all(screen.width / 2), halfHeight = all(screen.height / 2);
  bool clipping = false;
  for (uint32_t at = 0; at < cluster.vertexCount; at += kStep) {
    const Mask real = laneNumbers() < all(static_cast<float>(cluster.vertexCount - at));
    const Floats x = hn::IfThenElseZero(real, load(&mesh.x[cluster.firstVertex + at]));
    const Floats y = hn::IfThenElseZero(real, load(&mesh.y[cluster.firstVertex + at]));
    const Floats z = hn::IfThenElseZero(real, load(&mesh.z[cluster.firstVertex + at]));
    const Homogeneous point = project(projection.matrix, x, y, z);
    const Floats screenX = point.x / point.w, screenY = point.y / point.w;
    store(screenX, out.x + at);
    store(screenY, out.y + at);
    store(point.z / point.w, out.nearness + at);

    const Mask cut = all(section.w) + all(section.x) * x + all(section.y) * y + all(section.z) * z > all(0.0F);
    const Mask guarded = hn::And(hn::Abs(screenX - halfWidth) < halfWidth + all(screen.guard),
                                 hn::Abs(screenY - halfHeight) < halfHeight + all(screen.guard));
    const Mask before = point.z > point.w, clip = hn::And(real, hn::Or(hn::Not(guarded), hn::Or(before, cut)));
    clipping |= !none(clip);
    const Ints across = flag(point.x < all(0.0F), kOffLeft) | flag(point.x > all(screen.width) * point.w, kOffRight);
    const Ints down = flag(point.y < all(0.0F), kOffTop) | flag(point.y > all(screen.height) * point.w, kOffBottom);
    store(across | down | flag(before, kBeforeNearPlane) | flag(cut, kCutAway) | flag(clip, kNeedsClipping),
          out.outcodes + at);
  }
  return clipping;
}

/// Fetches a value for each lane's vertex. While the table fits four vectors, permuting is quicker than gathering.
HWY_INLINE Floats lookUp(const float* table, uint32_t size, Ints index) {
#if HWY_TARGET != HWY_SCALAR
  if (size <= 4 * kStep) {
    const auto within = hn::IndicesFromVec(kF, index & all(kStep - 1));
    const Mask odd = hn::RebindMask(kF, hn::TestBit(index, all(kStep)));
    const Floats low =
        choose(odd, hn::TableLookupLanes(load(table + kStep), within), hn::TableLookupLanes(load(table), within));
    if (size <= 2 * kStep) return low;
    const Floats high = choose(odd, hn::TableLookupLanes(load(table + 3 * kStep), within),
                               hn::TableLookupLanes(load(table + 2 * kStep), within));
    return choose(less(index, all(2 * kStep)), low, high);
  }
#endif
  static_cast<void>(size);
  return hn::GatherIndex(kF, table, index);
}

struct Corner {
  Floats x, y, nearness;
};

HWY_INLINE void orderByY(Corner& upper, Corner& lower) {
  const Mask swap = lower.y < upper.y;
  const Corner a = upper, b = lower;
  upper = {choose(swap, b.x, a.x), choose(swap, b.y, a.y), choose(swap, b.nearness, a.nearness)};
  lower = {choose(swap, a.x, b.x), choose(swap, a.y, b.y), choose(swap, a.nearness, b.nearness)};
}

HWY_INLINE void storeTriangles(Corner a, Corner b, Corner c, TriangleBlock& block, int lane) {
  orderByY(a, b);
  orderByY(b, c);
  orderByY(a, b);
  const Corner ab{b.x - a.x, b.y - a.y, b.nearness - a.nearness}, ac{c.x - a.x, c.y - a.y, c.nearness - a.nearness};
  const Floats area = ab.x * ac.y - ac.x * ab.y;
  const Floats perArea = hn::IfThenElseZero(hn::Abs(area) > all(1e-20F), all(1.0F) / area);
  store(a.x, block.x0 + lane);
  store(a.y, block.y0 + lane);
  store(b.x, block.x1 + lane);
  store(b.y, block.y1 + lane);
  store(c.x, block.x2 + lane);
  store(c.y, block.y2 + lane);
  store(ac.x / ac.y, block.longSlope + lane);
  store(ab.x / ab.y, block.upperSlope + lane);
  store((c.x - b.x) / (c.y - b.y), block.lowerSlope + lane);
  store(a.nearness, block.nearness0 + lane);
  store((ab.nearness * ac.y - ac.nearness * ab.y) * perArea, block.perX + lane);
  store((ac.nearness * ab.x - ab.nearness * ac.x) * perArea, block.perY + lane);
  store(hn::Max(a.nearness, hn::Max(b.nearness, c.nearness)), block.nearest + lane);
  store(hn::Min(a.nearness, hn::Min(b.nearness, c.nearness)), block.farthest + lane);
}

/// Most small or thin faces cover far fewer columns than their bounds, or none. For those that are only a few
/// scanlines high, this finds out 16 faces at a time. Returns the faces that are left.
HWY_INLINE Mask tightenLowFaces(Mask kept, TriangleBlock& block, int lane) {
  constexpr int kRows = 4;
  const Ints top = load(block.top + lane);
  const Mask low = hn::And(kept, less(load(block.bottom + lane), top + all(kRows + 1)));
  if (none(low)) return kept;
  Floats y = hn::ConvertTo(kF, top) + all(0.5F), leftmost = all(1e8F), rightmost = all(-1e8F);
#pragma GCC unroll 4
  for (int row = 0; row < kRows; ++row, y = y + all(1.0F)) {
    const Span span(block, FacesFrom{lane}, y);
    const Floats left = hn::Ceil(span.left - all(0.5F)), right = hn::Ceil(span.right - all(0.5F));
    leftmost = choose(left < right, hn::Min(leftmost, left), leftmost);
    rightmost = choose(left < right, hn::Max(rightmost, right), rightmost);
  }
  Ints left = load(block.left + lane), right = load(block.right + lane);
  left = choose(low, hn::Max(left, hn::ConvertTo(kI, leftmost)), left);
  right = choose(low, hn::Min(right, hn::ConvertTo(kI, rightmost)), right);
  store(left, block.left + lane);
  store(right, block.right + lane);
  return hn::And(kept, less(left, right));
}

HWY_INLINE Ints loadCorners(const uint8_t* corners, Mask real) {
  return choose(real, hn::PromoteTo(kI, hn::LoadU(hn::Rebind<uint8_t, decltype(kI)>(), corners)), all(0));
}

inline uint32_t setUpTriangles(const Screen& screen, const TriangleBatch& batch, TriangleBlock& block) {
  const ScreenVertices& vertices = batch.vertices;
  const uint32_t size = batch.vertexCount;
  uint32_t toClip = 0;
  block.faces = 0;
  for (int lane = 0; lane < static_cast<int>(batch.count); lane += kStep) {
    Mask kept = laneNumbers() < all(static_cast<float>(batch.count - lane));
    const uint8_t* const corners = batch.corners + lane;
    const Ints i = loadCorners(corners, kept), j = loadCorners(corners + batch.cornerStride, kept),
               k = loadCorners(corners + 2 * batch.cornerStride, kept);
    if (batch.clipping) {
      const auto* const codes = reinterpret_cast<const float*>(vertices.outcodes);
      const Ints a = hn::BitCast(kI, lookUp(codes, size, i)), b = hn::BitCast(kI, lookUp(codes, size, j)),
                 c = hn::BitCast(kI, lookUp(codes, size, k));
      kept = hn::AndNot(nonZero(a & b & c & all(kOffAnySide)), kept);
      const Mask clip = nonZero((a | b | c) & all(kNeedsClipping));
      toClip |= bitsOf(hn::And(kept, clip)) << lane;
      kept = hn::AndNot(clip, kept);
    }
    const Floats ax = lookUp(vertices.x, size, i), bx = lookUp(vertices.x, size, j), cx = lookUp(vertices.x, size, k);
    const Floats ay = lookUp(vertices.y, size, i), by = lookUp(vertices.y, size, j), cy = lookUp(vertices.y, size, k);
    const Floats area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    const Mask solid = laneNumbers() < all(static_cast<float>(batch.solidCount - lane));
    kept = hn::AndNot(area * choose(solid, all(batch.droppedSolidSide), all(batch.droppedSide)) > all(0.0F), kept);
    // Many small faces lie between the samples, and end here.
    const Bounds bounds{hn::Min(ax, hn::Min(bx, cx)), hn::Max(ax, hn::Max(bx, cx)), hn::Min(ay, hn::Min(by, cy)),
                        hn::Max(ay, hn::Max(by, cy))};
    kept = hn::And(kept, storeExtents(screen, bounds, block, lane));
    if (none(kept)) continue;

    storeTriangles({ax, ay, lookUp(vertices.nearness, size, i)}, {bx, by, lookUp(vertices.nearness, size, j)},
                   {cx, cy, lookUp(vertices.nearness, size, k)}, block, lane);
    if (!screen.coverageMasks) kept = tightenLowFaces(kept, block, lane);
    block.faces |= bitsOf(kept) << lane;
  }
  return toClip;
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
