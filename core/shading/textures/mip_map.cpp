#include "core/shading/textures/mip_map.hpp"

#include <array>
#include <bit>
#include <cmath>

#include "core/scene/material.hpp"

namespace scancast {
namespace {

/// Takes a channel to 12 bits in which it can be averaged, and back.
struct ChannelScale {
  std::array<uint16_t, 256> widen;
  std::array<uint8_t, 4096> narrow;

  explicit ChannelScale(Averaging averaging) {
    const bool light = averaging == Averaging::AsLight;
    for (int value = 0; value < 256; ++value) {
      widen[value] = std::lround(4095 * (light ? toLinear(value / 255.0F) : value / 255.0F));
    }
    for (int value = 0; value < 4096; ++value) {
      narrow[value] = std::lround(255 * (light ? toSrgb(value / 4095.0F) : value / 4095.0F));
    }
  }
  uint64_t spread(uint32_t texel) const {
    return widen[texel & 255] | uint64_t{widen[texel >> 8 & 255]} << 16 | uint64_t{widen[texel >> 16 & 255]} << 32 |
           uint64_t{texel >> 24} << 52;
  }
  uint32_t join(uint64_t wide) const {
    return narrow[wide & 4095] | narrow[wide >> 16 & 4095] << 8 | narrow[wide >> 32 & 4095] << 16 |
           static_cast<uint32_t>(((wide >> 48) + 8) >> 4) << 24;
  }
};

struct Level {
  int width, height, pitch;
};

/// The two texels about the centre of a smaller level's texel, and the share of the second in sixteenths.
struct Straddle {
  int first, second, share;

  Straddle(int64_t index, int64_t count, int64_t largerCount) {
    const int64_t position = ((2 * index + 1) * largerCount * 16 + count) / (2 * count) - 8;
    first = static_cast<int>(position / 16);
    second = std::min<int>(first + 1, largerCount - 1);
    share = static_cast<int>(position % 16);
  }
  uint64_t mix(uint64_t a, uint64_t b) const {
    return (a * (16 - share) + b * share + 0x0008000800080008) >> 4 & 0x0FFF0FFF0FFF0FFF;
  }
};

void halve(const uint32_t* texels, const Level& from, uint32_t* halved, const Level& to, Averaging averaging) {
  static const ChannelScale kAsStored(Averaging::AsStored), kAsLight(Averaging::AsLight);
  const ChannelScale& scale = averaging == Averaging::AsLight ? kAsLight : kAsStored;
  std::vector<Straddle> columns;
  columns.reserve(to.width);
  for (int x = 0; x < to.width; ++x) columns.emplace_back(x, to.width, from.width);
  for (int64_t y = 0; y < to.height; ++y) {
    const Straddle rows(y, to.height, from.height);
    const uint32_t *upper = texels + int64_t{rows.first} * from.pitch,
                   *lower = texels + int64_t{rows.second} * from.pitch;
    uint32_t* next = halved + y * to.pitch;
    for (const Straddle& column : columns) {
      const auto across = [&](const uint32_t* row) {
        return column.mix(scale.spread(row[column.first]), scale.spread(row[column.second]));
      };
      *next++ = scale.join(rows.mix(across(upper), across(lower)));
    }
  }
}

Image halvedImage(const Image& image, Averaging averaging) {
  Image smaller{std::max(1, image.width / 2), std::max(1, image.height / 2), image.hasAlpha};
  smaller.pixels.resize(static_cast<size_t>(smaller.width) * smaller.height);
  halve(image.pixels.data(), {image.width, image.height, image.width}, smaller.pixels.data(),
        {smaller.width, smaller.height, smaller.width}, averaging);
  return smaller;
}

void addBorder(uint32_t* texels, const Level& level) {
  for (int y = 0; y < level.height; ++y) texels[y * level.pitch + level.width] = texels[y * level.pitch];
  std::copy_n(texels, level.pitch, texels + level.height * level.pitch);
}

}  // namespace

MipMap::MipMap(const Image& image, Averaging averaging, size_t mostBytes) : hasAlpha_(image.hasAlpha) {
  const Image* fitting = &image;
  Image smaller;
  while (std::max(fitting->width, fitting->height) > kLargestSide ||
         (fitting->pixels.size() > 1 && fitting->pixels.size() * 16 / 3 > mostBytes)) {
    smaller = halvedImage(*fitting, averaging);
    fitting = &smaller;
  }
  fill(*fitting, averaging);
}

MipMap MipMap::broken() {
  MipMap white({1, 1, false, {0xFFFFFFFF}}, Averaging::AsStored, 0);
  white.broken_ = true;
  return white;
}

void MipMap::fill(const Image& image, Averaging averaging) {
  width_ = image.width;
  height_ = image.height;
  lastLevel_ = std::bit_width(static_cast<unsigned>(std::max(width_, height_))) - 1;
  texels_ = LargeArray<uint32_t>(lastStart() + width_ + 3, 0);
  const auto shape = [&](int level) { return Level{width(level), height(level), width(level) + 1}; };
  for (int y = 0; y < height_; ++y) std::copy_n(&image.pixels[y * width_], width_, texels_.data() + y * shape(0).pitch);
  for (int level = 0; level <= lastLevel_; ++level) {
    uint32_t* start = texels_.data() + levelStart(level);
    if (level > 0) halve(texels() + levelStart(level - 1), shape(level - 1), start, shape(level), averaging);
    addBorder(start, shape(level));
  }
}

}  // namespace scancast
