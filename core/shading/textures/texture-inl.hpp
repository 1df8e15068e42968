// Bilinear samples from the nearest mip level, for the vectors in `Batch::vectors`.
#if defined(SCANCAST_SHADING_TEXTURE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_TEXTURE_INL
#undef SCANCAST_SHADING_TEXTURE_INL
#else
#define SCANCAST_SHADING_TEXTURE_INL
#endif

#include "core/shading/batch.hpp"
#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Texture coordinates, or their change along x or y.
struct Uvs {
  Floats u, v;
};

/// `part` is 0 for the coordinates themselves, 1 and 2 for their change along x and y.
HWY_INLINE Uvs loadUvs(const Batch& batch, const TextureMapping& mapping, bool transformed, int part, int first) {
  const PerSample<float>* arrays = &batch.uvs[mapping.uvSet][2 * part];
  const Floats u = load(arrays[0], first), v = load(arrays[1], first);
  if (!transformed) return {u, v};
  const Triples uv{u, v, all(part == 0 ? 1 : 0)};
  return {dot(all(mapping.uRow), uv), dot(all(mapping.vRow), uv)};
}

/// One axis of the mip levels that samples use.
struct TexelAxis {
  Floats end, halfTexel;  ///< Its length in 256ths of a texel, and half a texel as a coordinate.

  HWY_INLINE explicit TexelAxis(Ints size)
      : end(hn::ConvertTo(kFloats, hn::ShiftLeft<8>(size))), halfTexel(inverse(end) * all(128)) {}

  /// The position of a sample's first texel, in 256ths.
  HWY_INLINE Ints position(Floats coordinate, Wrap wrap) const {
    if (wrap == Wrap::Repeat) {
      coordinate = coordinate - halfTexel;
      return rounded((coordinate - hn::Floor(coordinate)) * end);
    }
    if (wrap == Wrap::Mirror) {
      const Floats half = coordinate * all(0.5F);
      coordinate = hn::Abs(half - hn::Round(half)) * all(2);
    }
    return rounded(hn::Min(atLeast(hn::MulAdd(coordinate, end, all(-128)), 0), end - all(256)));
  }
};

struct MipLevels {
  TexelAxis across, down;
  Ints start, pitch;
  Mask magnified;
};

/// Where samples' upper and lower pairs of texels lie, and their places between them: right, then down, in 256ths.
struct TexelPlaces {
  Words upper, lower, fractions;
};

/// Finds samples in one map.
class TexelFinder {
 public:
  HWY_INLINE TexelFinder(const BatchJob& job, const TextureMapping& mapping, const MipMap& map)
      : width_(allInts(map.layout().width)),
        height_(allInts(map.layout().height)),
        firstLevel_(allInts(map.firstLevel())),
        lastLevel_(allInts(map.whole().lastLevel())),
        area_(allInts(map.layout().areaSeries())),
        border_(allInts(map.layout().borderSeries())),
        lastStart_(allWords(map.layout().lastStart())),
        wrapU_(mapping.wrapU),
        wrapV_(mapping.wrapV),
        nearest_(mapping.nearest) {
    // With the square root of 2, the exponent of the squared length rounds to the nearest level.
    const float reach = job.footprint * job.look.space.pixel * 1.4142135F;
    scale_ = {all(reach * map.whole().width), all(reach * map.whole().height)};
  }

  /// The nearest mip level for coordinates that change so along x and y, or -1 for texels that are not to be filtered.
  HWY_INLINE Ints levelFor(const Uvs& byX, const Uvs& byY) const {
    const auto squaredStep = [&](const Uvs& change) HWY_ATTR {
      const Floats u = change.u * scale_.u, v = change.v * scale_.v;
      return hn::MulAdd(u, u, v * v);
    };
    const Floats step = hn::Max(squaredStep(byX), squaredStep(byY));
    const Ints exponent = hn::ShiftRight<24>(hn::BitCast(kInts, step) - allInts(127 << 23));
    const Ints level = hn::Min(hn::Max(exponent, allInts(0)), lastLevel_);
    return nearest_ ? hn::IfThenElse(hn::RebindMask(kInts, step < all(2)), allInts(-1), level) : level;
  }

