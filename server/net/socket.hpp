// A WebSocket as sessions see it. All calls, both ways, are on the loop, and no call to a socket calls its listener
// before it returns.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "protocol/strip.hpp"
#include "server/net/bytes.hpp"
#include "server/net/loop.hpp"
#include "server/net/url.hpp"

namespace scancast {

enum class CloseCode : uint16_t { Normal = 1000, Refused = 1008, Reconnect = 1012 };

class Socket {
 public:
  virtual ~Socket() = default;

  /// A peer that lets too many messages pile up is cut off.
  virtual void sendText(Bytes text) = 0;
  virtual void sendStrip(const StripHeader& header, Bytes picture) = 0;
  /// The bytes that wait for the kernel to take them.
  virtual size_t backlog() const = 0;
  /// Asks for a call of `onRoundTrip`.
  virtual void ping() = 0;
  /// Counts the message just read as this many more of an ordinary size. Reading pauses when a peer sends too much.
  virtual void charge(double messages) = 0;
  /// Sends what is queued, then closes. No more messages are read.
  virtual void close(CloseCode code) = 0;
};

/// The socket keeps its listener until `onClosed`, which comes once, even if it never opened.
class SocketListener {
 public:
  virtual ~SocketListener() = default;

  virtual void onOpen(std::shared_ptr<Socket> socket) = 0;
  virtual void onText(std::string_view text) = 0;
  virtual void onBinary(std::span<const uint8_t> bytes) = 0;
  /// While this is false, nothing more is read.
  virtual bool wantsMore() const { return true; }
  /// The backlog has fallen by so much.
  virtual void onWritten(size_t /*bytes*/) {}
  /// The backlog has fallen to nothing.
  virtual void onDrained() {}
  virtual void onRoundTrip(double /*seconds*/) {}
  virtual void onClosed(const std::string& reason) = 0;
};

/// Opens a WebSocket as a client.
void connectSocket(Loop& loop, const ViewerUrl& url, std::shared_ptr<SocketListener> listener);

}  // namespace scancast
