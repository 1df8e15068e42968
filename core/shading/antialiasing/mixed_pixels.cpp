#include "core/shading/antialiasing/mixed_pixels.hpp"

#include <bit>

namespace scancast {
namespace {

/// For the two rows of points in a byte of a mask: their number, and the sums of their columns and of their rows, a
/// byte each.
constexpr std::array<uint32_t, 256> kMoments = [] {
  std::array<uint32_t, 256> moments{};
  for (uint32_t mask = 0; mask < 256; ++mask) {
    for (uint32_t bit = 0; bit < 8; ++bit) moments[mask] += (mask >> bit & 1) * (1 | bit % 4 << 8 | bit / 4 << 16);
  }
  return moments;
}();

}  // namespace

void MixedPixels::begin(Shader& shader, int left, int top, int width, int grid, bool byColumn) {
  byColumn_ = byColumn;
  shader_ = &shader;
  left_ = left;
  top_ = top;
  grid_ = grid;
  allPoints_ = ((1U << grid) - 1) * 0x1111 & ((1U << 4 * grid) - 1);
  step_ = shader.look().space.pixel / grid;
  entryCount_ = listCount_ = 0;
  rows_.assign(width, 0);
  colours_.resize(static_cast<size_t>(width) * kBandRows);
}

void MixedPixels::open(int column, int row) {
  if (entryCount_ >= kEnoughEntries) finish();
  const ViewSpace& space = shader_->look().space;
  firstPoint_ = vec2(space.x(left_ + column), space.y(top_ + row)) + step_ / 2;
  rows_[column] |= 1 << row;
  lists_[listCount_++] = {static_cast<uint32_t>(column * kBandRows + row), entryCount_};
}

void MixedPixels::add(SurfaceId surface, uint32_t coverage) {
  const uint32_t lower = kMoments[coverage >> 8], moments = kMoments[coverage & 255] + lower + ((lower & 255) << 17);
  const uint32_t points = moments & 255, minor = moments >> 8 & 255, major = moments >> 16;
  const float scale = step_ / points;
  Samples& samples = entries_[entryCount_ / kBatchSamples];
  const auto index = static_cast<int>(entryCount_ % kBatchSamples);
  samples.x[index] = firstPoint_.x + (byColumn_ ? major : minor) * scale;
  samples.y[index] = firstPoint_.y + (byColumn_ ? minor : major) * scale;
  samples.surface[index] = surface;
  coverages_[entryCount_++] = {static_cast<uint16_t>(coverage), static_cast<uint16_t>(points)};
}

uint32_t MixedPixels::addLayer(SurfaceId surface, uint32_t coverage) {
  const Look& look = shader_->look();
  const AlphaMode mode = look.scene.face(surface & ~kInShadow).instance->material->alphaMode;
  if (mode != AlphaMode::Mask) {
    add(surface, coverage);
    return mode == AlphaMode::Opaque && look.style != Style::XRay ? coverage : 0;
  }
  // A cut-out has edges that visibility knows nothing of.
  for (const uint32_t quarter : {0x0033, 0x00CC, 0x3300, 0xCC00}) {
    if (coverage & quarter) add(surface, coverage & quarter);
  }
  return 0;
}

void MixedPixels::finish() {
  for (uint32_t batch = 0; batch * kBatchSamples < entryCount_; ++batch) {
    entries_[batch].count = std::min<int>(kBatchSamples, entryCount_ - batch * kBatchSamples);
    entries_[batch].pad();
    shader_->shade(entries_[batch], kSmoothFootprint, shades_[batch]);
  }
  lists_[listCount_].firstEntry = entryCount_;
  for (uint32_t index = 0; index < listCount_; ++index) {
    colours_[lists_[index].pixel] = composite(lists_[index].firstEntry, lists_[index + 1].firstEntry);
  }
  entryCount_ = listCount_ = 0;
}

vec3 MixedPixels::composite(uint32_t first, uint32_t end) const {
  vec3 sum(0);
  // Until something is transparent or overlaps, a fragment counts by its points.
  uint32_t hidden = 0;
  for (; first < end && shade(first).w == 1 && !(coverages_[first].mask & hidden); ++first) {
    sum += vec3(shade(first)) * static_cast<float>(coverages_[first].points);
    hidden |= coverages_[first].mask;
  }
  if (first < end) {
    std::array<float, 16> through;
    for (int point = 0; point < 16; ++point) through[point] = static_cast<float>(~hidden >> point & 1);
    for (; first < end; ++first) {
      const vec4 colour = shade(first);
      float weight = 0;
      for (uint32_t points = coverages_[first].mask; points != 0; points &= points - 1) {
        float& share = through[std::countr_zero(points)];
        weight += share;
        share *= 1 - colour.w;
      }
      sum += vec3(colour) * weight;
    }
  }
  return sum * (1.0F / (grid_ * grid_));
}

void MixedPixels::overlay(const PixelBlock& block, Colours& colours) const {
  const vec3* resolved = &colours_[(block.left - left_) * kBandRows];
  for (int column = 0; column < block.width; ++column) {
    for (uint32_t mixed = rows(block.left)[column]; mixed != 0; mixed &= mixed - 1) {
      const int index = column * kBandRows + std::countr_zero(mixed);
      colours.set(index, resolved[index]);
    }
  }
}

}  // namespace scancast
