// The text messages that go with a stream's pictures, as docs/protocol.md describes them.
#pragma once

#include <span>

#include "server/net/bytes.hpp"
#include "server/stream/link/auto_quality.hpp"
#include "server/stream/shot.hpp"
#include "server/stream/work.hpp"

namespace scancast {

/// What a client that reprojects is told of a frame, beyond its shot.
struct FrameNotice {
  Work work;
  Format format;
  bool predicted, withDepth;
  uint64_t settingsId;  ///< Frames with the same one look alike, but for their pose and what the scene's edits changed.
};

Bytes frameMessage(const Shot& shot, const FrameNotice& notice);
Bytes cameraMessage(const View& view);
Bytes tagsMessage(uint32_t seq, std::span<const Tag> tags, bool withPositions);
Bytes limitMessage(Limit limit);

}  // namespace scancast
