// Coarse depth for clients that reproject, in the format that docs/reprojection.md describes.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/geometry/camera.hpp"

struct z_stream_s;

namespace scancast {

/// The pixels from one depth sample to the next, in a picture of this size.
int depthStep(int width, int height);
/// The samples whose cells begin in a rectangle of pixels.
Rect depthSamplesIn(const Rect& pixels, int step);

/// Encodes the depth of one strip at a time. It can be used again and again, and keeps its storage.
class DepthWriter {
 public:
  DepthWriter();

  /// `nearness` has rows of `columns` samples, as `camera` defines it, with 0 for nothing.
  std::vector<uint8_t> encode(std::span<const float> nearness, int columns, const Camera& camera, bool compressed);

 private:
  std::shared_ptr<z_stream_s> deflater_;
  std::vector<int> codes_;
  std::vector<uint8_t> residuals_;
};

}  // namespace scancast
