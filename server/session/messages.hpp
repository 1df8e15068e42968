// What the server says over the WebSocket, as docs/protocol.md describes it. An `id` is JSON text, or empty for none.
#pragma once

#include <span>

#include "core/error.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "server/net/bytes.hpp"
#include "server/world/presence.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

Bytes welcomeMessage(const PresentUser& user, bool canEdit, const Snapshot& snapshot, const View& start);
Bytes errorMessage(const Error& error, const std::string& id = "", std::optional<uint32_t> seq = std::nullopt);
Bytes usersMessage(std::span<const PresentUser* const> users);
Bytes notesMessage(const Snapshot& snapshot);
Bytes pickedMessage(const std::string& id, const Snapshot& snapshot, const std::optional<Hit>& hit);
Bytes probedMessage(const std::string& id, std::span<const std::optional<Hit>> hits);
Bytes pointedMessage(const std::string& user, const dvec3& position);
Bytes locatedMessage(const std::string& id, const std::string& user, const Pose& pose);
/// `leader` is empty for nobody.
Bytes followingMessage(const std::string& leader);

}  // namespace scancast
