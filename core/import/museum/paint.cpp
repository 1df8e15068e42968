#include "core/import/museum/paint.hpp"

#include <stb/stb_image_write.h>

#include <cmath>
#include <vector>

#include "core/import/materials.hpp"

namespace scancast::museum {
namespace {

template <class Color>
std::vector<uint8_t> rasterize(int width, int height, const std::function<Color(vec2)>& painter) {
  std::vector<uint8_t> bytes;
  bytes.reserve(size_t{4} * width * height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Color color = glm::clamp(painter((vec2(x, y) + 0.5F) / vec2(width, height)), 0.0F, 1.0F) * 255.0F;
      for (int channel = 0; channel < Color::length(); ++channel) bytes.push_back(static_cast<uint8_t>(color[channel]));
    }
  }
  return bytes;
}

void appendBytes(void* file, void* bytes, int size) {
  static_cast<std::string*>(file)->append(static_cast<const char*>(bytes), size);
}

/// The distance to the nearest whole number.
float toJoint(float coordinate) {
  return std::abs(coordinate - std::round(coordinate));
}

}  // namespace

std::shared_ptr<const Texture> paintJpeg(int width, int height, const Painter& painter) {
  std::string file;
  stbi_write_jpg_to_func(appendBytes, &file, width, height, 3, rasterize(width, height, painter).data(), 94);
  return importing::makeTexture("museum.jpg", std::move(file));
}

std::shared_ptr<const Texture> paintPng(int width, int height, const std::function<vec4(vec2)>& painter) {
  std::string file;
  stbi_write_png_to_func(appendBytes, &file, width, height, 4, rasterize(width, height, painter).data(), 0);
  return importing::makeTexture("museum.png", std::move(file));
}

vec3 rgb(uint32_t color) {
  return vec3(color >> 16, color >> 8 & 255, color & 255) / 255.0F;
}

float chance(int x, int y) {
  uint32_t bits = static_cast<uint32_t>(x) * 0x9E3779B1U + static_cast<uint32_t>(y) * 0x85EBCA77U + 0x1234567U;
  bits = (bits ^ bits >> 15) * 0x2C1B3C6DU;
  bits = (bits ^ bits >> 13) * 0x297A2D39U;
  return static_cast<float>(bits >> 8) / (1 << 24);
}

float noise(vec2 place, int cellsX, int cellsY) {
  place = glm::fract(place);
  float sum = 0;
  for (int octave = 1; octave <= 8; octave *= 2) {
    const int columns = cellsX * octave, rows = cellsY * octave;
    const vec2 spot = place * vec2(columns, rows);
    const int left = static_cast<int>(spot.x), top = static_cast<int>(spot.y);
    const int right = left + 1 < columns ? left + 1 : 0, bottom = top + 1 < rows ? top + 1 : 0;
    const vec2 share = spot - vec2(left, top), eased = share * share * (3.0F - 2.0F * share);
    const auto row = [&](int y) {
      return glm::mix(chance(left, y + 999 * octave), chance(right, y + 999 * octave), eased.x);
    };
    sum += glm::mix(row(top), row(bottom), eased.y) / static_cast<float>(octave);
  }
  return sum / 1.875F;
}

float inside(float distance, float width) {
  return glm::clamp(0.5F - distance / (2 * width), 0.0F, 1.0F);
}

vec3 marble(vec2 place) {
  const float cloud = noise(place, 4, 4), vein = toJoint(2 * place.x + place.y + 2.2F * cloud);
  return vec3(0.9F + 0.1F * cloud - 0.07F * inside(vein - 0.04F, 0.05F));
}

vec3 marblePaving(vec2 place) {
  // Two by two octagons, with dark squares between their corners.
  const vec2 stone = glm::floor(2.0F * place), joint(toJoint(2 * place.x), toJoint(2 * place.y));
  const float variety = chance(static_cast<int>(stone.x), static_cast<int>(stone.y));
  const vec3 light = glm::mix(rgb(0xCDBB9E), rgb(0xB9A383), variety);
  const vec3 grouted = glm::mix(light, rgb(0x857861), inside(std::min(joint.x, joint.y) - 0.004F, 0.003F));
  return glm::mix(grouted, rgb(0x3F4A50), inside(joint.x + joint.y - 0.15F, 0.004F)) * marble(place + 3 * variety);
}

vec3 parquet(vec2 place) {
  // Chevrons: four strips of slanted boards.
  const float strip = 4 * place.x, along = 12 * place.y + 3 * toJoint(strip / 2) * 2;
  const float variety = chance(static_cast<int>(strip), static_cast<int>(along) % 12);
  const float grain = noise({place.x + variety, along / 12}, 4, 48);
  const float gap = std::max(inside(toJoint(along) - 0.02F, 0.025F), inside(toJoint(strip) - 0.004F, 0.006F));
  return glm::mix(rgb(0xA9743F), rgb(0xCFA068), variety) * (0.85F + 0.3F * grain) * (1 - 0.35F * gap);
}

vec3 ashlar(vec2 place) {
  const float course = 4 * place.y, along = 2 * place.x + 0.5F * std::floor(course);
  const float variety = chance(static_cast<int>(along) % 2, static_cast<int>(course));
  const float joint = inside(std::min(toJoint(course), 2 * toJoint(along)) - 0.012F, 0.012F);
  return vec3(0.9F + 0.05F * variety + 0.06F * noise(place, 12, 12) - 0.13F * joint);
}

vec3 grass(vec2 place) {
  return glm::mix(rgb(0x4E7A35), rgb(0x86A84E), noise(place, 24, 24));
}

vec4 palmFrond(vec2 place) {
  const float out = 2 * std::abs(place.x - 0.5F), up = 1 - place.y, root = up - 0.16F * out;
  const float reach = root < 0.22F ? 0 : std::sqrt(std::max(0.0F, std::sin(3.3F * (root - 0.05F))));
  const float leaflet = out < reach ? inside(toJoint(26 * root) - 0.42F * std::sqrt(1 - out / reach), 0.06F) : 0;
  const vec3 green = glm::mix(rgb(0x2C6430), rgb(0x6FA83F), 0.6F * out + 0.4F * up);
  return {green, out < 0.04F && up < 0.97F ? 1 : leaflet};
}

vec4 leafyTwig(vec2 place) {
  // A leaf in each cell of a grid, thinning out towards the rim.
  const vec2 cell = glm::floor(7.0F * place), offset = 7.0F * place - cell - 0.5F;
  const float variety = chance(static_cast<int>(cell.x), static_cast<int>(cell.y) + 40);
  const vec2 axis(std::cos(20 * variety), std::sin(20 * variety));
  const float along = glm::dot(offset, axis), across = offset.x * axis.y - offset.y * axis.x;
  const bool leaf = std::abs(across) < 0.34F - 1.25F * along * along && glm::length(cell - 3.0F) < 3.3F;
  return {glm::mix(rgb(0x35682C), rgb(0x84B04A), variety) * (across > 0 ? 1 : 0.88F), leaf};
}

}  // namespace scancast::museum
