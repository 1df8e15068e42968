// Private to this folder: how a connection passes from the acceptor to HTTP, and from HTTP to a WebSocket.
#pragma once

#include "server/net/address_limit.hpp"
#include "server/net/exchange.hpp"
#include "server/net/socket_threads.hpp"
#include "server/net/transport.hpp"

namespace scancast {

constexpr std::chrono::seconds kLongestHandshake{10};

struct HttpService {
  RequestHandler handler;
  SocketThreads* socketThreads = nullptr;
  AddressLimit* behindProxy = nullptr;  ///< If it is set, forwarded addresses are believed, and counted here.
};

/// Reads requests one after another. `service` must outlive the connection.
void serveHttp(Transport transport, std::string address, const HttpService& service);

void acceptSocket(Transport transport, const Request& request, std::shared_ptr<SocketListener> listener);

}  // namespace scancast
