// Threads that take WebSockets off the loop. They do the framing, TLS and system calls, while sessions stay on the
// loop and need no locks. It is private to this folder.
#pragma once

#include <list>
#include <memory>
#include <thread>

#include "server/net/exchange.hpp"
#include "server/net/transport.hpp"

namespace scancast {

class SocketThreads {
 public:
  /// With none, WebSockets stay on the loop, which spares a small server the way there and back.
  SocketThreads(const Loop& loop, int count);
  /// The loop must have stopped.
  ~SocketThreads();

  /// Answers the request for a WebSocket. `listener` is called on the loop, as it would be without threads.
  void accept(Transport transport, const Request& request, std::shared_ptr<SocketListener> listener);

 private:
  struct Thread {
    explicit Thread(const Loop& main) : loop([&main] { return main.now(); }), thread([this] { loop.run(); }) {}
    Loop loop;
    std::thread thread;
  };

  std::list<Thread> threads_;  ///< The first takes the next WebSocket.
};

}  // namespace scancast
