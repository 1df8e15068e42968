// The light of a patch: found at 16 points and interpolated where that is close enough, otherwise at each pixel.
#if defined(SCANCAST_SHADING_PATCH_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_PATCH_LIGHT_INL
#undef SCANCAST_SHADING_PATCH_LIGHT_INL
#else
#define SCANCAST_SHADING_PATCH_LIGHT_INL
#endif

#include "core/shading/kernels/pixels-inl.hpp"
#include "core/shading/lighting/light-inl.hpp"
#include "core/shading/textures/texture-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Beyond about this many in a block, the steps of `shadeBatch` are quicker.
constexpr int kMostPatches = 5;

/// What one face shows of a block.
struct Patch {
  SurfaceId surface;
  Rect box;  ///< Within the block.
  const FaceRecord* face;
};

/// A block of pixels on the screen, and their faces.
struct PatchBlock {
  const BatchJob& job;
  int left, top;
  const Column* columns;  ///< Null if it shows one face.

  HWY_INLINE Floats x(Floats column) const {
    return (column + all(static_cast<float>(left) + 0.5F - job.look.space.centre.x)) * all(job.look.space.pixel);
  }
  HWY_INLINE Floats y(Floats row) const {
    return (row + all(static_cast<float>(top) + 0.5F - job.look.space.centre.y)) * all(job.look.space.pixel);
  }
  /// The upper left corner of a pixel.
  HWY_INLINE vec2 corner(int column, int row) const {
    return {job.look.space.x(static_cast<float>(left + column)), job.look.space.y(static_cast<float>(top + row))};
  }
  HWY_INLINE Mask holds(SurfaceId surface, int column, int lane) const {
    return columns ? equal(hn::Load(kWords, columns[column].surface + lane), allWords(surface))
                   : hn::FirstN(kFloats, kLanes);
  }
};

HWY_INLINE void storeWhere(Mask mask, Words value, PerSample<uint32_t>& array, int first) {
  store(hn::IfThenElse(hn::RebindMask(kWords, mask), value, load(array, first)), array, first);
}

/// A textured patch's shade is the factor by which light multiplies sRGB values, in this many parts.
constexpr float kShadeUnit = 64;

/// `light` to the power of 1 / 2.4, as a mean of its powers 3 / 8 and 7 / 16.
HWY_INLINE Floats gammaFactor(Floats light) {
  light = within(light, 1e-6F, 27);
  const Floats half = inverseRoot(light), eighth = inverseRoot(inverseRoot(half));
  return light * half * eighth * hn::MulAdd(inverseRoot(eighth), all(kShadeUnit * 2 / 3), all(kShadeUnit / 3));
}

HWY_INLINE Triples normalAt(const FaceRecord& face, Floats x, Floats y) {
  return {planeAt(all(face.normal[0]), x, y), planeAt(all(face.normal[1]), x, y), planeAt(all(face.normal[2]), x, y)};
}

/// Points of a glossy face, and the light that arrives there.
class GlossySurface {
 public:
  HWY_INLINE GlossySurface(const BatchJob& job, const FaceRecord& face, Floats x, Floats y, Floats sunlight)
      : lit_(litAt(x, y, all(face.depth), normalAt(face, x, y), job.look.space.orthographic)) {
    const Floats roughness = all(face.finish->gloss[kRoughness]);
    const DaylightMap* daylight = job.surroundings.daylight;
    const ProbedLight probed = probedAt<true>(daylight, lit_, roughness, hn::FirstN(kFloats, kLanes));
    arriving_ = lightAt<true, true>(job.look.lighting, daylight, lit_, {probed, all(1), sunlight, roughness});
    for (int slot = 0; slot < kGlossSlots; ++slot) store(all(face.finish->gloss[slot]), job.batch.gloss[slot], 0);
  }
  /// The light that leaves it if it has that colour.
  HWY_INLINE Triples leaving(const BatchJob& job, Triples albedo) const {
    const Triples reflected = reflect(job.batch, lit_, arriving_, 0, albedo);
    return albedo * arriving_.diffuse + reflected;
  }

