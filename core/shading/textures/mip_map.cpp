#include "core/shading/textures/mip_map.hpp"

#include <array>
#include <bit>
#include <cmath>

#include "core/error.hpp"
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

/// For a size between half the picture's and all of it.
Image shrunk(Image image, const MipLayout& size, Averaging averaging) {
  if (image.width == size.width && image.height == size.height) return image;
  if (image.width < size.width || image.height < size.height) throw Error("bad_image", "the picture's size is unclear");
  static const ChannelScale kAsStored(Averaging::AsStored), kAsLight(Averaging::AsLight);
  const ChannelScale& scale = averaging == Averaging::AsLight ? kAsLight : kAsStored;
  Image smaller{size.width, size.height, image.hasAlpha, std::vector<uint32_t>(int64_t{size.width} * size.height)};
  std::vector<Straddle> columns;
  columns.reserve(size.width);
  for (int x = 0; x < size.width; ++x) columns.emplace_back(x, size.width, image.width);
  uint32_t* next = smaller.pixels.data();
  for (int y = 0; y < size.height; ++y) {
    const Straddle rows(y, size.height, image.height);
    for (const Straddle& column : columns) {
      const auto across = [&](int64_t row) {
        const uint32_t* texels = &image.pixels[row * image.width];
        return column.mix(scale.spread(texels[column.first]), scale.spread(texels[column.second]));
      };
      *next++ = scale.join(rows.mix(across(rows.first), across(rows.second)));
    }
  }
  return smaller;
}

}  // namespace

MipMap::MipMap(const MipLayout& whole, int firstLevel, bool hasAlpha)
    : whole_(whole), firstLevel_(firstLevel), hasAlpha_(hasAlpha), texels_(layout().texelCount(), 0xFFFFFFFF) {}

MipMap MipMap::decode(std::span<const uint8_t> file, Averaging averaging, int firstLevel, const MipMap* known) {
  const ImageHeader header = readImageHeader(file);
  const MipLayout whole{header.width, header.height};
  // Up to this level each comes straight from the decoder, and after it from the level before.
  const int lastDecoded = std::min(header.mostHalvings, whole.levelWithin(kSmallLevelSide));
  const int firstKnown = known ? known->firstLevel() : whole.lastLevel() + 1;
  MipMap map(whole, firstLevel);
  Image image;
  for (int level = std::min(firstLevel, lastDecoded); level < firstKnown; ++level) {
    if (level <= lastDecoded) image = decodeImage(file, level);
    image = shrunk(std::move(image), whole.from(level), averaging);
    if (level >= firstLevel) map.setLevel(level, image.pixels.data(), image.width);
  }
  map.hasAlpha_ = image.hasAlpha;
  if (known) map.copyLevels(firstKnown, *known);
  return map;
}

MipMap MipMap::broken() {
  MipMap white({}, 0);
  white.broken_ = true;
  return white;
}

MipMap MipMap::from(int firstLevel) const {
  MipMap map(whole_, firstLevel, hasAlpha_);
  map.copyLevels(firstLevel, *this);
  return map;
}

void MipMap::setLevel(int level, const uint32_t* rows, size_t pitch) {
  const auto [width, height] = whole_.from(level);
  uint32_t* next = texels_.data() + layout().levelStart(level - firstLevel_);
  for (int y = 0; y < height + MipLayout::kBorder; ++y) {
    const uint32_t* row = rows + y % height * pitch;
    next = std::copy_n(row, width, next);
    for (int x = 0; x < MipLayout::kBorder; ++x) *next++ = row[x % width];
  }
}

void MipMap::copyLevels(int first, const MipMap& source) {
  for (int level = first; level <= whole_.lastLevel(); ++level) {
    setLevel(level, source.texels(level), whole_.from(level).width + MipLayout::kBorder);
  }
}

}  // namespace scancast
