// The bytes of one connection, below HTTP and WebSocket. It is private to this folder, since it brings in Asio.
#pragma once

#include <algorithm>
#include <array>
#include <boost/asio/async_result.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/role.hpp>
#include <functional>
#include <memory>

#include "server/net/loop.hpp"

namespace boost::asio::ssl {
class context;
}

namespace scancast {

using ErrorCode = boost::system::error_code;

/// A TCP connection, with or without TLS, as one type for Beast. Its handlers are type-erased, so that Beast and TLS
/// are each compiled once. Copies share the connection, which closes with the last of them.
class Transport {
 public:
  using executor_type = boost::asio::io_context::executor_type;
  using Done = std::function<void(ErrorCode, size_t)>;
  struct State;

  /// What the acceptor, which enforces the deadlines, knows of a connection.
  struct Status {
    Clock::time_point readDeadline = Clock::time_point::max(), writeDeadline = Clock::time_point::max();
    bool idle = true;            ///< It is not being served, so it may be closed to make room.
    std::shared_ptr<void> slot;  ///< Behind a proxy, it counts the request against its client's address.

    Clock::time_point deadline() const { return std::min(readDeadline, writeDeadline); }
  };

  /// `tls` may be null.
  Transport(Loop& loop, boost::asio::ip::tcp::socket socket, boost::asio::ssl::context* tls);
  explicit Transport(std::shared_ptr<State> state) : state_(std::move(state)) {}
  /// Connects as a client, and verifies the certificate if `tls` is set.
  static void connect(Loop& loop, const std::string& host, const std::string& port, bool tls,
                      std::function<void(ErrorCode, Transport)> done);

  /// As a server; without TLS it only calls `done`.
  void handshake(Done done);
  /// Ends the stream so that what was written arrives, even if the peer is still sending.
  void finish(Done done);
  void close();
  /// Hands the connection, on which nothing may be under way, to another loop. This one is left closed.
  Transport moveTo(Loop& other);
  /// While set, the kernel may hold written bytes back for those that follow.
  void expectMore(bool more);

  Loop& loop() const;
  Status& status() const;
  std::weak_ptr<State> weak() const { return state_; }
  /// Keeps `token` for as long as the connection exists.
  void attach(std::shared_ptr<void> token);

  // Asio's stream concepts.
  executor_type get_executor() const { return loop().context().get_executor(); }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    readSome(firstOf<boost::asio::mutable_buffer, 1>(buffers)[0], copyable(std::forward<Handler>(handler)));
  }
  template <class Buffers, class Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    writeSome(firstOf<boost::asio::const_buffer, kGathered>(buffers), copyable(std::forward<Handler>(handler)));
  }
  friend void beast_close_socket(Transport& transport) { transport.close(); }
  template <class Handler>
  friend void async_teardown(boost::beast::role_type, Transport& transport, Handler&& handler) {
    transport.finish(
        copyable([next = std::forward<Handler>(handler)](ErrorCode error, size_t) mutable { next(error); }));
  }

 private:
  static constexpr size_t kGathered = 4;

  template <class Buffer, size_t Count, class Buffers>
  static std::array<Buffer, Count> firstOf(const Buffers& buffers) {
    std::array<Buffer, Count> first{};
    auto next = boost::asio::buffer_sequence_begin(buffers);
    for (size_t count = 0; count < Count && next != boost::asio::buffer_sequence_end(buffers); ++next) {
      if (const Buffer buffer(*next); buffer.size() > 0) first[count++] = buffer;
    }
    return first;
  }
  template <class Handler>
  static Done copyable(Handler&& handler) {
    return [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               ErrorCode error, size_t bytes) { (*shared)(error, bytes); };
  }

  void readSome(boost::asio::mutable_buffer buffer, Done done);
  void writeSome(const std::array<boost::asio::const_buffer, kGathered>& buffers, Done done);
  void discardInput(Done done);

  std::shared_ptr<State> state_;
};

/// A server's TLS settings, from PEM files. Throws `Error`.
std::shared_ptr<boost::asio::ssl::context> makeTlsContext(const std::string& certificate, const std::string& key);

}  // namespace scancast