 private:
  Lit lit_;
  Arriving arriving_;
};

[[gnu::flatten]] HWY_NOINLINE Triples glossyShadesAt(const BatchJob& job, const FaceRecord& face, Floats x, Floats y,
                                                     Floats sunlight, const Triples& albedo) {
  return levelsOf(toneMapped(GlossySurface(job, face, x, y, sunlight).leaving(job, albedo)));
}

/// A face's shades, from 0 to 255: its sRGB levels, or with a texture the factors for those of its texels.
/// `sunlight` is the share of the sun that arrives, and `probed(lit)` the daylight.
template <class Probed>
HWY_INLINE Triples shadesAt(const BatchJob& job, const FaceRecord& face, Floats x, Floats y, Floats sunlight,
                            Probed probed) {
  const Look& look = job.look;
  if (face.features & kSky) return levelsOf(backgroundAt(job, x, y));
  const bool orthographic = look.space.orthographic, lit = isLit(look.style);
  const Lit surface = litAt(x, y, all(face.depth), normalAt(face, x, y), orthographic);
  Triples colour{all(face.baseColour[0]), all(face.baseColour[1]), all(face.baseColour[2])};
  if (face.features & kVertexColours) {
    const Floats z = orthographic ? all(1) : surface.point.z;
    const auto share = [&](int channel) HWY_ATTR { return within(planeAt(all(face.colour[channel]), x, y) * z, 0, 1); };
    colour = colour * Triples{share(0), share(1), share(2)};
  }
  if (face.features & kGlossy) return glossyShadesAt(job, face, x, y, sunlight, colour);
  if (lit)
    colour = colour * lightAt<false, true>(look.lighting, job.surroundings.daylight, surface,
                                           {probed(surface), all(1), sunlight, all(1)})
                          .diffuse;
  if (face.features & kMapped) return {gammaFactor(colour.x), gammaFactor(colour.y), gammaFactor(colour.z)};
  return levelsOf(lit ? toneMapped(colour) : colour);
}

/// The share of the sun that reaches all of a patch, if it is the same everywhere. Otherwise `Batch::sunlight` has it
/// for the patch's columns, from its first on.
HWY_NOINLINE std::optional<float> sunlightOn(const PatchBlock& block, const Patch& patch) {
  const BatchJob& job = block.job;
  const FaceRecord& face = *patch.face;
  Batch& batch = job.batch;
  if (job.surroundings.nearMaps == 0 &&
      liesInShadow(job.surroundings.sun, job.look.space, face.depth, block.corner(patch.box.left, patch.box.top),
                   block.corner(patch.box.right, patch.box.bottom)))
    return 0.0F;
  Samples samples;
  samples.count = patch.box.width() * kBandRows;
  for (int first = 0; first < samples.count; first += kLanes) {
    const int column = patch.box.left + first / kBandRows;
    const Floats x = block.x(all(column)), y = block.y(countingFrom(first % kBandRows));
    store(x, samples.x, first);
    store(y, samples.y, first);
    storeTriples(all(face.depth), batch.depthPlane.data(), first);
    storeTriples(normalAt(face, x, y), batch.normal.data(), first);
  }
  batch.features = kSmooth;
  findSunlight({job.look, job.surroundings, samples, job.footprint, job.faces, batch, job.colours});
  Floats least = all(1), most = all(0);
  for (int first = 0; first < samples.count; first += kLanes) {
    const Mask shown = block.holds(patch.surface, patch.box.left + first / kBandRows, first % kBandRows);
    least = hn::IfThenElse(shown, hn::Min(least, load(batch.sunlight, first)), least);
    most = hn::IfThenElse(shown, hn::Max(most, load(batch.sunlight, first)), most);
  }
  if (hn::AllTrue(kFloats, least > all(0.999F))) return 1.0F;
  if (hn::AllTrue(kFloats, most == all(0))) return 0.0F;
  return std::nullopt;
}

