#include "protocol/strip.hpp"

#include "core/error.hpp"

namespace scancast {
namespace {

constexpr uint8_t kLastFlag = 1, kFinalFlag = 2;
constexpr uint32_t kJpegFormat = 0, kDepthFormat = 1;

}  // namespace

std::array<uint8_t, StripHeader::kSize> writeStripHeader(const StripHeader& header) {
  std::array<uint8_t, StripHeader::kSize> bytes{};
  size_t place = 0;
  const auto put = [&](uint32_t value, int size) {
    for (int byte = 0; byte < size; ++byte) bytes[place++] = static_cast<uint8_t>(value >> 8 * byte);
  };
  put(StripHeader::kSize, 1);
  put((header.last ? kLastFlag : 0) | (header.final ? kFinalFlag : 0), 1);
  put(header.depth ? kDepthFormat : kJpegFormat, 2);
  put(header.frame, 4);
  put(header.seq, 4);
  const Rect& rect = header.rect;
  for (const int value : {header.frameWidth, header.frameHeight, rect.left, rect.top, rect.width(), rect.height()}) {
    put(value, 2);
  }
  return bytes;
}

StripHeader readStripHeader(std::span<const uint8_t> message) {
  if (message.size() < StripHeader::kSize || message[0] < StripHeader::kSize || message[0] > message.size()) {
    throw Error("bad_strip", "a binary message has no strip header");
  }
  const auto pair = [&](size_t place) { return message[place] | message[place + 1] << 8; };
  const auto quad = [&](size_t place) { return pair(place) | static_cast<uint32_t>(pair(place + 2)) << 16; };
  return {.last = (message[1] & kLastFlag) != 0,
          .final = (message[1] & kFinalFlag) != 0,
          .frame = quad(4),
          .seq = quad(8),
          .frameWidth = pair(12),
          .frameHeight = pair(14),
          .rect = {pair(16), pair(18), pair(16) + pair(20), pair(18) + pair(22)},
          .depth = pair(2) == kDepthFormat};
}

}  // namespace scancast
