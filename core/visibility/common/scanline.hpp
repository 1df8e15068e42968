// One scanline of a band, and the rules by which all engines round to samples.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/visibility/band.hpp"

namespace scancast {

// Samples lie a hair right of and below their centres. Models and cameras with round numbers put vertices and edges
// exactly on centres, where rounding alone would decide whether two pieces of one face leave a crack.
constexpr double kSampleOffsetX = 0.5 + 1.3e-6, kSampleOffsetY = 0.5 + 0.7e-6;

inline double sampleX(int column) {
  return column + kSampleOffsetX;
}

inline double sampleY(int row) {
  return row + kSampleOffsetY;
}

/// The smallest integer that is not below `value`, held within what a picture can number.
inline int ceiling(double value) {
  const double held = std::min(std::max(-1e9, value), 1e9);
  const int whole = static_cast<int>(held);
  return whole + (whole < held);
}

/// The first column whose sample is at or right of `x`.
inline int firstColumn(double x) {
  return ceiling(x - kSampleOffsetX);
}

/// The first row whose samples are at or below `y`.
inline int firstRow(double y) {
  return ceiling(y - kSampleOffsetY);
}

/// Nearness across the screen, for a flat face.
struct NearnessPlane {
  double perX = 0, perY = 0, atOrigin = 0;

  double at(double x, double y) const { return perX * x + (perY * y + atOrigin); }
  double at(const dvec2& point) const { return at(point.x, point.y); }
};

/// One row of a band, addressed by the picture's columns.
class Scanline {
 public:
  Scanline(Band& band, int row, int coplanarSteps)
      : columns_(band.columns.data()),
        left_(band.left),
        right_(band.left + band.width()),
        row_(row),
        lane_(row - band.top),
        coplanarSteps_(coplanarSteps) {}

  int row() const { return row_; }
  double y() const { return sampleY(row_); }
  int left() const { return left_; }
  int right() const { return right_; }
  int coplanarSteps() const { return coplanarSteps_; }
  float nearness(int column) const { return columns_[column - left_].nearness[lane_]; }
  SurfaceId surface(int column) const { return columns_[column - left_].surface[lane_]; }

  void set(int column, float nearness, SurfaceId surface) {
    columns_[column - left_].nearness[lane_] = nearness;
    columns_[column - left_].surface[lane_] = surface;
  }
  /// Paints the columns from `first` up to but not including `end`, as far as they lie in the band.
  void fill(int first, int end, const NearnessPlane& plane, SurfaceId surface) {
    const double atRow = plane.at(kSampleOffsetX, y()), perColumn = plane.perX;
    for (int column = std::max(first, left_), last = std::min(end, right_); column < last; ++column) {
      set(column, stored(atRow + perColumn * column), surface);
    }
  }
  /// Like `fill`, but only where the face hides what is there.
  void fillWhereNearer(int first, int end, const NearnessPlane& plane, SurfaceId face) {
    const double atRow = plane.at(kSampleOffsetX, y()), perColumn = plane.perX;
    for (int column = std::max(first, left_), last = std::min(end, right_); column < last; ++column) {
      const float here = stored(atRow + perColumn * column);
      if (hides(here, face, nearness(column), surface(column), coplanarSteps_)) set(column, here, face);
    }
  }

  /// A nearness as bands hold it: above 0, which stands for no surface, even on a face that is seen almost edge-on.
  static float stored(double nearness) { return std::max(1e-30F, static_cast<float>(nearness)); }

 private:
  Column* columns_;
  int left_, right_, row_, lane_, coplanarSteps_;
};

}  // namespace scancast
