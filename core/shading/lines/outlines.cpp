#include "core/shading/lines/outlines.hpp"

#include <bit>
#include <cstring>

namespace scancast {
namespace {

constexpr float kCreaseCosine = 0.866F;

vec3 normalAt(const FaceRecord& face, const vec3& sample) {
  return {glm::dot(face.normal[0], sample), glm::dot(face.normal[1], sample), glm::dot(face.normal[2], sample)};
}

/// `first` shows at `sample`, and `second` at `sample + step`.
bool isLine(Shader& shader, SurfaceId first, SurfaceId second, const vec3& sample, const vec3& step) {
  if (first == kNoSurface || second == kNoSurface) return true;
  FaceTable& faces = shader.faces();
  faces.makeRoom();
  const FaceRecord &a = *faces.find(first), &b = *faces.find(second);
  faces.setUpNewFaces();
  const Instance &one = *a.finish->instance, &other = *b.finish->instance;
  if (a.features & b.features & kPoint) return false;
  if (a.object != b.object || one.material != other.material) return true;

  const vec3 normalA = normalAt(a, sample), normalB = normalAt(b, sample + step);
  if (glm::dot(normalA, normalB) < kCreaseCosine * glm::length(normalA) * glm::length(normalB)) return true;

  // The planes of faces that join cross near the samples.
  const vec3 middle = sample + step / 2.0F, difference = a.depth - b.depth;
  const float scale = shader.look().space.orthographic ? 1 : glm::dot(a.depth, middle);
  const float slack = 2 * glm::length(vec2(difference)) + 0.25F * std::abs(scale);
  return std::abs(glm::dot(difference, middle)) >
         slack * (step.x + step.y) + 1e-5F * std::abs(glm::dot(a.depth, middle));
}

}  // namespace

void Outlines::begin(int left, int width, int grid) {
  left_ = left;
  grid_ = grid;
  surfacesAbove_.clear();
  lines_.assign(static_cast<size_t>(width) * grid, 0);
  ink_.resize(width);
}

void Outlines::startBand(int top) {
  top_ = top;
  std::fill(ink_.begin(), ink_.end(), std::array<uint8_t, kBandRows>{});
}

uint32_t Outlines::findLines(Shader& shader, const Band& band, int column) const {
  const ViewSpace& space = shader.look().space;
  const SurfaceId *surfaces = band.columns[column].surface, *before = band.columns[std::max(column - 1, 0)].surface;
  SurfaceId above = surfacesAbove_.empty() ? surfaces[0] : surfacesAbove_[column];
  if (above == surfaces[0] && std::memcmp(surfaces, surfaces + 1, sizeof(SurfaceId) * (kBandRows - 1)) == 0 &&
      std::memcmp(surfaces, before, sizeof(SurfaceId) * kBandRows) == 0) {
    return 0;
  }
  const float step = space.pixel / grid_;
  uint32_t lines = 0;
  for (int lane = 0; lane < kBandRows; above = surfaces[lane++]) {
    const SurfaceId here = surfaces[lane];
    if (here == above && here == before[lane]) continue;
    const vec3 sample(space.x((band.left + column + 0.5F) / grid_), space.y((band.top + lane + 0.5F) / grid_), 1);
    const auto lineFrom = [&](SurfaceId neighbour, const vec3& offset) {
      return neighbour != here && isLine(shader, neighbour, here, sample - offset, offset);
    };
    if (lineFrom(above, {0, step, 0}) || lineFrom(before[lane], {step, 0, 0})) lines |= 1U << lane;
  }
  return lines;
}

void Outlines::add(Shader& shader, const Band& band) {
  for (int column = 0; column < band.width(); ++column) {
    lines_[column] = lines_[column] >> kBandRows | findLines(shader, band, column) << kBandRows;
  }
  surfacesAbove_.resize(band.width());
  for (int column = 0; column < band.width(); ++column)
    surfacesAbove_[column] = band.columns[column].surface[kBandRows - 1];
  const int firstLane = band.top - top_ * grid_;
  for (int column = 0; column < band.width() && firstLane >= 0; ++column) {
    uint32_t wide = 0, thick = 0;
    for (int back = 0; back < grid_ && back <= column; ++back) wide |= lines_[column - back];
    for (int down = 0; down < grid_; ++down) thick |= wide << down;
    for (thick >>= kBandRows; thick != 0; thick &= thick - 1) {
      ++ink_[column / grid_][(firstLane + std::countr_zero(thick)) / grid_];
    }
  }
}

void Outlines::draw(const Look& look, const PixelBlock& block, Colours& colours) const {
  for (int column = 0; column < block.width; ++column) {
    for (int row = 0; row < kBandRows; ++row) {
      const int inked = ink_[block.left - left_ + column][row], index = column * kBandRows + row;
      if (inked == 0) continue;
      const vec3 pen = look.style == Style::HiddenLine ? look.pen() : vec3(colours.at(index)) * 0.1F;
      colours.ink(index, glm::max(pen, 0.0F), static_cast<float>(inked) / (grid_ * grid_));
    }
  }
}

}  // namespace scancast