/// Whether the sun can reach any of a patch. Its cosine has the sign of a plane, so the corners of the box tell.
HWY_INLINE bool facesTheSun(const PatchBlock& block, const Patch& patch) {
  if ((patch.face->features & kSky) || (patch.surface & kInShadow)) return false;
  const vec3& sun = block.job.look.lighting.sun;
  const Plane cosine = patch.face->normal[0] * sun.x + patch.face->normal[1] * sun.y + patch.face->normal[2] * sun.z;
  const Rect& box = patch.box;
  const vec2 brightest = block.corner(cosine.x > 0 ? box.right : box.left, cosine.y > 0 ? box.bottom : box.top);
  return cosine.x * brightest.x + cosine.y * brightest.y + cosine.z > 0;
}

/// As `sunlightOn`, but for any patch and any kind of shadows.
HWY_INLINE std::optional<float> sunlightAllOver(const PatchBlock& block, const Patch& patch) {
  if (block.job.surroundings.sun.depths && facesTheSun(block, patch)) return sunlightOn(block, patch);
  return patch.surface & kInShadow ? 0.0F : 1.0F;
}

/// Where the 16 points of a patch lie, from 0 at the first pixel of its box to 1 at the last. The corners come first.
constexpr float kThird = 1.0F / 3;
alignas(64) constexpr float kProbeXs[16] = {0,          1, 0, 1,      kThird,     2 * kThird, 0,      kThird,
                                            2 * kThird, 1, 0, kThird, 2 * kThird, 1,          kThird, 2 * kThird};
alignas(64) constexpr float kProbeYs[16] = {
    0, 0, 1, 1, 0, 0, kThird, kThird, kThird, kThird, 2 * kThird, 2 * kThird, 2 * kThird, 2 * kThird, 1, 1};

/// The same points by row and column.
constexpr int kProbeGrid[4][4] = {{0, 4, 5, 1}, {6, 7, 8, 9}, {10, 11, 12, 13}, {2, 14, 15, 3}};

/// The daylight at the corners of several patches' boxes, from one look-up for every four. It serves moving frames.
class CornerDaylight {
 public:
  HWY_INLINE void lookUp(const PatchBlock& block, std::span<const Patch> patches) {
    const int count = 4 * static_cast<int>(patches.size());
    alignas(64) float columns[kCorners] = {}, rows[kCorners] = {};
    for (int index = 0; index < count; index += 2) {
      // Beyond a face's edge may lie the other side of a wall, so the corners move up or down onto what it shows.
      const Patch& patch = patches[index / 4];
      const int column = index % 4 ? patch.box.right - 1 : patch.box.left;
      uint32_t shown = 0;
      for (int lane = 0; lane < kBandRows; lane += kLanes)
        shown |= laneBits(block.holds(patch.surface, column, lane)) << lane;
      columns[index] = columns[index + 1] = static_cast<float>(column);
      rows[index] = static_cast<float>(std::countr_zero(shown));
      rows[index + 1] = static_cast<float>(std::bit_width(shown) - 1);
    }
    for (int first = 0; first < count; first += kLanes) {
      const Floats x = block.x(hn::Load(kFloats, columns + first)), y = block.y(hn::Load(kFloats, rows + first));
      Triples depth = grey(all(1)), normal = depth;
      Mask active = hn::FirstN(kFloats, 0);
      for (int index = first / 4; index < std::min((first + kLanes + 3) / 4, count / 4); ++index) {
        const FaceRecord& face = *patches[index].face;
        const Mask own = hn::Floor(countingFrom(first) * all(0.25F)) == all(index);
        depth = choose(own, all(face.depth), depth);
        normal = choose(own, normalAt(face, x, y), normal);
        if (!(face.features & kSky)) active = hn::Or(active, own);
      }
      const Lit lit = litAt(x, y, depth, normal, block.job.look.space.orthographic);
      const Triples light = daylightOn(*block.job.surroundings.daylight, lit.point, lit.normal, active);
      hn::Store(light.x, kFloats, light_[0] + first);
      hn::Store(light.y, kFloats, light_[1] + first);
      hn::Store(light.z, kFloats, light_[2] + first);
    }
  }

