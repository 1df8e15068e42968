// Bilinear samples from the nearest mip level, for the vectors in `Tile::vectors`.
#if defined(SCANCAST_SHADING_TEXTURE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_TEXTURE_INL
#undef SCANCAST_SHADING_TEXTURE_INL
#else
#define SCANCAST_SHADING_TEXTURE_INL
#endif

#include "core/shading/kernels/lanes-inl.hpp"
#include "core/shading/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// Texture coordinates, or their change along x or y.
struct Uvs {
  Floats u, v;
};

/// `part` is 0 for the coordinates themselves, 1 and 2 for their change along x and y.
HWY_INLINE Uvs loadUvs(const Tile& tile, const TextureMapping& mapping, bool transformed, int part, int first) {
  const PerSample<float>* arrays = &tile.uvs[mapping.uvSet][2 * part];
  const Floats u = load(arrays[0], first), v = load(arrays[1], first);
  if (!transformed) return {u, v};
  const Triples uv{u, v, all(part == 0 ? 1 : 0)};
  return {dot(all(mapping.uRow), uv), dot(all(mapping.vRow), uv)};
}

/// The position of a sample's first texel along one axis, in 256ths.
HWY_INLINE Ints texelPosition(Floats coordinate, Ints size, Wrap wrap) {
  const Ints end = hn::ShiftLeft<8>(size);
  if (wrap == Wrap::Mirror) {
    const Floats half = coordinate * all(0.5F);
    coordinate = hn::Abs(half - hn::Round(half)) * all(2);
  }
  coordinate = wrap == Wrap::Repeat ? coordinate - hn::Floor(coordinate) : within(coordinate, 0, 1);
  const Ints position = rounded(hn::MulAdd(coordinate, hn::ConvertTo(kFloats, end), all(-128)));
  if (wrap == Wrap::Repeat) return position + (end & hn::ShiftRight<31>(position));
  return hn::Min(hn::Max(position, allInts(0)), end - allInts(256));
}

HWY_INLINE Mask holdsMaterial(const Tile& tile, float tag, int first) {
  return load(tile.colour[3], first) == all(tag);
}

void locateTexels(const TileJob& job, float tag, const TextureMapping& use, const MipMap& map) {
  Tile& tile = job.tile;
  const TextureMapping mapping = use;
  const bool transformed = mapping.uRow != vec3(1, 0, 0) || mapping.vRow != vec3(0, 1, 0);
  // With the square root of 2, the exponent of the squared length rounds to the nearest level.
  const float reach = job.footprint * job.look.space.pixel * 1.4142135F;
  const Floats uScale = all(reach * map.width()), vScale = all(reach * map.height());
  const Ints width = allInts(map.width()), height = allInts(map.height()), lastLevel = allInts(map.lastLevel());
  const Ints area = allInts(map.areaSeries()), border = allInts(map.borderSeries()), one = allInts(1);
  const Words lastStart = allWords(map.lastStart());
  for (const int first : std::span(tile.vectors.data(), tile.vectorCount)) {
    const auto squaredStep = [&](int part) HWY_ATTR {
      const Uvs change = loadUvs(tile, mapping, transformed, part, first);
      const Floats u = change.u * uScale, v = change.v * vScale;
      return hn::MulAdd(u, u, v * v);
    };
    const Floats step = hn::Max(squaredStep(1), squaredStep(2));
    const Ints exponent = hn::ShiftRight<24>(hn::BitCast(kInts, step) - allInts(127 << 23));
    const Ints level = hn::Min(hn::Max(exponent, allInts(0)), lastLevel);
    const Ints levelWidth = hn::Max(width >> level, one), pitch = levelWidth + one;
    const Uvs uvs = loadUvs(tile, mapping, transformed, 0, first);
    Ints x = texelPosition(uvs.u, levelWidth, mapping.wrapU);
    Ints y = texelPosition(uvs.v, hn::Max(height >> level, one), mapping.wrapV);
    if (mapping.nearest) {
      const auto magnified = hn::RebindMask(kInts, step < all(2));
      x = hn::IfThenElse(magnified, (x + allInts(128)) & allInts(~255), x);
      y = hn::IfThenElse(magnified, (y + allInts(128)) & allInts(~255), y);
    }
    const Ints start =
        area - (area >> (level + level)) + border - (border >> level) + level * allInts(MipMap::kLevelSlack);
    const Ints texel = start + hn::ShiftRight<8>(y) * pitch + hn::ShiftRight<8>(x);
    // Coordinates can be anything, in lanes of other materials and where a face is seen edge on.
    const Words upper = hn::IfThenElseZero(hn::RebindMask(kWords, holdsMaterial(tile, tag, first)),
                                           hn::Min(hn::BitCast(kWords, texel), lastStart));
    store(upper, tile.upperTexel, first);
    store(upper + hn::BitCast(kWords, pitch), tile.lowerTexel, first);
    store(hn::BitCast(kWords, (x & allInts(255)) | hn::ShiftLeft<8>(y & allInts(255))), tile.fractions, first);
  }
}

