// The header of a binary message, as docs/protocol.md describes it.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/geometry/rect.hpp"

namespace scancast {

/// What comes before the JPEG or the depth in a binary message.
struct StripHeader {
  static constexpr size_t kSize = 24;

  bool last = false;   ///< The last strip of its frame.
  bool final = false;  ///< Nothing better follows for this view.
  uint32_t frame = 0, seq = 0;
  int frameWidth = 0, frameHeight = 0;
  Rect rect;           ///< In pixels, or in samples of depth.
  bool depth = false;  ///< It holds depth rather than a JPEG.

  bool operator==(const StripHeader&) const = default;
};

std::array<uint8_t, StripHeader::kSize> writeStripHeader(const StripHeader& header);
/// The picture starts at `message[0]`. Throws `Error` if the message is not a strip.
StripHeader readStripHeader(std::span<const uint8_t> message);

}  // namespace scancast
