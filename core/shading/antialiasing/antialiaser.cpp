#include "core/shading/antialiasing/antialiaser.hpp"

#include <bit>
#include <cstring>

#include "core/shading/blocks.hpp"

namespace scancast {
namespace {

/// One supersample.
struct SubSample {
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
  mixed_.begin(shader, left, top, width, grid == 1 ? 4 : grid, grid > 1);
}

void Antialiaser::openMixed(int column, int row) {
  mixed_.open(column, row);
  // Its centre is shaded with its neighbours' and thrown away, which costs least if no other face comes into its lane.
  if (column > 0) centres_[column][row] = centres_[column - 1][row];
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
  // The lanes that begin a row of pixels, and the lanes of the rows that end in this band.
  uint32_t firstOfRow = 0;
  for (int row = firstRow; row < endRow; ++row) firstOfRow |= 1U << std::max(row * kGrid - firstLane, 0);
  const uint32_t complete = (1U << (endRow * kGrid - firstLane)) - 1, straddling = firstLane % kGrid != 0;
  for (int column = 0, width = static_cast<int>(centres_.size()); column < width; ++column) {
    const SurfaceId* lastOfRow = band.columns[column * kGrid].surface + (firstRow + 1) * kGrid - firstLane - 1;
    SurfaceId* centres = &centres_[column][firstRow];
    const int rows = kGrid == 3 ? endRow - firstRow : kBandRows / kGrid;
#pragma GCC unroll 8
    for (int row = 0; row < rows; ++row) centres[row] = lastOfRow[row * kGrid];
    for (uint32_t uneven = (unevenAcross_[column] | (unevenDown_[column] & ~firstOfRow) | straddling) & complete;
         uneven != 0;) {
      const int row = (firstLane + std::countr_zero(uneven)) / kGrid;
      addMixedPixel<kGrid>(band, previous, column, row);
      uneven &= ~0U << ((row + 1) * kGrid - firstLane);
    }
  }
}

template <int kGrid>
void Antialiaser::addMixedPixel(const Band& band, const Band& previous, int column, int row) {
  const int firstLane = row * kGrid - bandsAdded_ * kBandRows;
  const auto pointOf = [&](int bit) {
    const int lane = firstLane + bit % 4;
    return SubSample{kGrid == 3 && lane < 0 ? &previous : &band, column * kGrid + bit / 4, lane & (kBandRows - 1)};
  };
  // Points that see the same faces in the same order have the same key, and are shaded together.
  std::array<uint32_t, 16> keys{};
  uint32_t listed = 0;
#pragma GCC unroll 4
  for (int bit = 0; bit < 4 * kGrid; bit += 4) {
    const SubSample top = pointOf(bit);
    if constexpr (kGrid == 3) {
      for (int index = bit; index < bit + kGrid; ++index) keys[index] = pointOf(index).surface();
    } else {
      std::memcpy(&keys[bit], &band.columns[top.column].surface[top.lane], kGrid * sizeof(SurfaceId));
    }
    listed |= band.firstFragments[top.column] | top.band->firstFragments[top.column];
  }
  for (uint32_t left = listed ? mixed_.allPoints() : 0; left != 0; left &= left - 1) {
    const int bit = std::countr_zero(left);
    const SubSample point = pointOf(bit);
    point.forEachFragment([&](const Fragments& level) {
      keys[bit] = (std::rotl(keys[bit], 13) ^ level.surface[point.lane]) * 2654435761U;
    });
  }
  std::array<uint32_t, 16> groups;
  const int count = groupKeys(keys, mixed_.allPoints(), groups.data());
  if (count == 1 && keys[0] == pointOf(0).surface()) return;
  openMixed(column, row);
  for (const uint32_t group : std::span(groups.data(), count)) {
    const SubSample point = pointOf(std::countr_zero(group));
    if (listed)
      point.forEachFragment([&](const Fragments& level) { mixed_.addLayer(level.surface[point.lane], group); });
    mixed_.add(point.surface(), group);
  }
}

void Antialiaser::addCoverage(const Band& band) {
  for (int column = 0; column < band.width(); ++column) {
    std::copy_n(band.columns[column].surface, kBandRows, centres_[column].data());
    if (band.firstFragments[column] == 0) continue;
    for (int row = 0; row < kBandRows; ++row) {
      if (band.fragments[band.firstFragments[column]].surface[row] == kNoSurface) continue;
      const SubSample point{&band, column, row};
      uint32_t open = mixed_.allPoints();
      openMixed(column, row);
      point.forEachFragment([&](const Fragments& level) {
        if (const uint32_t shown = level.coverage[row] & open) open &= ~mixed_.addLayer(level.surface[row], shown);
      });
      if (open != 0) mixed_.add(point.surface(), open);
    }
  }
  mixed_.finish();
}

std::optional<SurfaceId> Antialiaser::onlySurface(const PixelBlock& block) const {
  const SurfaceId* surfaces = centres_[block.left - left_].data();
  const uint16_t* mixed = mixed_.rows(block.left);
  if (std::any_of(mixed, mixed + block.width, std::identity())) return std::nullopt;
  if (std::memcmp(surfaces, surfaces + 1, sizeof(SurfaceId) * (block.width * kBandRows - 1)) != 0) return std::nullopt;
  return *surfaces;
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
  std::array<uint16_t, kBlockColumns> contrasting;
  findContrast(colours, block.width, mixed_.rows(block.left), contrasting.data());
  std::array<int, kBatchSamples> pixels;
  int count = 0;
  for (int column = 0; column < block.width; ++column) {
    for (uint32_t rows = contrasting[column]; rows != 0; rows &= rows - 1) {
      pixels[count++] = column * kBandRows + std::countr_zero(rows);
    }
  }
  const float pixel = shader_->look().space.pixel;
  Samples samples;
  Colours shades;
  for (int first = 0; first < count; first += kBatchSamples / 4) {
    const std::span<const int> some(&pixels[first], std::min(kBatchSamples / 4, count - first));
    int next = 0;
    for (const int index : some) {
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
    for (const int index : some) {
      colours.set(index, (shades.at(next) + shades.at(next + 1) + shades.at(next + 2) + shades.at(next + 3)) * 0.25F);
      next += 4;
    }
  }
}

}  // namespace scancast
