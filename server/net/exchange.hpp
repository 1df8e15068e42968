// An HTTP request and its answer as routes see them, without Beast's types.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "server/net/socket.hpp"

namespace scancast {

struct Request : Target {
  std::string method;
  std::map<std::string, std::string, std::less<>> headers;  ///< By their names in lower case.
  std::optional<uint64_t> bodyLength;
  std::string address;  ///< The peer's, or the one that a trusted proxy has forwarded.
  bool wantsWebSocket = false;

  /// Empty if it is absent.
  std::string header(std::string_view name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
  }
};

/// No text of a user's may go into it.
struct ResponseHead {
  int status = 200;
  TextFields headers;
};

/// An HTTP request whose head has been read, and the way to answer it. All calls, both ways, are on the loop. Answer
/// once, by `respond`, `begin` or `upgrade`; calls after the connection has closed do nothing.
class Exchange {
 public:
  virtual ~Exchange() = default;

  virtual const Request& request() const = 0;
  /// Reads the next piece of the body, which is valid until the next call. An empty piece is its end.
  virtual void readBody(std::function<void(std::span<const uint8_t>)> take) = 0;

  virtual void respond(const ResponseHead& head, Bytes body) = 0;
  /// Starts an answer of unknown length. `write` sends its pieces and `end` completes it.
  virtual void begin(const ResponseHead& head) = 0;
  virtual void write(Bytes piece) = 0;
  virtual void end() = 0;
  /// Cuts the connection, so that the peer cannot take a part for the whole.
  virtual void abort() = 0;
  virtual void upgrade(std::shared_ptr<SocketListener> listener) = 0;

  /// The bytes that wait for the kernel to take them.
  virtual size_t backlog() const = 0;
  /// For an answer that takes a while, once the body is read or if there is none. `drained` is called whenever the
  /// backlog falls to nothing, and `over` once, when the answer is out or the peer is gone. Both are dropped then.
  virtual void watch(std::function<void()> drained, std::function<void()> over) = 0;
};

using RequestHandler = std::function<void(const std::shared_ptr<Exchange>&)>;

}  // namespace scancast
