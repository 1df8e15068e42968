// The text messages that go with a stream's pictures, as docs/protocol.md describes them.
#pragma once

#include <span>

#include "server/net/bytes.hpp"
#include "server/stream/link/auto_quality.hpp"
#include "server/stream/shot.hpp"

namespace scancast {

Bytes cameraMessage(const View& view);
Bytes tagsMessage(uint32_t seq, std::span<const Tag> tags);
Bytes limitMessage(Limit limit);

}  // namespace scancast
