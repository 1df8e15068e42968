// The size and quality of a stream's frames, and how a frame is cut into strips.
#pragma once

#include <cstdint>

#include "core/geometry/rect.hpp"
#include "core/geometry/view.hpp"
#include "protocol/stream_fields.hpp"

namespace scancast {

/// How frames are encoded. Users who have one format can share the bytes.
struct Format {
  int width = 0, height = 0, quality = 0;
  bool whole = false;  ///< One JPEG for each frame, rather than strips.
  /// For a frame that waits in a crowd far longer than it takes to draw. It has few, tall strips, its depth is not
  /// compressed, and it takes even turns with its like.
  bool thrifty = false;

  int64_t pixels() const { return int64_t{width} * height; }
  bool operator==(const Format&) const = default;
};

/// Throws `Error` if a view is too large to stream.
void checkStreamable(const View& view);

/// The side of the squares by which a picture is updated. Strips begin at multiples of it.
constexpr int kTileSide = 64;

/// The row below the strip that begins at `top`. The first strip is low, so that it leaves early, and so are the last,
/// so that workers who share the frame end together. The others are tall, the more so if a worker draws the frame
/// `alone`: each strip costs a JPEG header, a system call or two, an acknowledgement and a decoder's start.
int stripBottom(const Format& format, int top, bool alone);

/// Where a picture of the shape `width` : `height` lies in a frame, between black bars if it has another.
Rect letterbox(int width, int height, const Format& format);
/// The pixels in the area `to` that share any part of the picture with `rect` in the area `from`.
Rect resampledRect(const Rect& rect, const Rect& from, const Rect& to);

/// A format that is wider and higher by the shares of `margin`.
Format widened(Format format, const dvec2& margin);
/// A view at the predicted pose, with the margin's pixels added around it.
View predictedView(View view, const Prediction& prediction);

}  // namespace scancast
