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
    uint64_t first = 0, last = 0;       ///< Sequence numbers.
    int64_t created = 0, lastTime = 0;  ///< When the stream was made, and when its last message came.
    std::string description;
  };
  struct Message {
    std::string bytes;
    int64_t time = 0;
  };

  NatsStream(std::shared_ptr<const NatsConnection> connection, const std::string& scene);

  /// Nothing if the stream does not exist. If it is short of replicas, it gets more as soon as the cluster allows.
  std::optional<Status> status() const;
  /// With three replicas, or fewer if the cluster does not soon allow that. Nothing happens if it exists.
  void create(const std::string& description) const;
  void describe(const std::string& description) const;

  /// Returns the message's sequence number once it is stored.
  uint64_t publish(std::string_view bytes) const;
  /// Nothing if the stream does not have it.
  std::optional<Message> message(uint64_t sequence) const;
  void purgeBefore(uint64_t sequence) const;

  /// Tells of each `publish` by another connection, unless that notice is lost.
  [[nodiscard]] Subscription watch(const std::function<void()>& changed) const;

 private:
  std::shared_ptr<const NatsConnection> connection_;
  std::string name_, subject_, newsSubject_;
};

}  // namespace scancast
