#include "core/import/formats/obj_colors.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

constexpr float kNoColor = -1;

}  // namespace

void ObjColors::readAfterPosition(LineReader& lines, size_t vertex) {
  std::array<float, 7> numbers{};
  size_t count = 0;
  while (count < numbers.size() && lines.hasWord()) numbers[count++] = static_cast<float>(lines.anyNumber());
  if (count < 3) return;  // A lone fourth number is a weight for free-form surfaces.
  const bool normalFirst = count >= 6 && std::abs(std::hypot(numbers[0], numbers[1], numbers[2]) - 1) < 0.01F;
  const size_t first = normalFirst ? 3 : 0;
  colors_.resize(vertex, vec4(kNoColor));
  colors_.emplace_back(numbers[first], numbers[first + 1], numbers[first + 2], count == 4 ? numbers[3] : kNoColor);
}

void ObjColors::readListed(LineReader& lines) {
  listed_.emplace_back(lines.point(), kNoColor);
}

/// Each comment has up to 64 vertices, as a mask and a colour in eight hexadecimal digits.
void ObjColors::readPolypaint() {
  constexpr std::string_view kMark = "#MRGB ";
  for (size_t place = text_.find(kMark); place != std::string_view::npos; place = text_.find(kMark, place)) {
    for (place += kMark.size(); place + 8 <= text_.size(); place += 8) {
      uint32_t bits = 0;
      const char* digits = &text_[place];
      if (std::from_chars(digits, digits + 8, bits, 16).ptr != digits + 8) break;
      colors_.emplace_back(vec3(bits >> 16 & 255, bits >> 8 & 255, bits & 255) / 255.0F, kNoColor);
    }
  }
}

/// Four numbers are a colour and its alpha, or a weight of 1 and a colour.
void ObjColors::dropWeights() {
  const bool weighted =
      std::ranges::all_of(colors_, [](const vec4& color) { return color.r == 1 && color.a != kNoColor; });
  if (!weighted || std::ranges::all_of(colors_, [](const vec4& color) { return color.a == 1; })) return;
  for (vec4& color : colors_) color = vec4(color.g, color.b, color.a, 1);
}

std::vector<vec4> ObjColors::finish(size_t vertexCount) {
  dropWeights();
  if (colors_.empty() && assigned_.empty()) colors_.swap(listed_);
  if (colors_.empty() && listed_.empty()) readPolypaint();
  if (colors_.empty() && listed_.empty()) return {};
  colors_.resize(vertexCount, vec4(kNoColor));
  for (const auto& [vertex, index] : assigned_) {
    if (vertex < vertexCount && index < listed_.size()) colors_[vertex] = listed_[index];
  }
  const bool inBytes = std::ranges::any_of(colors_, [](const vec4& color) {
    return std::max({color.r, color.g, color.b}) > 2;
  });
  for (vec4& color : colors_)
    color = color.r == kNoColor ? vec4(1) : vec4(linearFromSrgb(vec3(color) / (inBytes ? 255.0F : 1.0F)), 1);
  return std::move(colors_);
}

}  // namespace scancast::importing
