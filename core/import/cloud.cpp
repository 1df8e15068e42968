#include "core/import/cloud.hpp"

#include <algorithm>
#include <cmath>

#include "core/scene/point_data.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kHeldPoints = 1 << 19;

uint8_t nearestByte(float value) {
  return value > 0 ? static_cast<uint8_t>(std::min(value + 0.5F, 255.0F)) : 0;
}

}  // namespace

CloudBuilder::CloudBuilder(Context& context, float fullColor)
    : context_(context), points_(std::make_shared<PointData>(false, false)), fullColor_(fullColor) {}

void CloudBuilder::add(const dvec3& position, const vec3& color, float intensity) {
  if (!(std::abs(position.x) + std::abs(position.y) + std::abs(position.z) <= kMaxCoordinate)) {
    ++notFinite_;
    return;
  }
  if (ranged_) return store({position, color, intensity});
  held_.push_back({position, color, std::isfinite(intensity) ? intensity : 0});
  if (held_.size() == kHeldPoints) chooseRanges();
}

void CloudBuilder::chooseRanges() {
  ranged_ = true;
  if (held_.empty()) return;
  float brightest = 0;
  std::vector<float> intensities;
  for (const Point& point : held_) {
    brightest = std::max({brightest, point.color.r, point.color.g, point.color.b});
    intensities.push_back(point.intensity);
  }
  if (fullColor_ == 0) fullColor_ = brightest > 255 || brightest == 0 ? 65535 : brightest > 1 ? 255 : 1;
  // A few reflectors are far brighter than all else, so a hundredth at each end is clipped.
  const auto ranked = [&](size_t rank) {
    std::ranges::nth_element(intensities, intensities.begin() + static_cast<ptrdiff_t>(rank));
    return intensities[rank];
  };
  lowIntensity_ = ranked(held_.size() / 100);
  const float high = ranked(held_.size() - 1 - held_.size() / 100);
  intensityScale_ = high > lowIntensity_ ? 255 / (high - lowIntensity_) : 0;
  for (const Point& point : std::exchange(held_, {})) store(point);
}

void CloudBuilder::store(const Point& point) {
  const vec3 color = point.color * (255 / fullColor_);
  const std::array bytes{nearestByte(color.r), nearestByte(color.g), nearestByte(color.b),
                         nearestByte((point.intensity - lowIntensity_) * intensityScale_)};
  if (points_->size() == 0) first_ = bytes;
  points_->hasColors |= bytes[0] != first_[0] || bytes[1] != first_[1] || bytes[2] != first_[2];
  points_->hasIntensities |= bytes[3] != first_[3];
  points_->add(point.position, bytes);
}

MeshData CloudBuilder::finish() {
  if (!ranged_) chooseRanges();
  // One grey throughout is what programs write when they have no colours.
  points_->hasColors |= first_[0] != first_[1] || first_[1] != first_[2];
  if (notFinite_ > 0)
    context_.warn(fmt::format("{} of its points are not finite numbers, and are left out", notFinite_));
  MeshData mesh;
  if (points_->size() > 0) mesh.points = std::move(points_);
  return mesh;
}

}  // namespace scancast::importing
