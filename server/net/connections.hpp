// Private to this folder: how a connection passes from the acceptor to HTTP, and from HTTP to a WebSocket.
#pragma once

#include "server/net/exchange.hpp"
#include "server/net/transport.hpp"

namespace scancast {

constexpr std::chrono::seconds kLongestHandshake{10};

/// Reads requests one after another. `handler` must outlive the connection.
void serveHttp(Transport transport, std::string address, const RequestHandler& handler);

void acceptSocket(Transport transport, const Request& request, std::shared_ptr<SocketListener> listener);

}  // namespace scancast
