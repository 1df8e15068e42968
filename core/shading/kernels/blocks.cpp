#include "core/shading/blocks.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/blocks.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {
namespace shading {

HWY_INLINE void placeColumn(const ViewSpace& space, int x, int top, Samples& samples, int first) {
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Floats y = countingFrom(0.5F) + all(static_cast<float>(top + lane) - space.centre.y);
    store(all(space.x(x + 0.5F)), samples.x, first + lane);
    store(y * all(space.pixel), samples.y, first + lane);
  }
}

/// What the fragments met so far add to a block's samples. Its alpha is how much still shows through them.
using Veil = Colours;

/// Copies one level of a column's lists, but for lanes that are already hidden. False if there is nothing to shade.
HWY_INLINE bool takeLevel(const Fragments& level, const Veil& veil, int column, Samples& samples) {
  bool any = false;
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const Mask open = load(veil.alpha, column * kBandRows + lane) > all(1.0F / 1024);
    const Words surfaces = hn::IfThenElseZero(hn::RebindMask(kWords, open), hn::Load(kWords, level.surface + lane));
    store(surfaces, samples.surface, samples.count + lane);
    any |= !hn::AllTrue(kFloats, equal(surfaces, allWords(kNoSurface)));
  }
  return any;
}

HWY_INLINE void thicken(Veil& veil, int column, const Samples& samples, const Colours& shaded, int first) {
  for (int lane = 0; lane < kBandRows; lane += kLanes) {
    const int from = first + lane, to = column * kBandRows + lane;
    const Floats through = load(veil.alpha, to);
    const Floats weight = hn::IfThenZeroElse(equal(load(samples.surface, from), allWords(kNoSurface)), through);
    storeColours(mulAdd(loadColours(shaded, from), weight, loadColours(veil, to)), veil, to);
    store(hn::NegMulAdd(load(shaded.alpha, from), weight, through), veil.alpha, to);
  }
}

HWY_NOINLINE void blendFragments(Shader& shader, const Band& band, const PixelBlock& block, Colours& colours) {
  std::array<uint32_t, kTileColumns> levels{};
  std::copy_n(&band.firstFragments[block.left - band.left], block.width, levels.begin());
  if (levels == decltype(levels){}) return;
  Veil veil;
  for (int first = 0; first < kTileSamples; first += kLanes) {
    storeColours(grey(all(0)), veil, first);
    store(all(1), veil.alpha, first);
  }
  Samples samples;
  Colours shaded;
  std::array<int, kTileColumns> owners;
  while (true) {
    samples.count = 0;
    for (int column = 0; column < block.width; ++column) {
      if (levels[column] == 0) continue;
      const Fragments& level = band.fragments[std::exchange(levels[column], 0)];
      if (!takeLevel(level, veil, column, samples)) continue;
      levels[column] = level.next;
      owners[samples.count / kBandRows] = column;
      placeColumn(shader.look().space, block.left + column, block.top, samples, samples.count);
      samples.count += kBandRows;
    }
    if (samples.count == 0) break;
    shader.shade(samples, 1, shaded);
    for (int first = 0; first < samples.count; first += kBandRows) {
      thicken(veil, owners[first / kBandRows], samples, shaded, first);
    }
  }
  for (int first = 0; first < block.width * kBandRows; first += kLanes) {
    storeColours(mulAdd(loadColours(colours, first), load(veil.alpha, first), loadColours(veil, first)), colours,
                 first);
  }
}

/// To sRGB from 0 to 255.
HWY_INLINE Triples levelsAt(const Colours& colours, int first) {
  const Triples linear = loadColours(colours, first);
  return {encodeSrgb(within(linear.x, 0, 1)), encodeSrgb(within(linear.y, 0, 1)), encodeSrgb(within(linear.z, 0, 1))};
}

HWY_INLINE Words packPixels(const Triples& levels) {
  // The lowest byte of each sum is the rounded level.
  const Triples sums = levels + grey(all(1 << 23));
  return (hn::BitCast(kWords, sums.x) & allWords(255)) | hn::ShiftLeft<8>(hn::BitCast(kWords, sums.y)) |
         hn::ShiftLeft<16>(hn::BitCast(kWords, sums.z));
}

