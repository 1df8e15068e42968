#include "core/shading/shadows/light_buffer.hpp"

#include <tuple>

#include "core/scene/budget_cache.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "core/shading/blocks.hpp"
#include "core/shading/lighting/light_estimate.hpp"
#include "core/visibility/sbuffer/sbuffer.hpp"

namespace scancast {
namespace {

constexpr int kCoarseTexels = 2048, kBorderTexels = 4;
constexpr double kFocusMargin = 1.08;
constexpr uint16_t kNoOccluder = 65535;

using LightBuffers = BudgetCache<LightBufferKey, LightBuffer>;

LightBuffers& lightBuffersOf(const Scene& scene) {
  return scene.derived().get<LightBuffers>([] { return LightBuffers(); });
}

bool isCutOut(const Instance& instance) {
  return instance.material->alphaMode == AlphaMode::Mask;
}

/// Moves the solid parts of cut-outs from the band's fragment lists to its opaque columns.
void addCutOuts(Shader& shader, Band& band) {
  Samples samples;
  Colours colours;
  for (int column = 0; column < band.width(); ++column) {
    for (uint32_t index = band.firstFragments[column]; index != 0; index = band.fragments[index].next) {
      const Fragments& level = band.fragments[index];
      float* nearness = band.columns[column].nearness;
      bool any = false;
      for (int lane = 0; lane < kBandRows; ++lane) {
        const SurfaceId surface = level.surface[lane];
        const bool matters = surface != kNoSurface && level.nearness[lane] > nearness[lane] &&
                             isCutOut(*shader.look().scene.face(surface).instance);
        samples.surface[lane] = matters ? surface : kNoSurface;
        any |= matters;
      }
      if (!any) continue;
      placeSamples(shader.look().space, {column, band.top, 1}, samples);
      shader.shade(samples, 1, colours);
      for (int lane = 0; lane < kBandRows; ++lane) {
        if (samples.surface[lane] != kNoSurface && colours.alpha[lane] > 0) nearness[lane] = level.nearness[lane];
      }
    }
  }
  shader.releaseTextures(false);
}

}  // namespace

bool hasCutOuts(const Scene& scene) {
  return std::ranges::any_of(
      scene.layers(), [](const Layer& layer) { return std::ranges::any_of(layer.group->instances(), isCutOut); });
}

bool LightBufferKey::operator<(const LightBufferKey& other) const {
  const auto numbers = [](const LightBufferKey& key) {
    const dvec4 plane = key.section.value_or(dvec4(0)), region = key.region.value_or(dvec4(0));
    return std::tuple(key.fine, key.sun.x, key.sun.y, key.sun.z, plane.x, plane.y, plane.z, plane.w, region.x, region.y,
                      region.z, region.w, key.hidden ? key.hidden->hash() : 0);
  };
  return numbers(*this) < numbers(other);
}

LightBuffer::LightBuffer(const std::shared_ptr<const Scene>& scene, const LightBufferKey& key)
    : sunSpace_(key.sun, key.region ? dvec3(*key.region) : focusOf(*scene).centre()),
      size_(key.fine ? 2 * kCoarseTexels : kCoarseTexels) {
  const Box focus = focusOf(*scene);
  for (int corner = 0; corner < 8; ++corner) halfSize_ = glm::max(halfSize_, sunSpace_.point(focus.corner(corner)));
  const double across = kFocusMargin * std::max({halfSize_.x, halfSize_.y, focus.diagonal() / 100});
  halfSize_ = {across, across, focus.diagonal()};
  if (key.region) halfSize_ = dvec3(1, 1, 2) * key.region->w;
  const size_t pitch = size_ + 2 * kBorderTexels;
  depths_ = LargeArray<uint16_t>(pitch * pitch, kNoOccluder);
  draw(key.hidden ? std::make_shared<const Scene>(scene->masked(key.hidden)) : scene, key.section);
  findDeepest();
}

int LightBuffer::squares() const {
  return ((size_ + 2 * kBorderTexels) >> SunMap::kSquareBits) + 1;
}

void LightBuffer::findDeepest() {
  constexpr int kSquare = 1 << SunMap::kSquareBits;
  const int pitch = size_ + 2 * kBorderTexels;
  // The last squares of each row and column lie in the border, or would take in no more than it does.
  deepest_.assign(static_cast<size_t>(squares()) * squares() + kSquare, kNoOccluder);
  for (int top = 0; top < size_; top += kSquare) {
    for (int left = 0; left < size_; left += kSquare) {
      std::array<uint16_t, kSquare> most{};
      for (int row = top; row < top + kSquare; ++row) {
        const uint16_t* texels = depths_.data() + static_cast<size_t>(row) * pitch + left;
        for (int index = 0; index < kSquare; ++index) most[index] = std::max(most[index], texels[index]);
      }
      deepest_[top / kSquare * squares() + left / kSquare] = *std::ranges::max_element(most);
    }
  }
}

void LightBuffer::draw(const std::shared_ptr<const Scene>& scene, const std::optional<dvec4>& section) {
  // Whatever stands between the sun and the focus casts its shadow there.
  const double distance =
      glm::distance(sunSpace_.origin, scene->bounds().empty() ? sunSpace_.origin : scene->bounds().centre()) +
      scene->bounds().diagonal() + halfSize_.z;
  View view{.pose = {sunSpace_.toWorld({0, 0, -distance}), sunSpace_.origin, -sunSpace_.down, 60, 2 * halfSize_.y},
            .style = Style::Unlit,
            .background = 0};
  const Sweep sweep{.scene = scene,
                    .camera = Camera(view.pose, size_, size_, scene->bounds()),
                    .section = section,
                    .transparency = hasCutOuts(*scene) ? Transparency::ByMaterial : Transparency::Skip,
                    .backFaces = true};
  const Look look(*scene, view, sweep.camera);
  const auto shader = std::make_unique<Shader>();
  shader->begin(look);
  const auto level = [&](double nearness) {
    return ((sweep.camera.depth(nearness) - distance) / halfSize_.z + 1) * kNoOccluder / 2;
  };
  const auto nearest = static_cast<float>(level(1) + 0.5), slope = static_cast<float>(level(0) - level(1));

  SBuffer engine;
  Band band;
  engine.begin(sweep, {0, 0, size_, size_});
  const size_t pitch = size_ + 2 * kBorderTexels;
  for (int top = 0; top < size_; top += kBandRows) {
    band.reset(0, top, size_);
    engine.draw(band);
    if (band.hasFragments()) addCutOuts(*shader, band);
    // A column of the band is a piece of a row here.
    uint16_t* texels = depths_.data() + kBorderTexels * pitch + kBorderTexels + top;
    for (const Column& column : band.columns) {
      std::array<float, kBandRows> depths;  // Where there is no face, they are beyond the range.
      for (int lane = 0; lane < kBandRows; ++lane) {
        depths[lane] = std::min(std::max(nearest + (1 - column.nearness[lane]) * slope, 0.0F), float{kNoOccluder});
      }
      for (int lane = 0; lane < kBandRows; ++lane) texels[lane] = static_cast<uint16_t>(depths[lane]);
      texels += pitch;
    }
  }
}

SunMap LightBuffer::seenFrom(const ViewSpace& space) const {
  const auto row = [&](const dvec3& axis, double scale, double middle) {
    return vec4(space.rotation * axis * (space.unit * scale),
                glm::dot(space.eye - sunSpace_.origin, axis) * scale + middle);
  };
  const double scale = size_ / (2 * halfSize_.x), middle = size_ / 2.0 + kBorderTexels - 0.5;
  return {depths_.data(),
          size_ + 2 * kBorderTexels,
          deepest_.data(),
          squares(),
          {row(sunSpace_.down, scale, middle), row(sunSpace_.right, scale, middle),
           row(sunSpace_.forward, kNoOccluder / (2 * halfSize_.z), kNoOccluder / 2.0)},
          static_cast<float>(1 / (scale * space.unit))};
}

double LightBuffer::blur(const Scene& scene) {
  return 4 * kFocusMargin * focusOf(scene).diagonal() / kCoarseTexels;
}

std::vector<LightBufferKey> lightBuffersFor(const Scene& scene, const LightBufferKey& whole, const Pose& viewer) {
  // Each is this many times smaller than the last. The smallest reaches as many times the viewer's height.
  constexpr double kStep = 4, kHeights = 3.5;
  constexpr int kMostSteps = 5;
  const Box focus = focusOf(scene);
  const dvec3 up = glm::normalize(scene.environment().up), centre = viewer.ortho > 0 ? viewer.target : viewer.eye;
  const double largest = focus.diagonal() / (2 * kStep);
  // In a model of a building's size one buffer is sharp enough, even for a viewer who stands over a desk.
  double reach = std::max(viewer.ortho * 1.5, 20 * lightEstimateOf(scene).metre);
  if (reach <= largest && viewer.ortho == 0) {
    const auto floor = castRay(scene, {.ray = {centre, -up}, .section = whole.section, .backFaces = true});
    const double aboveFocus = glm::dot(centre - focus.centre(), up) + glm::dot(focus.size(), glm::abs(up)) / 2;
    reach = std::max(reach, kHeights * (floor ? floor->distance : std::abs(aboveFocus)));
  }
  std::vector<LightBufferKey> keys{whole};
  for (int step = kMostSteps - 1; step >= 0 && keys.size() <= Surroundings::kMostNearMaps; --step) {
    const double radius = largest / std::pow(kStep, step), grid = radius / 2;
    if (radius < reach) continue;
    keys.push_back(whole);
    keys.back().fine = false;
    keys.back().region = dvec4(glm::round(centre / grid) * grid, radius);
  }
  return keys;
}

std::shared_ptr<const LightBuffer> findLightBuffer(const Scene& scene, const LightBufferKey& key) {
  return lightBuffersOf(scene).find(key);
}

std::shared_ptr<const LightBuffer> obtainLightBuffer(const std::shared_ptr<const Scene>& scene,
                                                     const LightBufferKey& key) {
  return lightBuffersOf(*scene).get(key, [&] { return LightBuffer(scene, key); });
}

size_t lightBufferMemory(const Scene& scene) {
  size_t bytes = 0;
  for (const auto& [key, buffer] : lightBuffersOf(scene).entries()) bytes += buffer->bytes();
  return bytes;
}

}  // namespace scancast