/// Plain loads, with nothing that waits for them, are quicker than gathers and overlap their cache misses.
void fetchTexels(Tile& tile, const uint32_t* texels) {
  for (const int first : std::span(tile.vectors.data(), tile.vectorCount)) {
    const uint32_t *upper = &tile.upperTexel[first], *lower = &tile.lowerTexel[first];
    uint64_t *upperPairs = &tile.upperPairs[first], *lowerPairs = &tile.lowerPairs[first];
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
      std::memcpy(upperPairs + lane, texels + upper[lane], sizeof(uint64_t));
      std::memcpy(lowerPairs + lane, texels + lower[lane], sizeof(uint64_t));
    }
  }
}

/// The next tile of a band most likely goes on through the texture as this one did. Asks for its texels now.
HWY_INLINE void prefetchAhead(const Tile& tile, const uint32_t* texels) {
  const int first = tile.vectors[0], last = tile.vectors[tile.vectorCount - 1];
  if (last - first < kTileSamples - kBandRows) return;
  constexpr int kLastColumn = kTileSamples - kBandRows, kMiddleColumn = kTileSamples / 2;
  for (int row = 0; row < kBandRows; ++row) {
    const int64_t ahead = int64_t{tile.lowerTexel[kLastColumn + row]} - tile.lowerTexel[row];
    for (const int column : {kMiddleColumn, kLastColumn}) {
      const uintptr_t address =
          reinterpret_cast<uintptr_t>(texels) + sizeof(uint32_t) * (tile.lowerTexel[column + row] + ahead);
      __builtin_prefetch(
          reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr): it may point anywhere.
    }
  }
}

/// The four texels of each sample, and its place between them in 256ths.
struct TexelQuads {
  Words upperLeft, upperRight, lowerLeft, lowerRight, right, down;
};

HWY_INLINE TexelQuads loadQuads(const Tile& tile, int first) {
  TexelQuads quads;
  hn::LoadInterleaved2(kWords, reinterpret_cast<const uint32_t*>(&tile.upperPairs[first]), quads.upperLeft,
                       quads.upperRight);
  hn::LoadInterleaved2(kWords, reinterpret_cast<const uint32_t*>(&tile.lowerPairs[first]), quads.lowerLeft,
                       quads.lowerRight);
  const Words fractions = load(tile.fractions, first);
  quads.right = fractions & allWords(255);
  quads.down = hn::ShiftRight<8>(fractions);
  return quads;
}

/// Filtered texels, from 0 to 1.
struct Texels {
  Triples colour;
  Floats alpha;
};

/// Filters the stored numbers, two channels in each lane at once, and multiplies the colour by `factor`.
HWY_INLINE Texels filterAsStored(const TexelQuads& quads, const Triples& factor) {
  const Words lowerRight = hn::ShiftRight<8>(quads.right * quads.down), upperRight = quads.right - lowerRight;
  const Words lowerLeft = quads.down - lowerRight, upperLeft = allWords(256) - quads.right - lowerLeft;
  const Words pair = allWords(0x00FF00FF), low = allWords(0xFFFF);
  const Words redBlue = (quads.upperLeft & pair) * upperLeft + (quads.upperRight & pair) * upperRight +
                        (quads.lowerLeft & pair) * lowerLeft + (quads.lowerRight & pair) * lowerRight;
  const Words greenAlpha = (hn::ShiftRight<8>(quads.upperLeft) & pair) * upperLeft +
                           (hn::ShiftRight<8>(quads.upperRight) & pair) * upperRight +
                           (hn::ShiftRight<8>(quads.lowerLeft) & pair) * lowerLeft +
                           (hn::ShiftRight<8>(quads.lowerRight) & pair) * lowerRight;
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

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
