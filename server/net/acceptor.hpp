// The listening socket, and the limits and deadlines that hold for every connection.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "server/net/exchange.hpp"

namespace scancast {

struct AcceptorOptions {
  std::string host;
  int port = 0;
  std::filesystem::path tlsCertificate, tlsKey;  ///< Empty for plain HTTP.
  int connectionsPerAddress = 0;                 ///< Loopback is exempt.
  bool trustProxy = false;  ///< A request's address is the last one in X-Forwarded-For, and is what the limit counts.
  int socketThreads = 0;    ///< That read and write WebSockets. With none, the loop does.
};

/// Raises the limit on open files as far as it goes, and returns it.
size_t raiseFileLimit();

/// Takes connections and hands their requests to a handler. It keeps some file descriptors free: when it has no more
/// for a newcomer, the connection that has waited longest without asking for anything gives way.
class Acceptor {
 public:
  /// Binds and listens. Throws `Error`.
  Acceptor(Loop& loop, const AcceptorOptions& options);
  ~Acceptor();

  int port() const;
  bool loopback() const;

  // These are for the loop's thread.
  void start(RequestHandler handler);
  size_t connectionCount() const;
  /// Stops listening and closes idle connections. Cuts the others after `grace`, and calls `done` when all are gone.
  void drain(Clock::duration grace, std::function<void()> done);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
