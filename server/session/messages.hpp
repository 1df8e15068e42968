// What the server says over the WebSocket, as docs/protocol.md describes it. An `id` is JSON text, or empty for none.
#pragma once

#include <span>

#include "core/error.hpp"
#include "server/access/grant.hpp"
#include "server/net/bytes.hpp"
#include "server/world/presence.hpp"
#include "server/world/snapshot.hpp"

namespace scancast {

Bytes typedMessage(const char* type, nlohmann::json fields, const std::string& id = "");

Bytes welcomeMessage(const PresentUser& user, const Grant& grant, const Snapshot& snapshot, bool uploaded,
                     const View& start);
Bytes errorMessage(const Error& error, const std::string& id = "", std::optional<uint32_t> seq = std::nullopt);
Bytes usersMessage(std::span<const PresentUser* const> users);
Bytes notesMessage(const Snapshot& snapshot);
Bytes viewsMessage(const Snapshot& snapshot);
Bytes pointedMessage(const std::string& user, const dvec3& position);
Bytes locatedMessage(const std::string& id, const std::string& user, const Pose& pose);
/// `leader` is empty for nobody.
Bytes followingMessage(const std::string& leader, bool leaderLeft = false);
Bytes invitedMessage(const PresentUser& user);
/// The user must have presented something.
Bytes presentedMessage(const PresentUser& user);
/// All of the users must have a view.
Bytes whereaboutsMessage(const std::string& id, std::span<const PresentUser* const> users);

}  // namespace scancast