/// Whether nothing but distance and direction changes a face's colour.
HWY_INLINE bool canBeEven(Shader& shader, SurfaceId surface) {
  if (surface == kNoSurface) return true;
  if (shader.surroundings.sun.depths || shader.surroundings.occlusion.points) return false;
  shader.faces().makeRoom();
  const FaceRecord* face = shader.faces().find(surface);
  shader.faces().setUpNewFaces();
  return !(face->features & (kMapped | kGlossy | kSpecial)) && shader.look().lighting.lamps.empty();
}

/// Where the 16 points of an even block lie, from 0 at its first pixel to 1 at its last.
constexpr float kThird = 1.0F / 3;
constexpr float kProbeXs[16] = {0,          1, 0, 1,      kThird,     2 * kThird, 0,      kThird,
                                2 * kThird, 1, 0, kThird, 2 * kThird, 1,          kThird, 2 * kThird};
constexpr float kProbeYs[16] = {0,      0,      1,          1,          0,          0,          kThird, kThird,
                                kThird, kThird, 2 * kThird, 2 * kThird, 2 * kThird, 2 * kThird, 1,      1};

/// The levels at a block's corners: upper left, upper right, lower left, lower right.
struct Corners {
  Triples levels[4];

  HWY_INLINE Triples at(Floats right, Floats down) const {
    return mix(mix(levels[0], levels[1], right), mix(levels[2], levels[3], right), down);
  }
};

/// Dealing even and odd lanes apart as often as the lane count has bits turns columns into rows.
HWY_INLINE void transpose([[maybe_unused]] Words* square) {
#if HWY_TARGET != HWY_SCALAR
#pragma GCC unroll 4
  for (int round = 1; round < kLanes; round *= 2) {
    Words dealt[kLanes];
#pragma GCC unroll 8
    for (int index = 0; index < kLanes / 2; ++index) {
      dealt[index] = hn::ConcatEven(kWords, square[2 * index + 1], square[2 * index]);
      dealt[index + kLanes / 2] = hn::ConcatOdd(kWords, square[2 * index + 1], square[2 * index]);
    }
#pragma GCC unroll 16
    for (int index = 0; index < kLanes; ++index) square[index] = dealt[index];
  }
#endif
}

}  // namespace shading

using namespace shading;

void placeSamples(const ViewSpace& viewSpace, const PixelBlock& block, Samples& samples) {
  const ViewSpace space = viewSpace;
  const auto [left, top, width] = block;
  samples.count = width * kBandRows;
  for (int column = 0; column < width; ++column) placeColumn(space, left + column, top, samples, column * kBandRows);
}

void shadeBlock(Shader& shader, const Band& band, const PixelBlock& block, Colours& colours) {
  Samples samples;
  HWY_NAMESPACE::placeSamples(shader.look().space, block, samples);
  const Column* column = &band.columns[block.left - band.left];
  for (int first = 0, count = samples.count; first < count; first += kBandRows, ++column) {
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      store(hn::Load(kWords, column->surface + lane), samples.surface, first + lane);
    }
  }
  shader.shade(samples, 1, colours);
  if (band.hasFragments()) blendFragments(shader, band, block, colours);
}

std::optional<SurfaceId> onlySurface(const Band& band, const PixelBlock& block) {
  const int first = block.left - band.left;
  const SurfaceId surface = band.columns[first].surface[0];
  Words differences = allWords(0);
  uint32_t fragments = 0;
  for (int column = first; column < first + block.width; ++column) {
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      differences = differences | (hn::Load(kWords, band.columns[column].surface + lane) ^ allWords(surface));
    }
    fragments |= band.firstFragments[column];
  }
  if (fragments != 0 || !hn::AllTrue(kFloats, equal(differences, allWords(0)))) return std::nullopt;
  return surface;
}