  /// The nearest that the map has.
  HWY_INLINE MipLevels levels(Ints wanted) const {
    const Ints level = hn::Max(wanted - firstLevel_, allInts(0)), one = allInts(1),
               width = hn::Max(width_ >> level, one);
    return {TexelAxis(width), TexelAxis(hn::Max(height_ >> level, one)),
            area_ - (area_ >> (level + level)) + border_ - (border_ >> level) + level * allInts(MipLayout::kLevelSlack),
            width + allInts(MipLayout::kBorder), hn::RebindMask(kFloats, wanted < allInts(0))};
  }

  /// Coordinates can be anything, in lanes of other materials and where a face is seen edge on.
  HWY_INLINE TexelPlaces locate(const Uvs& uvs, const MipLevels& levels) const {
    Ints x = levels.across.position(uvs.u, wrapU_), y = levels.down.position(uvs.v, wrapV_);
    if (nearest_) {
      const auto magnified = hn::RebindMask(kInts, levels.magnified);
      x = hn::IfThenElse(magnified, (x + allInts(128)) & allInts(~255), x);
      y = hn::IfThenElse(magnified, (y + allInts(128)) & allInts(~255), y);
    }
    const Ints texel = levels.start + hn::ShiftRight<8>(y) * levels.pitch + hn::ShiftRight<8>(x);
    const Words upper = hn::Min(hn::BitCast(kWords, texel), lastStart_);
    return {upper, upper + hn::BitCast(kWords, levels.pitch),
            hn::BitCast(kWords, (x & allInts(255)) | hn::ShiftLeft<8>(y & allInts(255)))};
  }

 private:
  Uvs scale_;
  Ints width_, height_, firstLevel_, lastLevel_, area_, border_;
  Words lastStart_;
  Wrap wrapU_, wrapV_;
  bool nearest_;
};

/// The finest of the levels that samples have asked for.
class FinestLevel {
 public:
  HWY_INLINE FinestLevel() : levels_(allInts(std::numeric_limits<int32_t>::max())) {}
  HWY_INLINE void add(Ints levels) { levels_ = hn::Min(levels_, levels); }
  HWY_INLINE void add(Ints levels, Mask shown) { add(hn::IfThenElse(hn::RebindMask(kInts, shown), levels, levels_)); }
  HWY_INLINE int value() const { return hn::GetLane(hn::MinOfLanes(kInts, levels_)); }

 private:
  Ints levels_;
};

HWY_INLINE Mask holdsMaterial(const Batch& batch, float tag, int first) {
  return load(batch.colour[kMapTag], first) == all(tag);
}

/// Returns the finest level that was wanted.
int locateTexels(const BatchJob& job, float tag, const TextureMapping& use, const MipMap& map) {
  Batch& batch = job.batch;
  const TextureMapping mapping = use;
  const bool transformed = mapping.uRow != vec3(1, 0, 0) || mapping.vRow != vec3(0, 1, 0);
  const TexelFinder finder(job, mapping, map);
  FinestLevel finest;
  for (const int first : std::span(batch.vectors.data(), batch.vectorCount)) {
    const auto uvs = [&](int part) HWY_ATTR { return loadUvs(batch, mapping, transformed, part, first); };
    const Ints level = finder.levelFor(uvs(1), uvs(2));
    finest.add(level, holdsMaterial(batch, tag, first));
    const TexelPlaces places = finder.locate(uvs(0), finder.levels(level));
    const auto shown = hn::RebindMask(kWords, holdsMaterial(batch, tag, first));
    store(hn::IfThenElseZero(shown, places.upper), batch.upperTexel, first);
    store(hn::IfThenElseZero(shown, places.lower), batch.lowerTexel, first);
    store(places.fractions, batch.fractions, first);
  }
  return finest.value();
}

/// Plain loads, with nothing that waits for them, are quicker than gathers and overlap their cache misses.
HWY_INLINE void fetchTexels(Batch& batch, const uint32_t* texels, int first) {
  const uint32_t *upper = &batch.upperTexel[first], *lower = &batch.lowerTexel[first];
  uint64_t *upperPairs = &batch.upperPairs[first], *lowerPairs = &batch.lowerPairs[first];
#pragma GCC unroll 16
  for (int lane = 0; lane < kLanes; ++lane) {
    std::memcpy(upperPairs + lane, texels + upper[lane], sizeof(uint64_t));
    std::memcpy(lowerPairs + lane, texels + lower[lane], sizeof(uint64_t));
  }
}

/// The four texels of each sample, and its place between them in 256ths.
struct TexelQuads {
  Words upperLeft, upperRight, lowerLeft, lowerRight, right, down;
};

