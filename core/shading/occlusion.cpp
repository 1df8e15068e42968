#include "core/shading/occlusion.hpp"

#include <cmath>

namespace scancast {
namespace {

int coarseHeight(const View& view) {
  const int64_t fitting = int64_t{AmbientOcclusion::kMostColumns} * view.height / view.width;
  return static_cast<int>(std::clamp<int64_t>(fitting, 1, std::min(view.height, AmbientOcclusion::kMostRows)));
}

int coarseReach(int height) {
  return std::max(2, height / AmbientOcclusion::kReachesInHeight);
}

}  // namespace

Camera AmbientOcclusion::coarseCamera(const View& view, const Box& bounds) {
  const int height = coarseHeight(view);
  return {view.pose, static_cast<int>((int64_t{view.width} * height + view.height - 1) / view.height), height, bounds};
}

int AmbientOcclusion::reachInPixels(const View& view) {
  const int height = coarseHeight(view);
  return (coarseReach(height) + 2) * view.height / height + 1;
}

void AmbientOcclusion::begin(const Sweep& sweep) {
  sweep_ = &sweep;
  const ViewSpace space(sweep.camera, focusOf(*sweep.scene));
  width_ = sweep.camera.width();
  height_ = sweep.camera.height();
  reach_ = coarseReach(height_);
  step_ = space.pixel;
  unit_ = space.unit;
  depths_.assign(static_cast<size_t>(kDepthRows + 1) * (width_ + 2 * kMargin), OcclusionRow::kFar);
  points_.resize(static_cast<size_t>(OcclusionMap::kRows) * width_);
  firstPointRow_ = height_;
}

float* AmbientOcclusion::depthRow(int row) {
  return &depths_[(row < 0 || row >= height_ ? kDepthRows : row % kDepthRows) * (width_ + 2 * kMargin) + kMargin];
}

void AmbientOcclusion::restartAt(int row) {
  nextPointRow_ = row;
  nextDepthRow_ = std::max(0, row - reach_) / kBandRows * kBandRows;
  engine_.begin(*sweep_, {0, nextDepthRow_, width_, height_});
}

void AmbientOcclusion::drawBand() {
  band_.reset(0, nextDepthRow_, width_);
  engine_.draw(band_);
  for (int lane = 0; lane < kBandRows && nextDepthRow_ < height_; ++lane) {
    float* depths = depthRow(nextDepthRow_++);
    for (const Column& column : band_.columns) {
      const float nearness = column.nearness[lane];
      *depths++ = nearness > 0 ? static_cast<float>(sweep_->camera.depth(nearness) / unit_) : OcclusionRow::kFar;
    }
  }
}

OcclusionMap AmbientOcclusion::cover(float top, float bottom) {
  const auto rowAt = [&](float y, int slack) {
    return std::clamp(static_cast<int>(std::floor(y / step_ + height_ / 2.0F - 0.5F)) + slack, 0, height_ - 1);
  };
  const int first = rowAt(top, -1), last = rowAt(bottom, 2);
  if (first < firstPointRow_ || first - reach_ > nextDepthRow_) restartAt(first);
  firstPointRow_ = first;
  std::array<const float*, kDepthRows> rows;
  for (nextPointRow_ = std::max(nextPointRow_, first); nextPointRow_ <= last; ++nextPointRow_) {
    const int row = nextPointRow_;
    while (nextDepthRow_ <= std::min(row + reach_, height_ - 1)) drawBand();
    for (int offset = -reach_; offset <= reach_; ++offset) rows[reach_ + offset] = depthRow(row + offset);
    const vec2 corner = vec2(0.5F - width_ / 2.0F, row + 0.5F - height_ / 2.0F) * step_;
    occludeRow({&rows[reach_], reach_, corner, step_, sweep_->camera.orthographic()},
               std::span(points_).subspan(static_cast<size_t>(row % OcclusionMap::kRows) * width_, width_));
  }
  return {points_.data(), width_, height_, step_};
}

}  // namespace scancast
