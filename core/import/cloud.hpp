// Streams points into a cloud, and brings their colours and intensities to eight bits.
#pragma once

#include "core/import/context.hpp"

namespace scancast::importing {

/// Files seldom say what range their colours and intensities have, so the first points are held back to find out.
class CloudBuilder {
 public:
  /// `fullColor` is the value of a full channel, or 0 if it may be 1, 255 or 65,535.
  explicit CloudBuilder(Context& context, float fullColor = 0);

  /// `color` is sRGB. Give 0 for what the file lacks. A point that is not finite is left out, with a warning.
  void add(const dvec3& position, const vec3& color = vec3(0), float intensity = 0);
  /// The cloud, as `Context::addMesh` takes it.
  MeshData finish();

 private:
  struct Point {
    dvec3 position;
    vec3 color;
    float intensity;
  };

  void chooseRanges();
  void store(const Point& point);

  Context& context_;
  std::shared_ptr<PointData> points_;
  std::vector<Point> held_;
  bool ranged_ = false;
  float fullColor_, lowIntensity_ = 0, intensityScale_ = 1;
  std::array<uint8_t, 4> first_{};
  uint64_t notFinite_ = 0;
};

}  // namespace scancast::importing
