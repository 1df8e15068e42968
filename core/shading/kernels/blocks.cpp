#include "core/shading/blocks.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/blocks.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/pixels-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {
namespace shading {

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
  std::array<uint32_t, kBlockColumns> levels{};
  std::copy_n(&band.firstFragments[block.left - band.left], block.width, levels.begin());
  if (levels == decltype(levels){}) return;
  Veil veil;
  for (int first = 0; first < kBatchSamples; first += kLanes) {
    storeColours(grey(all(0)), veil, first);
    store(all(1), veil.alpha, first);
  }
  Samples samples;
  Colours shaded;
  std::array<int, kBlockColumns> owners;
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

void encodeBlock(const Colours& colours, uint32_t* pixels, size_t stride) {
  PerSample<uint32_t> encoded;
  for (int first = 0; first < kBatchSamples; first += kLanes)
    store(packPixels(levelsOf(loadColours(colours, first))), encoded, first);
  writeRows(encoded, pixels, stride);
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

HWY_EXPORT(encodeBlock);
HWY_EXPORT(countHits);

void placeSamples(const ViewSpace& space, const PixelBlock& block, Samples& samples) {
  HWY_DYNAMIC_DISPATCH(placeSamples)(space, block, samples);
}

void shadeBlock(Shader& shader, const Band& band, const PixelBlock& block, Colours& colours) {
  HWY_DYNAMIC_DISPATCH(shadeBlock)(shader, band, block, colours);
}

void encodeBlock(const Colours& colours, uint32_t* pixels, size_t stride) {
  HWY_DYNAMIC_DISPATCH(encodeBlock)(colours, pixels, stride);
}

uint64_t countHits(const Band& band) {
  return HWY_DYNAMIC_DISPATCH(countHits)(band);
}

}  // namespace scancast
#endif
