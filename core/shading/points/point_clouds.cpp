#include "core/shading/points/point_clouds.hpp"

#include <cmath>
#include <utility>

#include "core/scene/prepare/crowd.hpp"
#include "core/shading/look.hpp"

namespace scancast {
namespace {

/// A colouring that the file cannot give falls back to the next that it can.
PointColor colouringOf(const Mesh& mesh, PointColor wanted) {
  if (wanted <= PointColor::Rgb && mesh.pointColors) return PointColor::Rgb;
  if (wanted <= PointColor::Intensity && mesh.pointIntensities) return PointColor::Intensity;
  return PointColor::Height;
}

/// The plane that is 0 at the bottom of the scene's focus and 1 at its top.
dvec4 heightPlane(const Scene& scene) {
  const Box focus = focusOf(scene);
  const dvec3& up = scene.environment().up;
  const double span = std::max(glm::dot(glm::abs(up), focus.size()), 1e-6 * focus.diagonal());
  return {up / span, 0.5 - glm::dot(up, focus.centre()) / span};
}

/// From deep blue through green and yellow to red, in linear light.
const std::array<vec3, 256>& heightColours() {
  static const std::array<vec3, 256> kColours = [] {
    constexpr std::array<uint32_t, 6> kStops{0x3A53B4, 0x2C9FD6, 0x45C489, 0xCFDC50, 0xF5A03C, 0xDB4637};
    std::array<vec3, 256> colours;
    for (size_t index = 0; index < colours.size(); ++index) {
      const size_t place = index * (kStops.size() - 1);
      colours[index] = glm::mix(linearColor(kStops[place / 256]), linearColor(kStops[place / 256 + 1]),
                                static_cast<float>(place % 256) / 256);
    }
    return colours;
  }();
  return kColours;
}

/// Where a sample's line of sight meets a ball, or comes closest to it.
vec3 normalOfBall(const vec3& centre, float radius, const vec2& sample, bool orthographic) {
  const vec3 ahead = orthographic ? vec3(0, 0, 1) : glm::normalize(vec3(sample, 1));
  const vec3 fromCentre = (orthographic ? vec3(sample, 0) : vec3(0)) - centre;
  const vec3 aside = (fromCentre - ahead * glm::dot(fromCentre, ahead)) * (1 / radius);
  const float square = glm::dot(aside, aside);
  return square < 0.9F ? aside - ahead * std::sqrt(1 - square) : aside * std::sqrt(0.9F / square) - ahead * 0.316F;
}

}  // namespace

PointClouds::PointClouds(const Scene& scene, const View& view, const ViewSpace& space) {
  for (const Layer& layer : scene.layers()) {
    const auto add = [&](uint32_t index) {
      const Instance& instance = layer.group->instances()[index];
      const dmat3 linear = space.rotation * dmat3(instance.toWorld) * (1 / space.unit);
      clouds_.push_back({.first = layer.surface(index, 0),
                         .end = layer.surface(index, static_cast<uint32_t>(instance.mesh->clusters.size())),
                         .mesh = instance.mesh.get(),
                         .object = instance.object,
                         .colouring = colouringOf(*instance.mesh, view.pointColor),
                         .toDepth = vec4(glm::transpose(linear)[2], space.point(instance.toWorld[3]).z),
                         .toHeight = heightPlane(scene) * instance.toWorld,
                         .forNormals = linear / (32767 * glm::length(linear[0])),
                         .toX = vec4(glm::transpose(linear)[0], space.point(instance.toWorld[3]).x),
                         .toY = vec4(glm::transpose(linear)[1], space.point(instance.toWorld[3]).y),
                         .ballRadius = static_cast<float>(isCrowdOfBalls(*instance.mesh)
                                                              ? instance.mesh->pointNodes[0].widest / (255 * space.unit)
                                                              : 0),
                         .orthographic = space.orthographic});
    };
    std::ranges::for_each(layer.group->clouds(), add);
    const std::optional<uint32_t> crowd = layer.group->crowd();
    if (crowd && std::ranges::count(layer.group->clouds(), *crowd) == 0) add(*crowd);
  }
  std::ranges::sort(clouds_, {}, &ViewedCloud::first);
}

bool PointClouds::mayHoldAny(const Samples& samples) const {
  if (clouds_.empty()) return false;
  const SurfaceId first = clouds_.front().first, count = clouds_.back().end - first;
  uint32_t hits = 0;
  for (int index = 0; index < samples.count; ++index) hits |= (samples.surface[index] & ~kInShadow) - first < count;
  return hits != 0;
}

const Samples* PointSamples::split(const PointClouds& clouds, const Samples& samples) {
  int scanCount = 0, crowdCount = 0;
  const ViewedCloud* cloud = clouds.all().data();
  for (int index = 0; index < samples.count; ++index) {
    const SurfaceId surface = samples.surface[index] & ~kInShadow;
    if (!cloud->holds(surface)) {
      const ViewedCloud* other = surface == kNoSurface ? nullptr : clouds.find(surface);
      rest_.surface[index] = samples.surface[index];
      if (!other) continue;
      cloud = other;
    }
    const bool crowd = cloud->isCrowd();
    rest_.surface[index] = crowd ? cloud->first : kNoSurface;
    (crowd ? crowdPoints_[crowdCount++] : scanPoints_[scanCount++]) = {cloud, cloud->vertexOf(surface), index};
  }
  scanCount_ = scanCount;
  if (scanCount == samples.count) return nullptr;
  rest_.count = samples.count;
  rest_.x = samples.x;
  rest_.y = samples.y;
  rest_.crowd = crowdCount > 0 ? &crowd_ : nullptr;
  if (crowdCount > 0) gatherCrowds(crowdCount);
  return &rest_;
}

void PointSamples::gatherCrowds(int count) {
  const std::array<float, 256>& light = linearLevels();
  std::fill_n(&crowd_.depth[0], rest_.count, 0.0F);
  for (const auto& [cloud, vertex, sample] : std::span(crowdPoints_.data(), count)) {
    const Mesh& mesh = *cloud->mesh;
    const auto& stored = mesh.normals[vertex];
    const vec4 position(mesh.position(vertex), 1);
    float depth = glm::dot(cloud->toDepth, position);
    vec3 normal;
    if (cloud->ballRadius > 0) {
      const float radius = cloud->ballRadius * static_cast<float>(std::max<int>(mesh.colors[vertex][3], 1));
      const vec3 centre(glm::dot(cloud->toX, position), glm::dot(cloud->toY, position), depth);
      normal = normalOfBall(centre, radius, {rest_.x[sample], rest_.y[sample]}, cloud->orthographic);
      depth += radius * normal.z;
    } else {
      normal = cloud->forNormals * vec3(stored[0], stored[1], stored[2]);
    }
    crowd_.depth[sample] = std::max(depth, 1e-9F);
    for (int axis = 0; axis < 3; ++axis) {
      crowd_.normal[axis][sample] = normal[axis];
      crowd_.albedo[axis][sample] = light[mesh.colors[vertex][axis]];
    }
  }
}

void PointSamples::colourScans(const Look& look, Colours& colours) const {
  const std::array<float, 256>& light = linearLevels();
  const std::array<vec3, 256>& byHeight = heightColours();
  const ViewedCloud* current = nullptr;
  vec3 scale(1), added(0);
  float alpha = 1;
  for (const auto& [cloud, vertex, sample] : std::span(scanPoints_.data(), scanCount_)) {
    if (std::exchange(current, cloud) != cloud) {
      const bool faint = look.style == Style::XRay || look.isGhost(cloud->object);
      const float tint = look.isSelected(cloud->object) ? kSelectionTint / 2 : 0;
      const bool blank = look.style == Style::HiddenLine;
      alpha = faint ? kGhostAlpha : 1;
      scale = vec3(blank ? 0 : look.scanGain * (1 - tint) * alpha);
      added = glm::mix(vec3(blank ? 0.8F : 0), kSelectionColour, tint) * alpha;
    }
    const Mesh& mesh = *cloud->mesh;
    vec3 colour;
    if (cloud->colouring == PointColor::Height) {
      const float height = glm::dot(cloud->toHeight, vec4(mesh.position(vertex), 1));
      colour = byHeight[static_cast<size_t>(std::max(0.0F, std::min(height * 256, 255.0F)))];
    } else {
      const auto [red, green, blue, intensity] = mesh.colors[vertex];
      // The weakest return is dark grey, so that its shape still shows.
      colour = cloud->colouring == PointColor::Rgb ? vec3(light[red], light[green], light[blue])
                                                   : vec3(0.03F + static_cast<float>(intensity) * (0.97F / 255));
    }
    colours.set(sample, colour * scale + added);
    colours.alpha[sample] = alpha;
  }
}

}  // namespace scancast
