// The interfaces through which a picture leaves the renderer, a few rows at a time, so that it is never whole.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace scancast {

/// Finished rows of a picture: four bytes a pixel, red, green, blue (sRGB) and one that means nothing.
struct Rows {
  const uint8_t* pixels;
  size_t stride;  ///< Bytes from a row to the next.
  int width, count;
};

/// Takes a picture's rows top to bottom, a few at a time. They are valid only during the call.
class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void write(const Rows& rows) = 0;
};

/// Takes a depth picture's rows top to bottom. A row is valid only during the call.
class DepthSink {
 public:
  virtual ~DepthSink() = default;
  virtual void write(std::span<const float> row) = 0;
};

/// Takes the bytes of an encoded picture in order. It may throw, which abandons the picture.
using WriteBytes = std::function<void(std::span<const uint8_t>)>;

}  // namespace scancast
