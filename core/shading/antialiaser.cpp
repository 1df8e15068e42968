#include "core/shading/antialiaser.hpp"

#include <bit>

#include "core/shading/blocks.hpp"

namespace scancast {
namespace {

/// One supersample.
struct GridPoint {
  const Band* band;
  int column, lane;

  SurfaceId surface() const { return band->columns[column].surface[lane]; }
  template <class Visit>
  void forEachFragment(Visit visit) const {
    for (uint32_t level = band->firstFragments[column]; level != 0; level = band->fragments[level].next) {
      if (band->fragments[level].surface[lane] == kNoSurface) return;
      visit(band->fragments[level]);
    }
  }
};

}  // namespace

void Antialiaser::begin(Shader& shader, int left, int top, int width, int grid) {
  shader_ = &shader;
  left_ = left;
  top_ = top;
  grid_ = grid;
  bandsAdded_ = 0;
  centres_.resize(width);
  unevenAcross_.resize(width);
  unevenDown_.resize(width);
  mixed_.begin(shader, left, top, width, grid);
}

void Antialiaser::addSupersamples(const Band& band, const Band& previous) {
  findUnevenRows(band, grid_, unevenAcross_.data(), unevenDown_.data());
  if (grid_ == 2) addRows<2>(band, previous);
  if (grid_ == 3) addRows<3>(band, previous);
  if (grid_ == 4) addRows<4>(band, previous);
  if (++bandsAdded_ == grid_) mixed_.finish();
}

template <int kGrid>
void Antialiaser::addRows(const Band& band, const Band& previous) {
  const int firstLane = bandsAdded_ * kBandRows, firstRow = firstLane / kGrid, endRow = (firstLane + kBandRows) / kGrid;
  constexpr uint32_t kRowBits = (1 << kGrid) - 1;
  for (int column = 0, width = static_cast<int>(centres_.size()); column < width; ++column) {
    const SurfaceId* surfaces = band.columns[column * kGrid].surface;
    const uint32_t across = unevenAcross_[column], down = unevenDown_[column];
    SurfaceId* centres = centres_[column].data();
    for (int row = firstRow; row < endRow; ++row) {
      const int lane = row * kGrid - firstLane;
      centres[row] = surfaces[lane + kGrid - 1];
      if ((kGrid == 3 && lane < 0) || ((across >> lane | (down >> lane & ~1U)) & kRowBits)) {
        addMixedPixel<kGrid>(band, previous, column, row);
      }
    }
  }
}

template <int kGrid>
void Antialiaser::addMixedPixel(const Band& band, const Band& previous, int column, int row) {
  const auto pointOf = [&](int bit) {
    const int lane = row * kGrid + bit / 4 - bandsAdded_ * kBandRows;
    return GridPoint{kGrid == 3 && lane < 0 ? &previous : &band, column * kGrid + bit % 4, lane & (kBandRows - 1)};
  };
  // Points that see the same faces in the same order have the same key, and are shaded together.
  std::array<uint32_t, 16> keys{};
  uint32_t listed = 0;
#pragma GCC unroll 16
  for (int bit = 0; bit < 16; ++bit) {
    if (bit % 4 >= kGrid || bit / 4 >= kGrid) continue;
    keys[bit] = pointOf(bit).surface();
    listed |= pointOf(bit).band->firstFragments[pointOf(bit).column];
  }
  for (uint32_t left = listed ? mixed_.allPoints() : 0; left != 0; left &= left - 1) {
    const int bit = std::countr_zero(left);
    const GridPoint point = pointOf(bit);
    point.forEachFragment([&](const Fragments& level) {
      keys[bit] = (std::rotl(keys[bit], 13) ^ level.surface[point.lane]) * 2654435761U;
    });
  }
  for (uint32_t left = mixed_.allPoints(); left != 0;) {
    const int bit = std::countr_zero(left);
    const GridPoint point = pointOf(bit);
    const uint32_t alike = findEqualKeys(keys, keys[bit]) & left;
    if (alike == mixed_.allPoints() && keys[bit] == point.surface()) return;
    if (left == mixed_.allPoints()) mixed_.open(column, row);
    if (listed)
      point.forEachFragment([&](const Fragments& level) { mixed_.addLayer(level.surface[point.lane], alike); });
    mixed_.add(point.surface(), alike);
    left &= ~alike;
  }
}

void Antialiaser::addCoverage(const Band& band) {
  for (int column = 0; column < band.width(); ++column) {
    std::copy_n(band.columns[column].surface, kBandRows, centres_[column].data());
    if (band.firstFragments[column] == 0) continue;
    for (int row = 0; row < kBandRows; ++row) {
      if (band.fragments[band.firstFragments[column]].surface[row] == kNoSurface) continue;
      const GridPoint point{&band, column, row};
      uint32_t open = mixed_.allPoints();
      mixed_.open(column, row);
      point.forEachFragment([&](const Fragments& level) {
        if (const uint32_t shown = level.coverage[row] & open) open &= ~mixed_.addLayer(level.surface[row], shown);
      });
      if (open != 0) mixed_.add(point.surface(), open);
    }
  }
  mixed_.finish();
}

void Antialiaser::shadeBlock(const PixelBlock& block, Colours& colours) {
  Samples samples;
  placeSamples(shader_->look().space, block, samples);
  for (int column = 0; column < block.width; ++column) {
    std::copy_n(centres_[block.left - left_ + column].data(), kBandRows, &samples.surface[column * kBandRows]);
  }
  shader_->shade(samples, kSmoothFootprint, colours);
  refine(block, samples, colours);
  mixed_.overlay(block, colours);
}

void Antialiaser::refine(const PixelBlock& block, const Samples& centres, Colours& colours) {
  // A rotated grid has a row and a column for each of its four points.
  static constexpr std::array<vec2, 4> kOffsets{
      {{-0.125F, -0.375F}, {0.375F, -0.125F}, {0.125F, 0.375F}, {-0.375F, 0.125F}}};
  std::array<uint16_t, kTileColumns> contrasting;
  findContrast(colours, block.width, mixed_.rows(block.left), contrasting.data());
  std::array<int, kTileSamples> pixels;
  int count = 0;
  for (int column = 0; column < block.width; ++column) {
    for (uint32_t rows = contrasting[column]; rows != 0; rows &= rows - 1) {
      pixels[count++] = column * kBandRows + std::countr_zero(rows);
    }
  }
  const float pixel = shader_->look().space.pixel;
  Samples samples;
  Colours shades;
  for (int first = 0; first < count; first += kTileSamples / 4) {
    const std::span<const int> batch(&pixels[first], std::min(kTileSamples / 4, count - first));
    int next = 0;
    for (const int index : batch) {
      for (const vec2& offset : kOffsets) {
        samples.x[next] = centres.x[index] + offset.x * pixel;
        samples.y[next] = centres.y[index] + offset.y * pixel;
        samples.surface[next++] = centres.surface[index];
      }
    }
    samples.count = next;
    samples.pad();
    shader_->shade(samples, 0.35F, shades);
    next = 0;
    for (const int index : batch) {
      colours.set(index, (shades.at(next) + shades.at(next + 1) + shades.at(next + 2) + shades.at(next + 3)) * 0.25F);
      next += 4;
    }
  }
}

}  // namespace scancast
