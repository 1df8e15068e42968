// The points of a scan as an importer streams them in: 16 bytes each, on disk if they are many.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/box.hpp"
#include "core/scene/scratch.hpp"

namespace scancast {

class PointData {
 public:
  struct Record {
    vec3 offset;                   ///< From `origin()`.
    std::array<uint8_t, 4> color;  ///< sRGB, and the intensity from 0 to 255.
  };
  /// With their coarser levels, so many fill the surface ids.
  static constexpr size_t kMostPoints = 1'800'000'000;

  PointData(bool colors, bool intensities) : hasColors(colors), hasIntensities(intensities) {}

  /// Skips a point that is not finite. Throws `Error` beyond `kMostPoints`, or if the disk is full.
  void add(const dvec3& position, const std::array<uint8_t, 4>& color = {255, 255, 255, 255});
  size_t size() const { return count_; }
  /// In the order added, until the model is prepared. Valid until the next `add`.
  std::span<Record> records() const { return {reinterpret_cast<Record*>(storage_.bytes().data()), count_}; }
  /// Lies among the first points, so that floats keep map coordinates exact. It may change with `add`.
  const dvec3& origin() const { return origin_; }
  const Box& bounds() const { return bounds_; }

  bool hasColors, hasIntensities;

 private:
  void chooseOrigin();

  Scratch storage_;
  size_t count_ = 0;
  std::vector<dvec3> first_;
  dvec3 origin_{0};
  Box bounds_;
};

}  // namespace scancast
