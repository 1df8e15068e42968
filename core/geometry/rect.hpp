// Rectangles of pixels or samples.
#pragma once

#include <algorithm>

namespace scancast {

/// Pixels or samples from (left, top) up to but not including (right, bottom).
struct Rect {
  int left = 0, top = 0, right = 0, bottom = 0;

  int width() const { return right - left; }
  int height() const { return bottom - top; }
  bool empty() const { return right <= left || bottom <= top; }
  Rect intersection(const Rect& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }
  bool operator==(const Rect&) const = default;
};

}  // namespace scancast
