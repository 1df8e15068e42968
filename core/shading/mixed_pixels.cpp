#include "core/shading/mixed_pixels.hpp"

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

void MixedPixels::begin(Shader& shader, int left, int top, int width, int grid) {
  shader_ = &shader;
  left_ = left;
  top_ = top;
  grid_ = grid;
  allPoints_ = ((1U << grid) - 1) * 0x1111 & ((1U << 4 * grid) - 1);
  step_ = shader.look().space.pixel / grid;
  entries_.clear();
  lists_.clear();
  rows_.assign(width, 0);
  colours_.resize(static_cast<size_t>(width) * kBandRows);
}

void MixedPixels::open(int column, int row) {
  if (entries_.size() >= kBatch) finish();
  const ViewSpace& space = shader_->look().space;
  firstPoint_ = vec2(space.x(left_ + column), space.y(top_ + row)) + step_ / 2;
  rows_[column] |= 1 << row;
  lists_.push_back({static_cast<uint32_t>(column * kBandRows + row), static_cast<uint32_t>(entries_.size())});
}

void MixedPixels::add(SurfaceId surface, uint32_t coverage) {
  const uint32_t lower = kMoments[coverage >> 8], moments = kMoments[coverage & 255] + lower + ((lower & 255) << 17);
  const float scale = step_ / (moments & 255);
  entries_.push_back({firstPoint_.x + (moments >> 8 & 255) * scale, firstPoint_.y + (moments >> 16) * scale, surface,
                      static_cast<uint16_t>(coverage), static_cast<uint16_t>(moments & 255)});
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
  Samples samples;
  Colours colours;
  shades_.resize(entries_.size());
  for (size_t first = 0; first < entries_.size(); first += kTileSamples) {
    const int count = static_cast<int>(std::min<size_t>(kTileSamples, entries_.size() - first));
    for (samples.count = 0; samples.count < count; ++samples.count) {
      const Entry& entry = entries_[first + samples.count];
      samples.x[samples.count] = entry.x;
      samples.y[samples.count] = entry.y;
      samples.surface[samples.count] = entry.surface;
    }
    samples.pad();
    shader_->shade(samples, kSmoothFootprint, colours);
    for (int index = 0; index < count; ++index) shades_[first + index] = colours.at(index);
  }
  for (size_t index = 0; index < lists_.size(); ++index) {
    const size_t end = index + 1 < lists_.size() ? lists_[index + 1].firstEntry : entries_.size();
    colours_[lists_[index].pixel] = composite(lists_[index].firstEntry, end);
  }
  entries_.clear();
  lists_.clear();
}

vec3 MixedPixels::composite(size_t first, size_t end) const {
  vec3 sum(0);
  // Until something is transparent or overlaps, a fragment counts by its points.
  uint32_t hidden = 0;
  for (; first < end && shades_[first].w == 1 && !(entries_[first].coverage & hidden); ++first) {
    sum += vec3(shades_[first]) * static_cast<float>(entries_[first].points);
    hidden |= entries_[first].coverage;
  }
  if (first < end) {
    std::array<float, 16> through;
    for (int point = 0; point < 16; ++point) through[point] = static_cast<float>(~hidden >> point & 1);
    for (; first < end; ++first) {
      float weight = 0;
      for (uint32_t points = entries_[first].coverage; points != 0; points &= points - 1) {
        float& share = through[std::countr_zero(points)];
        weight += share;
        share *= 1 - shades_[first].w;
      }
      sum += vec3(shades_[first]) * weight;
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
