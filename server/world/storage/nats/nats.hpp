// The edit log and presence on NATS, for code that need not see the NATS library's own header.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "server/world/presence.hpp"
#include "server/world/storage/edit_log.hpp"

namespace scancast {

class NatsConnection;

struct NatsAddress {
  std::string urls;                   ///< With commas between them. If one begins with tls://, all must use TLS.
  std::filesystem::path authorities;  ///< A PEM file of certificates to trust besides the system's. It demands TLS.
};

struct NatsHealth {
  std::string problem;         ///< Why there is no connection, or empty.
  size_t shortOfReplicas = 0;  ///< Streams in a cluster that have fewer than three.
};

/// Throws `Error`.
std::shared_ptr<const NatsConnection> connectToNats(const NatsAddress& address);
/// It does not wait for the network.
NatsHealth healthOf(const NatsConnection& connection);

/// Which model a server means to apply a log to.
struct ModelClaim {
  std::string fingerprint;  ///< Empty for any model.
  bool adopt = false;       ///< Make it the model of all servers, if they have another.
};

/// The log in the scene's stream, which is made if need be. Waits a while for a cluster that is not ready. This and
/// every `read` throw `Error` with the code `model_differs` if the stream belongs to another model.
std::unique_ptr<EditLog> openNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene,
                                     const ModelClaim& model);

/// Whether the scene has a stream, as each has that a server has served. Throws `Error`.
bool hasNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene);

std::unique_ptr<Presence> makeNatsPresence(std::shared_ptr<const NatsConnection> connection);

}  // namespace scancast
