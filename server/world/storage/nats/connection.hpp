// A server's one connection to NATS, and owners for the objects of the NATS C library.
#pragma once

#include <nats/nats.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "server/world/listeners.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {

/// The subjects that a connection hears: all that begin with the first, and the second.
constexpr std::string_view kNewsSubjects = "scancast.news.";
constexpr const char* kPresenceSubject = "scancast.presence.1";

/// Splits a list of URLs at its commas, and decodes the percent escapes in their users and passwords. Throws `Error` if
/// one names no host.
std::vector<std::string> natsServersIn(const std::string& urls);

/// Owns an object of the NATS library.
template <class T, void (*Destroy)(T*)>
class NatsHandle {
 public:
  NatsHandle() = default;
  NatsHandle(NatsHandle&& other) noexcept : pointer_(std::exchange(other.pointer_, nullptr)) {}
  ~NatsHandle() { Destroy(pointer_); }

  T* get() const { return pointer_; }
  T* operator->() const { return pointer_; }
  /// For the one call that creates the object.
  T** place() { return &pointer_; }

 private:
  T* pointer_ = nullptr;
};

inline std::string_view messageBytes(const natsMsg* message) {
  return {natsMsg_GetData(message), static_cast<size_t>(natsMsg_GetDataLength(message))};
}

/// A connection that is renewed for as long as it lives, even when the library has given up. It does not hear what it
/// publishes itself. Thread-safe.
class NatsConnection {
 public:
  /// Throws `Error` if no server takes it within a few seconds.
  explicit NatsConnection(const NatsAddress& address);

  NatsHealth health() const;
  /// Throws `Error` while there is no connection.
  std::shared_ptr<jsCtx> jetStream() const;

  /// At most once: while there is no connection, the message is dropped.
  void publish(const std::string& subject, std::string_view bytes) const;
  /// Calls `listener` on a thread of the library's.
  [[nodiscard]] Subscription subscribe(const std::string& subject,
                                       Listeners<std::string_view>::Listener listener) const;
  /// Calls `addReplicas` every few seconds until it returns true, unless the stream has such a function already.
  void healStream(const std::string& stream, std::function<bool(jsCtx*)> addReplicas) const;

 private:
  struct Message {
    std::string_view subject, bytes;
  };
  struct Attempt;

  std::shared_ptr<Attempt> connect() const;
  std::shared_ptr<Attempt> current() const;
  void keepUp(const std::stop_token& stop);
  void renewIfClosed();
  void report(const std::string& problem);
  void healStreams();

  NatsHandle<natsOptions, natsOptions_Destroy> options_;
  mutable Listeners<Message> listeners_;

  mutable std::mutex mutex_;
  std::shared_ptr<Attempt> attempt_;
  std::string problem_;
  mutable std::map<std::string, std::function<bool(jsCtx*)>> shortStreams_;
  std::jthread thread_;
};

}  // namespace scancast