  /// At places in a patch's box, from 0 to 1.
  HWY_INLINE Triples at(int patch, Floats right, Floats down) const {
    const auto corner = [&](int index) HWY_ATTR {
      return all(vec3(light_[0][4 * patch + index], light_[1][4 * patch + index], light_[2][4 * patch + index]));
    };
    return mix(mix(corner(0), corner(1), down), mix(corner(2), corner(3), down), right);
  }

 private:
  static constexpr int kCorners = (4 * kMostPatches + 15) / 16 * 16;

  alignas(64) float light_[3][kCorners];
};

/// Shades the 16 points of a block's patch of that number, into `BatchJob::colours`. Without `corners`, it looks their
/// daylight up.
HWY_INLINE void probe(const PatchBlock& block, const Patch& patch, int number, float sunlight,
                      const CornerDaylight* corners) {
  const Rect& box = patch.box;
  for (int lane = 0; lane < 16; lane += kLanes) {
    const Floats right = hn::Load(kFloats, kProbeXs + lane), down = hn::Load(kFloats, kProbeYs + lane);
    const Floats x = block.x(hn::MulAdd(right, all(box.width() - 1), all(box.left)));
    const Floats y = block.y(hn::MulAdd(down, all(box.height() - 1), all(box.top)));
    const auto probed = [&](const Lit& lit) HWY_ATTR {
      if (!corners) return probedAt<false>(block.job.surroundings.daylight, lit, all(1), hn::FirstN(kFloats, kLanes));
      const Triples light = corners->at(number, right, down);
      return ProbedLight{light, light};
    };
    storeColours(shadesAt(block.job, *patch.face, x, y, all(sunlight), probed), block.job.colours, 16 * number + lane);
  }
}

/// The shades at the corners of a patch's box: upper left, upper right, lower left, lower right.
struct Corners {
  Triples shades[4];

  HWY_INLINE Corners(const Colours& probed, int first) {
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; ++corner) shades[corner] = all(vec3(probed.at(first + corner)));
  }
  HWY_INLINE Triples left(Floats down) const {
    return mix(shades[0], shades[2], down);
  }
  HWY_INLINE Triples right(Floats down) const {
    return mix(shades[1], shades[3], down);
  }

  /// Whether they give all 16 points within half a level of sRGB, or under daylight, whose own noise is more, three.
  HWY_INLINE bool explain(const Colours& probed, int first, const FaceRecord& face, bool daylit) const {
    const float tolerance = (daylit ? 3 : 0.5F) * (face.features & kMapped ? kShadeUnit / (daylit ? 160 : 255) : 1);
    for (int lane = 0; lane < 16; lane += kLanes) {
      const Floats down = hn::Load(kFloats, kProbeYs + lane);
      const Triples error =
          mix(left(down), right(down), hn::Load(kFloats, kProbeXs + lane)) - loadColours(probed, first + lane);
      if (!hn::AllTrue(kFloats, dot(error, error) < all(tolerance * tolerance))) return false;
    }
    return true;
  }
};

/// Shades, or their steps, in 256ths. Adding lanes adds both channels, even if a step is negative.
HWY_INLINE ChannelPairs pairsOf(const Triples& shades) {
  const auto fixed = [](Floats shade) HWY_ATTR { return hn::BitCast(kWords, rounded(shade * all(256))); };
  return {fixed(shades.x) + hn::ShiftLeft<16>(fixed(shades.z)), fixed(shades.y)};
}

/// Keeps shades from the ends of their range, where the rounding of steps could carry from red into blue.
constexpr float kShadeMargin = 1.0F / 32;

