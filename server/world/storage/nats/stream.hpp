// The requests to JetStream that a scene's edit log needs.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "server/world/storage/nats/connection.hpp"

namespace scancast {

/// The JetStream stream of one scene. Each call is one request, and throws `Error`.
class NatsStream {
 public:
  struct Status {
    uint64_t first = 0, last = 0;  ///< Sequence numbers.
    std::string description;
  };

  NatsStream(std::shared_ptr<const NatsConnection> connection, const std::string& scene);

  /// Nothing if the stream does not exist.
  std::optional<Status> status() const;
  /// With three replicas, or fewer if the cluster does not come to allow that. Nothing happens if it exists.
  void create(const std::string& description) const;
  void describe(const std::string& description) const;

  /// Returns the message's sequence number once it is stored.
  uint64_t publish(std::string_view bytes) const;
  std::string message(uint64_t sequence) const;
  void purgeBefore(uint64_t sequence) const;

  /// Tells of each `publish` by another connection, unless that notice is lost.
  [[nodiscard]] Subscription watch(const std::function<void()>& changed) const;

 private:
  jsCtx* context() const;

  std::shared_ptr<const NatsConnection> connection_;
  std::string name_, subject_, newsSubject_;
};

}  // namespace scancast
