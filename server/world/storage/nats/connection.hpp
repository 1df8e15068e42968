// A server's one connection to NATS, and owners for the objects of the NATS C library.
#pragma once

#include <nats/nats.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "server/world/listeners.hpp"

namespace scancast {

/// Splits a list of URLs at its commas. Throws `Error` if one names no host.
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

/// A connection that is renewed for as long as it lives. It does not hear what it publishes itself. Thread-safe.
class NatsConnection {
 public:
  /// `urls` has commas between them. Throws `Error` if none answers within a few seconds.
  explicit NatsConnection(const std::string& urls);

  bool connected() const;
  jsCtx* jetStream() const { return jetStream_.get(); }

  /// At most once: while there is no connection, the message is dropped.
  void publish(const std::string& subject, std::string_view bytes) const;
  /// Calls `listener` on a thread of the library's. Throws `Error`.
  [[nodiscard]] Subscription subscribe(const std::string& subject,
                                       Listeners<std::string_view>::Listener listener) const;

 private:
  NatsHandle<natsConnection, natsConnection_Destroy> connection_;
  NatsHandle<jsCtx, jsCtx_Destroy> jetStream_;
};

}  // namespace scancast
