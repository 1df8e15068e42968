// The edit log and presence on NATS, for code that need not see the NATS library's own header.
#pragma once

#include <memory>
#include <string>

#include "server/world/presence.hpp"
#include "server/world/storage/edit_log.hpp"

namespace scancast {

class NatsConnection;

/// `urls` has commas between them. Throws `Error`.
std::shared_ptr<const NatsConnection> connectToNats(const std::string& urls);

/// Which model a server means to apply a log to.
struct ModelClaim {
  std::string fingerprint;  ///< Empty for any model.
  bool adopt = false;       ///< Make it the model of all servers, if they have another.
};

/// The log in the scene's stream, which is made if need be. Waits a while for a cluster that is not ready. This and
/// every `read` throw `Error` with the code `model_differs` if the stream belongs to another model.
std::unique_ptr<EditLog> openNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene,
                                     const ModelClaim& model);

std::unique_ptr<Presence> makeNatsPresence(std::shared_ptr<const NatsConnection> connection);

}  // namespace scancast