HWY_INLINE void storeShades(const PatchBlock& block, const Patch& patch, const ChannelPairs& shades, int column,
                            int lane) {
  const Mask shown = block.holds(patch.surface, column, lane);
  storeWhere(shown, shades.redBlue, block.job.batch.redBlue, column * kBandRows + lane);
  storeWhere(shown, shades.greenAlpha, block.job.batch.green, column * kBandRows + lane);
}

HWY_INLINE void spreadEvenly(const PatchBlock& block, const Patch& patch, const Corners& corners) {
  const Rect box = patch.box;
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Floats down = countingFrom(lane - box.top) * all(1.0F / std::max(box.height() - 1, 1));
    const Triples left = corners.left(down);
    const ChannelPairs step = pairsOf((corners.right(down) - left) * all(1.0F / std::max(box.width() - 1, 1)));
    ChannelPairs shades = pairsOf(left + grey(all(kShadeMargin)));
    for (int column = box.left; column < box.right; ++column) {
      storeShades(block, patch, shades, column, lane);
      shades = {shades.redBlue + step.redBlue, shades.greenAlpha + step.greenAlpha};
    }
  }
}

/// Interpolates between all 16 points, which serves the daylight of a moving user's frame.
HWY_INLINE void spreadOverGrid(const PatchBlock& block, const Patch& patch, int first) {
  const Rect box = patch.box;
  const float perColumn = 3.0F / std::max(box.width() - 1, 1);
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Floats down = countingFrom(lane - box.top) * all(3.0F / std::max(box.height() - 1, 1));
    Triples columns[4];
#pragma GCC unroll 4
    for (int across = 0; across < 4; ++across) {
      columns[across] = grey(all(0));
#pragma GCC unroll 4
      for (int row = 0; row < 4; ++row) {
        const vec3 shade = block.job.colours.at(first + kProbeGrid[row][across]);
        columns[across] = mulAdd(all(shade), atLeast(all(1) - hn::Abs(down - all(row)), 0), columns[across]);
      }
    }
    for (int column = box.left; column < box.right; ++column) {
      const float place = static_cast<float>(column - box.left) * perColumn;
      const int before = std::min(static_cast<int>(place), 2);
      storeShades(block, patch, pairsOf(mix(columns[before], columns[before + 1], all(place - before))), column, lane);
    }
  }
}

/// Without `sunlight`, takes it from the batch.
HWY_NOINLINE void shadeEachPixel(const PatchBlock& block, const Patch& patch, std::optional<float> sunlight) {
  Batch& batch = block.job.batch;
  const BatchJob& job = block.job;
  const FaceRecord& face = *patch.face;
  const int count = patch.box.width() * kBandRows;
  batch.shadingCalls += count;
  const bool sharing = sharesDaylight(job) && !(face.features & kSky);
  SharedDaylight<false> shared(job.look.space);
  for (int first = 0; sharing && first < count; first += kLanes) {
    const int column = patch.box.left + first / kBandRows, lane = first % kBandRows;
    const Floats x = block.x(all(column)), y = block.y(countingFrom(lane));
    const Lit lit = litAt(x, y, all(face.depth), normalAt(face, x, y), job.look.space.orthographic);
    shared.add(first, x, y, lit.point, lit.normal, block.holds(patch.surface, column, lane));
  }
  if (sharing) shared.lookUp(*job.surroundings.daylight, count);
  for (int first = 0; first < count; first += kLanes) {
    const int column = patch.box.left + first / kBandRows, lane = first % kBandRows;
    const auto probed = [&](const Lit& lit) HWY_ATTR {
      const Mask shown = block.holds(patch.surface, column, lane);
      return sharing ? shared.at(first, shown) : probedAt<false>(job.surroundings.daylight, lit, all(1), shown);
    };
    const Floats share = sunlight ? all(*sunlight) : load(batch.sunlight, first);
    storeShades(block, patch,
                pairsOf(shadesAt(job, face, block.x(all(column)), block.y(countingFrom(lane)), share, probed)), column,
                lane);
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
