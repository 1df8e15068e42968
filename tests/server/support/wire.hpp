// Blocking HTTP and WebSocket clients that share no code with the server, and that can misbehave.
#pragma once

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <optional>
#include <stdexcept>
#include <string>

namespace scancast::wire {

class Connection {
 public:
  explicit Connection(int port) : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const int on = 1;
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
      close(socket_);
      throw std::runtime_error("cannot connect");
    }
  }
  Connection(const Connection&) = delete;
  ~Connection() { close(socket_); }

  void write(const std::string& bytes) const { send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL); }

  bool readable(int milliseconds) const {
    pollfd wanted{socket_, POLLIN};
    return !input_.empty() || poll(&wanted, 1, milliseconds) > 0;
  }
  /// Fewer bytes at the end of the stream.
  std::string read(size_t count) {
    while (input_.size() < count && fill()) continue;
    std::string bytes = input_.substr(0, count);
    input_.erase(0, count);
    return bytes;
  }
  /// Up to and including `end`.
  std::string readThrough(const std::string& end) {
    while (input_.find(end) == std::string::npos) {
      if (!fill()) throw std::runtime_error("the connection ended early");
    }
    return read(input_.find(end) + end.size());
  }

 private:
  bool fill() {
    pollfd wanted{socket_, POLLIN};
    if (poll(&wanted, 1, 120'000) == 0) throw std::runtime_error("the server says nothing");
    char bytes[16384];
    const ssize_t count = recv(socket_, bytes, sizeof bytes, 0);
    if (count > 0) input_.append(bytes, count);
    return count > 0;
  }

  int socket_;
  std::string input_;
};

struct Response {
  int status = 0;
  std::string head, body;

  bool has(const std::string& text) const { return head.find(text) != std::string::npos; }
};

inline Response readHead(Connection& connection) {
  const std::string head = connection.readThrough("\r\n\r\n");
  return {std::stoi(head.substr(9)), head};
}

/// Empty at the end of the body.
inline std::string readChunk(Connection& connection) {
  const size_t size = std::stoul(connection.readThrough("\r\n"), nullptr, 16);
  return connection.read(size + 2).substr(0, size);
}

inline Response readResponse(Connection& connection) {
  Response response = readHead(connection);
  if (response.has("Content-Length: ")) {
    response.body = connection.read(std::stoul(response.head.substr(response.head.find("Content-Length: ") + 16)));
  } else if (response.has("chunked")) {
    for (std::string chunk; !(chunk = readChunk(connection)).empty();) response.body += chunk;
  }
  return response;
}

/// `line` is like "GET /", and each of `headers` ends with CRLF.
inline std::string requestText(const std::string& line, const std::string& headers = "", const std::string& body = "") {
  const std::string host = headers.find("Host:") == std::string::npos ? "Host: localhost\r\n" : "";
  return line + " HTTP/1.1\r\n" + host + headers + "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

inline Response request(int port, const std::string& line, const std::string& headers = "",
                        const std::string& body = "") {
  Connection connection(port);
  connection.write(requestText(line, headers, body));
  return readResponse(connection);
}

constexpr const char* kUpgrade =
    "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
    "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

enum Opcode { kText = 1, kBinary = 2, kClose = 8, kPing = 9, kPong = 10 };

class WebSocket : public Connection {
 public:
  struct Message {
    int opcode;
    std::string bytes;
  };

  explicit WebSocket(int port) : Connection(port) {
    write(requestText("GET /ws", kUpgrade));
    if (readHead(*this).status != 101) throw std::runtime_error("no WebSocket");
  }

  /// Its mask is zero.
  void send(const std::string& bytes, int opcode = kText) const {
    const int lengthBytes = bytes.size() < 126 ? 0 : bytes.size() < 65536 ? 2 : 8;
    std::string frame{static_cast<char>(0x80 | opcode), static_cast<char>(0x80 | (lengthBytes == 0   ? bytes.size()
                                                                                  : lengthBytes == 2 ? 126
                                                                                                     : 127))};
    for (int byte = lengthBytes - 1; byte >= 0; --byte) frame += static_cast<char>(bytes.size() >> 8 * byte);
    write(frame + std::string(4, '\0') + bytes);
  }

  /// The end of the stream reads as an empty close.
  Message receive() {
    const std::string start = read(2);
    if (start.size() < 2) return {kClose};
    size_t size = static_cast<unsigned char>(start[1]);
    if (size >= 126) {
      const std::string digits = read(size == 126 ? 2 : 8);
      size = 0;
      for (const unsigned char digit : digits) size = size << 8 | digit;
    }
    return {start[0] & 15, read(size)};
  }
};

}  // namespace scancast::wire
