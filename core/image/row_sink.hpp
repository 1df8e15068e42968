#pragma once

#include <cstddef>
#include <cstdint>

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

}  // namespace scancast