bool paintEvenBlock(Shader& shader, SurfaceId surface, const PixelBlock& block, uint32_t* pixels, size_t stride) {
  if (!canBeEven(shader, surface)) return false;
  const ViewSpace& space = shader.look().space;
  Samples probes;
  probes.count = 16;
  const Floats side = all(15 * space.pixel);
  for (int first = 0; first < 16; first += kLanes) {
    store(hn::MulAdd(hn::LoadU(kFloats, kProbeXs + first), side, all(space.x(block.left + 0.5F))), probes.x, first);
    store(hn::MulAdd(hn::LoadU(kFloats, kProbeYs + first), side, all(space.y(block.top + 0.5F))), probes.y, first);
    store(allWords(surface), probes.surface, first);
  }
  Colours levels;
  shader.shade(probes, 1, levels);
  for (int first = 0; first < 16; first += kLanes) storeColours(levelsAt(levels, first), levels, first);
  Corners corners;
  for (int corner = 0; corner < 4; ++corner) {
    corners.levels[corner] = {all(levels.red[corner]), all(levels.green[corner]), all(levels.blue[corner])};
  }
  for (int first = 0; first < 16; first += kLanes) {
    const Triples error = corners.at(hn::LoadU(kFloats, kProbeXs + first), hn::LoadU(kFloats, kProbeYs + first)) -
                          loadColours(levels, first);
    if (!hn::AllTrue(kFloats, dot(error, error) < all(0.25F))) return false;
  }
  for (int left = 0; left < kTileColumns; left += kLanes) {
    const Floats right = countingFrom(left) * all(1.0F / 15);
    const Triples top = corners.at(right, all(0)), step = (corners.at(right, all(1)) - top) * all(1.0F / 15);
#pragma GCC unroll 16
    for (int row = 0; row < kBandRows; ++row) {
      hn::StoreU(packPixels(mulAdd(step, all(row), top)), kWords, pixels + row * stride + left);
    }
  }
  return true;
}

void encodeBlock(const Colours& colours, uint32_t* pixels, size_t stride) {
  PerSample<uint32_t> encoded;
  for (int first = 0; first < kTileSamples; first += kLanes)
    store(packPixels(levelsAt(colours, first)), encoded, first);
  for (int top = 0; top < kBandRows; top += kLanes) {
    for (int left = 0; left < kTileColumns; left += kLanes) {
      Words square[kLanes];
#pragma GCC unroll 16
      for (int index = 0; index < kLanes; ++index) square[index] = load(encoded, (left + index) * kBandRows + top);
      transpose(square);
#pragma GCC unroll 16
      for (int index = 0; index < kLanes; ++index)
        hn::StoreU(square[index], kWords, pixels + (top + index) * stride + left);
    }
  }
}

uint64_t countHits(const Band& band) {
  uint64_t misses = 0;
  const uint32_t* firstFragment = band.firstFragments.data();
  for (const Column& column : band.columns) {
    const Column& front = *firstFragment ? band.fragments[*firstFragment] : column;
    ++firstFragment;
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      const Words either = hn::Load(kWords, column.surface + lane) | hn::Load(kWords, front.surface + lane);
      misses += hn::CountTrue(kFloats, equal(either, allWords(kNoSurface)));
    }
  }
  return band.columns.size() * kBandRows - misses;
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(placeSamples);
HWY_EXPORT(shadeBlock);
HWY_EXPORT(onlySurface);
HWY_EXPORT(paintEvenBlock);
HWY_EXPORT(encodeBlock);
HWY_EXPORT(countHits);

void placeSamples(const ViewSpace& space, const PixelBlock& block, Samples& samples) {
  HWY_DYNAMIC_DISPATCH(placeSamples)(space, block, samples);
}

void shadeBlock(Shader& shader, const Band& band, const PixelBlock& block, Colours& colours) {
  HWY_DYNAMIC_DISPATCH(shadeBlock)(shader, band, block, colours);
}

std::optional<SurfaceId> onlySurface(const Band& band, const PixelBlock& block) {
  return HWY_DYNAMIC_DISPATCH(onlySurface)(band, block);
}

bool paintEvenBlock(Shader& shader, SurfaceId surface, const PixelBlock& block, uint32_t* pixels, size_t stride) {
  return HWY_DYNAMIC_DISPATCH(paintEvenBlock)(shader, surface, block, pixels, stride);
}

void encodeBlock(const Colours& colours, uint32_t* pixels, size_t stride) {
  HWY_DYNAMIC_DISPATCH(encodeBlock)(colours, pixels, stride);
}

uint64_t countHits(const Band& band) {
  return HWY_DYNAMIC_DISPATCH(countHits)(band);
}

}  // namespace scancast
#endif
