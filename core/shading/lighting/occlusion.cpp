#include "core/shading/lighting/occlusion.hpp"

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
  return (coarseReach(height) + OcclusionRow::kBlurReach + 2) * view.height / height + 1;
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
  raw_.assign(static_cast<size_t>(kRawRows) * (width_ + 2 * kMargin), 1);
  points_.resize(static_cast<size_t>(OcclusionMap::kRows) * width_);
  firstPointRow_ = height_;
}

float* AmbientOcclusion::depthRow(int row) {
  return &depths_[(row < 0 || row >= height_ ? kDepthRows : row % kDepthRows) * (width_ + 2 * kMargin) + kMargin];
}

float* AmbientOcclusion::rawRow(int row) {
  return &raw_[std::clamp(row, 0, height_ - 1) % kRawRows * (width_ + 2 * kMargin) + kMargin];
}

OcclusionRow AmbientOcclusion::rowAt(int row, const float** depths) {
  for (int offset = -reach_; offset <= reach_; ++offset) depths[reach_ + offset] = depthRow(row + offset);
  const vec2 first = vec2(0.5F - width_ / 2.0F, row + 0.5F - height_ / 2.0F) * step_;
  return {depths + reach_, width_, reach_, row % OcclusionRow::kPatterns, first, step_, sweep_->camera.orthographic()};
}

void AmbientOcclusion::restartAt(int row) {
  nextPointRow_ = row;
  nextRawRow_ = std::max(0, row - OcclusionRow::kBlurReach);
  nextDepthRow_ = std::max(0, nextRawRow_ - reach_) / kBandRows * kBandRows;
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
  const auto rowNear = [&](float y, int slack) {
    return std::clamp(static_cast<int>(std::floor(y / step_ + height_ / 2.0F - 0.5F)) + slack, 0, height_ - 1);
  };
  const int first = rowNear(top, -1), last = rowNear(bottom, 2);
  if (first < firstPointRow_ || first - reach_ > nextDepthRow_) restartAt(first);
  firstPointRow_ = first;
  constexpr int kBlur = OcclusionRow::kBlurReach;
  std::array<const float*, kDepthRows> depths;
  std::array<const float*, 2 * kBlur + 1> raw;
  nextRawRow_ = std::max(nextRawRow_, first - kBlur);
  for (nextPointRow_ = std::max(nextPointRow_, first); nextPointRow_ <= last; ++nextPointRow_) {
    for (; nextRawRow_ <= std::min(nextPointRow_ + kBlur, height_ - 1); ++nextRawRow_) {
      while (nextDepthRow_ <= std::min(nextRawRow_ + reach_, height_ - 1)) drawBand();
      occludeRow(rowAt(nextRawRow_, depths.data()), rawRow(nextRawRow_));
    }
    for (int offset = -kBlur; offset <= kBlur; ++offset) raw[kBlur + offset] = rawRow(nextPointRow_ + offset);
    blurRow(rowAt(nextPointRow_, depths.data()), &raw[kBlur], &points_[nextPointRow_ % OcclusionMap::kRows * width_]);
  }
  return {points_.data(), width_, height_, step_};
}

}  // namespace scancast
