// Questions that users ask of a scene's geometry. They may run on any thread.
#pragma once

#include "protocol/client_messages.hpp"
#include "server/net/bytes.hpp"
#include "server/stream/format.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

/// `view` is the camera's, and `format` the size of the picture in which the user pointed.
Bytes answerPick(const std::string& id, const Snapshot& snapshot, const View& view, const Format& format,
                 const PickMessage& pick);
Bytes answerProbe(const std::string& id, const Snapshot& snapshot, const View& view, const ProbeMessage& probe);
/// Throws `Error` if there is nowhere to stand.
Bytes answerStand(const std::string& id, const Snapshot& snapshot, const StandMessage& stand);

}  // namespace scancast
