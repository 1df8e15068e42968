#include "server/net/transport.hpp"

#include <netinet/tcp.h>

#include <boost/asio/connect.hpp>
#include <boost/asio/ssl.hpp>
#include <optional>

#include "core/error.hpp"

namespace scancast {

namespace asio = boost::asio;
using asio::ip::tcp;

namespace {

constexpr std::chrono::seconds kLongestWrite{60}, kLongestShutdown{10};

asio::ssl::context& clientTlsContext() {
  static asio::ssl::context context = [] {
    asio::ssl::context made(asio::ssl::context::tls_client);
    made.set_default_verify_paths();
    made.set_verify_mode(asio::ssl::verify_peer);
    return made;
  }();
  return context;
}

void tuneForLag(tcp::socket& socket) {
  ErrorCode ignored;
  socket.set_option(tcp::no_delay(true), ignored);
  // What the kernel has taken can no longer be dropped for a newer picture.
  const int mostUnsent = 128 << 10;
  setsockopt(socket.native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &mostUnsent, sizeof mostUnsent);
}

}  // namespace

struct Transport::State {
  State(Loop& owner, tcp::socket connected) : loop(owner), socket(std::move(connected)) {}

  Loop& loop;
  tcp::socket socket;
  std::optional<asio::ssl::stream<tcp::socket&>> tls;
  Status status;
  bool more = false;
  std::shared_ptr<void> token;
};

Transport::Transport(Loop& loop, tcp::socket socket, asio::ssl::context* tls)
    : state_(std::make_shared<State>(loop, std::move(socket))) {
  tuneForLag(state_->socket);
  if (tls) state_->tls.emplace(state_->socket, *tls);
}

void Transport::connect(Loop& loop, const std::string& host, const std::string& port, bool tls,
                        std::function<void(ErrorCode, Transport)> done) {
  const Transport transport(loop, tcp::socket(loop.context()), tls ? &clientTlsContext() : nullptr);
  const Done finish = [transport, done = std::move(done)](ErrorCode error, size_t) { done(error, transport); };
  ErrorCode unresolved;
  const auto endpoints = tcp::resolver(loop.context()).resolve(host, port, unresolved);
  if (unresolved) return loop.post([finish, unresolved] { finish(unresolved, 0); });
  State& state = *transport.state_;
  asio::async_connect(state.socket, endpoints, [&state, host, finish](ErrorCode error, const tcp::endpoint&) {
    tuneForLag(state.socket);
    if (error || !state.tls) return finish(error, 0);
    SSL_set_tlsext_host_name(state.tls->native_handle(), host.c_str());
    state.tls->set_verify_callback(asio::ssl::host_name_verification(host));
    state.tls->async_handshake(asio::ssl::stream_base::client, [finish](ErrorCode failure) { finish(failure, 0); });
  });
}

void Transport::handshake(Done done) {
  if (!state_->tls) return done({}, 0);
  state_->tls->async_handshake(asio::ssl::stream_base::server,
                               [state = state_, done = std::move(done)](ErrorCode error) { done(error, 0); });
}

void Transport::readSome(asio::mutable_buffer buffer, Done done) {
  auto handler = [state = state_, done = std::move(done)](ErrorCode error, size_t bytes) { done(error, bytes); };
  if (state_->tls) return state_->tls->async_read_some(buffer, std::move(handler));
  state_->socket.async_read_some(buffer, std::move(handler));
}

void Transport::writeSome(const std::array<asio::const_buffer, kGathered>& buffers, Done done) {
  state_->status.writeDeadline = loop().now() + kLongestWrite;
  auto handler = [state = state_, done = std::move(done)](ErrorCode error, size_t bytes) {
    state->status.writeDeadline = Clock::time_point::max();
    done(error, bytes);
  };
  if (state_->tls) return state_->tls->async_write_some(buffers, std::move(handler));
  state_->socket.async_send(buffers, state_->more ? MSG_MORE : 0, std::move(handler));
}

void Transport::finish(Done done) {
  state_->status = {.readDeadline = loop().now() + kLongestShutdown};
  if (state_->tls) {
    return state_->tls->async_shutdown(
        [self = *this, done = std::move(done)](ErrorCode) mutable { self.discardInput(done); });
  }
  discardInput(std::move(done));
}

// Closing with unread input would reset the connection, and the peer could lose our last words.
void Transport::discardInput(Done done) {
  thread_local std::array<char, 16 << 10> discarded;
  ErrorCode ignored;
  state_->socket.shutdown(tcp::socket::shutdown_send, ignored);
  state_->socket.async_read_some(asio::buffer(discarded),
                                 [self = *this, done = std::move(done)](ErrorCode error, size_t) mutable {
                                   if (!error) return self.discardInput(done);
                                   self.close();
                                   done({}, 0);
                                 });
}

void Transport::close() {
  ErrorCode ignored;
  state_->socket.close(ignored);
  state_->status = {.idle = false};
}

Transport Transport::moveTo(Loop& other) {
  tcp::socket socket(other.context());
  // If the connection has broken, the new socket stays closed and its first use fails.
  ErrorCode error;
  const tcp protocol = state_->socket.local_endpoint(error).protocol();
  if (!error) socket.assign(protocol, state_->socket.release(), error);
  const auto moved = std::make_shared<State>(other, std::move(socket));
  if (state_->tls) {
    SSL* session = state_->tls->native_handle();
    SSL_up_ref(session);
    state_->tls.reset();
    moved->tls.emplace(moved->socket, session);
  }
  return Transport(moved);
}

void Transport::expectMore(bool more) {
  state_->more = more;
}

Loop& Transport::loop() const {
  return state_->loop;
}

Transport::Status& Transport::status() const {
  return state_->status;
}

void Transport::attach(std::shared_ptr<void> token) {
  state_->token = std::move(token);
}

std::shared_ptr<asio::ssl::context> makeTlsContext(const std::string& certificate, const std::string& key) {
  auto context = std::make_shared<asio::ssl::context>(asio::ssl::context::tls_server);
  SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
  SSL_CTX_set_mode(context->native_handle(), SSL_MODE_RELEASE_BUFFERS);
  ErrorCode error;
  context->use_certificate_chain_file(certificate, error);
  if (error) throw Error("tls", "cannot read the TLS certificate \"" + certificate + "\": " + error.message());
  context->use_private_key_file(key, asio::ssl::context::pem, error);
  if (error) throw Error("tls", "cannot use the TLS key \"" + key + "\": " + error.message());
  if (SSL_CTX_check_private_key(context->native_handle()) != 1) {
    throw Error("tls", "the TLS key \"" + key + "\" does not belong to the certificate");
  }
  return context;
}

}  // namespace scancast
