#include "core/import/museum/pictures.hpp"

#include <array>
#include <cmath>

namespace scancast::museum {
namespace {

constexpr float kWide = 1.5F;
constexpr std::array<uint32_t, 8> kBrights{0xD8452E, 0xF0B429, 0x1F5C99, 0xF4EAD5,
                                           0x2E8B74, 0x22252E, 0xE98A6B, 0x7FB5C9};

vec3 bright(float share) {
  return rgb(kBrights[static_cast<size_t>(share * 7.99F)]);
}

/// Ridges that fade into haze, mirrored in a lake.
vec3 mountains(vec2 place, uint32_t zenith, uint32_t haze, uint32_t rock, float sunX) {
  constexpr float kShore = 0.74F;
  const bool lake = place.y > kShore;
  if (lake) place = {place.x + 0.03F * noise(place, 3, 60) - 0.015F, kShore - 1.9F * (place.y - kShore)};
  const float toSun = glm::length((place - vec2(sunX, 0.3F)) * vec2(kWide, 1));
  vec3 color = glm::mix(rgb(zenith), rgb(haze), glm::smoothstep(0.0F, 0.45F, place.y));
  color = glm::mix(color, rgb(0xFFF6DC), std::max(inside(toSun - 0.06F), 0.6F / (1 + 60 * toSun * toSun)));
  for (int ridge = 0; ridge < 4; ++ridge) {
    const float top = 0.17F + 0.135F * ridge, height = 0.38F - 0.05F * ridge;
    if (place.y < top) break;
    const float crest = top + height * noise({0.5F * place.x + 0.37F * ridge + sunX, 0.23F * ridge}, 9, 9);
    const float mist = std::min(1.0F, 3 * (place.y - crest));
    color = glm::mix(color, glm::mix(rgb(haze), rgb(rock), 0.4F + 0.2F * ridge - 0.3F * mist), inside(crest - place.y));
  }
  return lake ? glm::mix(color, rgb(zenith), 0.25F) : color;
}

/// Colours by how soon z -> z^2 + c escapes.
vec3 escapeTime(vec2 z, vec2 c, uint32_t deep, uint32_t glow) {
  for (int step = 0; step < 70; ++step) {
    z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    if (glm::dot(z, z) < 256) continue;
    const float level = std::max(0.0F, step + 2 - std::log2(std::log2(glm::dot(z, z)))) / 22;
    return level < 1 ? glm::mix(rgb(deep), rgb(glow), level) : glm::mix(rgb(glow), vec3(1), (level - 1) / 2);
  }
  return rgb(deep) * 0.5F;
}

vec3 regatta(vec2 place) {
  const float cloud = glm::smoothstep(0.5F, 0.7F, noise(place, 3, 7));
  vec3 color = glm::mix(glm::mix(rgb(0x5C9BD1), rgb(0xE6EEF0), place.y / 0.6F), vec3(1), 0.8F * cloud);
  if (place.y > 0.6F) color = glm::mix(rgb(0x17507A), rgb(0x6FB6C4), noise(place, 6, 50));
  for (const vec3& boat : {vec3(0.83F, 0.64F, 0.15F), vec3(0.62F, 0.7F, 0.28F), vec3(0.28F, 0.82F, 0.6F)}) {
    const float x = (place.x - boat.x) * kWide / boat.z, y = (boat.y - place.y) / boat.z, blur = 0.002F / boat.z;
    const float mainsail = std::max({0.01F - x, 0.1F - y, x - 0.42F * (1 - y * y)});
    const float jib = std::max({x + 0.02F, 0.09F - y, -x - 0.4F * (0.85F - y)});
    color = glm::mix(color, rgb(0xFBF5E6), inside(mainsail, blur));
    color = glm::mix(color, rgb(0xD8452E), inside(jib, blur));
    color =
        glm::mix(color, rgb(0x3A2618), inside(std::max({y - 0.06F, -0.04F - y, std::abs(x) - 0.36F - 1.5F * y}), blur));
  }
  return color;
}

vec3 rings(vec2 place) {
  const vec2 spot = place * vec2(3, 2), cell = glm::floor(spot);
  const int seed = static_cast<int>(cell.x + 3 * cell.y);
  const float radius = glm::length(spot - cell - 0.5F) + 0.07F * noise(place, 6, 4) - 0.035F;
  vec3 color = rgb(kBrights[seed]);
  for (int ring = 1; ring < 5; ++ring)
    color = glm::mix(color, bright(chance(seed, ring)), inside(radius - 0.55F + 0.11F * ring, 0.006F));
  return color;
}

vec3 truchet(vec2 place) {
  const vec2 cell = glm::floor(7.0F * place);
  vec2 offset = 7.0F * place - cell;
  const bool flipped = chance(static_cast<int>(cell.x), static_cast<int>(cell.y)) < 0.5F;
  if (flipped) offset.x = 1 - offset.x;
  const float distance = std::min(glm::length(offset), glm::length(1.0F - offset)) - 0.5F;
  const bool dark = (distance < 0) ^ flipped ^ (static_cast<int>(cell.x + cell.y) % 2 == 0);
  return glm::mix(rgb(dark ? 0x173B5C : 0x3F9C9A), rgb(0xF4EAD5), inside(std::abs(distance) - 0.06F, 0.015F));
}

vec3 sunflower(vec2 place) {
  const vec2 offset = place - 0.5F;
  const float radius = glm::length(offset), angle = std::atan2(offset.y, offset.x), growth = std::log(radius + 0.01F);
  const float petal = radius - 0.27F - 0.2F * std::pow(std::abs(std::sin(10.5F * angle)), 0.7F);
  const float seeds = std::sin(21 * angle + 17 * growth) + std::sin(13 * angle - 22 * growth);
  vec3 color = glm::mix(rgb(0x1E4E79), rgb(0x4C93A8), noise(place, 5, 5));
  color = glm::mix(color, glm::mix(rgb(0xD9780F), rgb(0xFFD83D), 5 * (radius - 0.22F)), inside(petal, 0.008F));
  return glm::mix(color, glm::mix(rgb(0x2B170A), rgb(0x9A6420), inside(0.4F - seeds, 0.7F)), inside(radius - 0.23F));
}

vec3 colorFields(vec2 place) {
  const float fray = 0.04F * noise(place, 10, 10) - 0.02F;
  const auto field = [&](float centre, float half) {
    return inside(std::max(std::abs(place.x - 0.5F) - 0.4F, std::abs(place.y - centre) - half) + fray, 0.012F);
  };
  const vec3 upper = glm::mix(rgb(0xC2401F), rgb(0xF5B62E), field(0.31F, 0.24F));
  return glm::mix(upper, rgb(0x5A1A3A), field(0.77F, 0.16F)) * (1 + 4 * fray);
}

/// Two trains of waves that interfere.
vec3 ripples(vec2 place) {
  const auto wave = [&](vec2 source) { return std::sin(70 * glm::length((place - source) * vec2(kWide, 1))); };
  return glm::mix(rgb(0x14365E), rgb(0xF2E7CE), 0.5F + 0.25F * (wave({0.36F, 0.45F}) + wave({0.62F, 0.58F})));
}

vec3 sierpinskiCarpet(vec2 place) {
  for (const uint32_t hole : {0xF4EAD5, 0xF0B429, 0x7FB5C9, 0xE98A6B}) {
    if (glm::floor(3.0F * place) == vec2(1)) return rgb(hole);
    place = glm::fract(3.0F * place);
  }
  return rgb(0x1B2A47);
}

}  // namespace

Painting paintPicture(Picture picture) {
  const auto painting = [](const char* title, double aspect, int height, const Painter& painter) {
    return Painting{title, aspect, paintJpeg(static_cast<int>(height * aspect), height, painter)};
  };
  switch (picture) {
    case Picture::Dawn:
      return painting("Lake at dawn", kWide, 448,
                      [](vec2 at) { return mountains(at, 0x3D6A9E, 0xFBC08A, 0x1C2B4A, 0.62F); });
    case Picture::Dusk:
      return painting("Mist in the hills", kWide, 320,
                      [](vec2 at) { return mountains(at, 0x8FC1C4, 0xEFEBD0, 0x143D36, 0.25F); });
    case Picture::Julia:
      return painting("Julia set", kWide, 384, [](vec2 at) {
        return escapeTime((at - 0.5F) * vec2(3.3F, 2.2F), {-0.79F, 0.17F}, 0x0B1533, 0x2F9BC4);
      });
    case Picture::Mandelbrot:
      return painting("Mandelbrot set", 1, 384, [](vec2 at) {
        return escapeTime({0, 0}, {0.75F - 2.8F * at.y, 2.8F * at.x - 1.4F}, 0x2A0E2E, 0xF08A24);
      });
    case Picture::Regatta:
      return painting("Regatta", kWide, 320, regatta);
    case Picture::Rings:
      return painting("Six sets of rings", kWide, 256, rings);
    case Picture::Truchet:
      return painting("Truchet tiles", 1, 320, truchet);
    case Picture::Sunflower:
      return painting("Sunflower", 1, 320, sunflower);
    case Picture::Moon:
      return painting("Moonrise", kWide, 256,
                      [](vec2 at) { return mountains(at, 0x0A1030, 0x5A6FA8, 0x05081A, 0.45F); });
    case Picture::Ripples:
      return painting("Two stones in a pond", kWide, 192, ripples);
    case Picture::Carpet:
      return painting("Sierpinski carpet", 1, 324, sierpinskiCarpet);
    default:
      return painting("Yellow over plum", 0.75, 256, colorFields);
  }
}

}  // namespace scancast::museum