HWY_INLINE TexelQuads loadQuads(const Batch& batch, int first) {
  TexelQuads quads;
  hn::LoadInterleaved2(kWords, reinterpret_cast<const uint32_t*>(&batch.upperPairs[first]), quads.upperLeft,
                       quads.upperRight);
  hn::LoadInterleaved2(kWords, reinterpret_cast<const uint32_t*>(&batch.lowerPairs[first]), quads.lowerLeft,
                       quads.lowerRight);
  const Words fractions = load(batch.fractions, first);
  quads.right = fractions & allWords(255);
  quads.down = hn::ShiftRight<8>(fractions);
  return quads;
}

/// Calls `use(first, quads)` for the located vectors. Fetching runs some vectors ahead, and so keeps other units of the
/// processor busy than filtering does.
template <class Use>
HWY_INLINE void forEachQuads(Batch& batch, const uint32_t* texels, Use use) {
  constexpr int kLead = 4 * kBandRows / kLanes;
  const int count = batch.vectorCount;

  for (int index = 0; index < count + kLead; ++index) {
    if (index < count) fetchTexels(batch, texels, batch.vectors[index]);
    if (index >= kLead) use(batch.vectors[index - kLead], loadQuads(batch, batch.vectors[index - kLead]));
  }
}

/// Four channels of 16 bits.
struct ChannelPairs {
  Words redBlue, greenAlpha;
};

/// Filters the stored numbers, to 256ths of a level.
HWY_INLINE ChannelPairs filterPairs(const TexelQuads& quads) {
  const Words lowerRight = hn::ShiftRight<8>(quads.right * quads.down), upperRight = quads.right - lowerRight;
  const Words lowerLeft = quads.down - lowerRight, upperLeft = allWords(256) - quads.right - lowerLeft;
  const auto filter = [&](auto pairOf) HWY_ATTR {
    return pairOf(quads.upperLeft) * upperLeft + pairOf(quads.upperRight) * upperRight +
           pairOf(quads.lowerLeft) * lowerLeft + pairOf(quads.lowerRight) * lowerRight;
  };
  return {filter([](Words texel) HWY_ATTR { return texel & allWords(0x00FF00FF); }),
          filter([](Words texel) HWY_ATTR { return oddBytes(texel); })};
}

/// Filtered texels, from 0 to 1.
struct Texels {
  Triples colour;
  Floats alpha;
};

/// Multiplies the colour by `factor`.
HWY_INLINE Texels filterAsStored(const TexelQuads& quads, const Triples& factor) {
  const auto [redBlue, greenAlpha] = filterPairs(quads);
  const Words low = allWords(0xFFFF);
  const Floats scale = all(1.0F / (255 * 256));
  const Triples sums{toFloats(redBlue & low), toFloats(greenAlpha & low), toFloats(hn::ShiftRight<16>(redBlue))};
  return {sums * (factor * scale), toFloats(hn::ShiftRight<16>(greenAlpha)) * scale};
}

/// Takes each texel to linear light, and filters that.
HWY_INLINE Texels filterAsLight(const TexelQuads& quads) {
  const Floats right = toFloats(quads.right) * all(1.0F / 256), down = toFloats(quads.down) * all(1.0F / 256);
  Floats channels[4];
#pragma GCC unroll 4
  for (int channel = 0; channel < 4; ++channel) {
    const auto value = [channel](Words texel) HWY_ATTR {
      const Floats stored = toFloats(hn::ShiftRightSame(texel, 8 * channel) & allWords(255)) * all(1.0F / 255);
      return channel < 3 ? decodeSrgb(stored) : stored;
    };
    channels[channel] = mix(mix(value(quads.upperLeft), value(quads.upperRight), right),
                            mix(value(quads.lowerLeft), value(quads.lowerRight), right), down);
  }
  return {{channels[0], channels[1], channels[2]}, channels[3]};
}

/// Filters as the material says, to linear light. `storedFactor` counts only for what is filtered as stored.
HWY_INLINE Texels linearTexels(const TexelQuads& quads, bool asStored, const Triples& storedFactor) {
  if (!asStored) return filterAsLight(quads);
  const auto [colour, alpha] = filterAsStored(quads, storedFactor);
  return {{decodeSrgb(colour.x), decodeSrgb(colour.y), decodeSrgb(colour.z)}, alpha};
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
