// HTTP/1.1 on one connection. Beast parses requests and formats heads and chunks; one queue sends them.

#include <boost/asio/write.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/chunk_encode.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <list>
#include <sstream>

#include "server/net/connections.hpp"

namespace scancast {
namespace {

namespace http = boost::beast::http;

constexpr uint32_t kLongestHead = 32 << 10;
constexpr size_t kBodyPiece = 256 << 10;
constexpr std::chrono::seconds kLongestBodyPause{30};

using ResponseHeader = http::response<http::empty_body>;

ResponseHeader headerOf(const ResponseHead& head) {
  ResponseHeader header;
  header.result(head.status);
  for (const auto& [name, value] : head.headers) header.insert(name, value);
  return header;
}

/// One request on a connection. The next one gets another.
class HttpExchange final : public Exchange, public std::enable_shared_from_this<HttpExchange> {
 public:
  HttpExchange(Transport transport, boost::beast::flat_buffer input, std::string address, const HttpService& service)
      : transport_(std::move(transport)), input_(std::move(input)), service_(service), peer_(std::move(address)) {
    parser_.header_limit(kLongestHead);
    parser_.body_limit(UINT64_MAX);  // Whoever reads the body counts it.
    transport_.status() = {.readDeadline = transport_.loop().now() + kLongestHandshake};
  }

  void readHead() {
    http::async_read_header(transport_, input_, parser_, [self = shared_from_this()](ErrorCode error, size_t) {
      if (!error) return self->dispatch();
      const bool malformed = error.category() == ErrorCode(http::error::bad_method).category() &&
                             error != http::error::end_of_stream && error != http::error::partial_message;
      if (malformed) self->refuse(error == http::error::header_limit ? 431 : 400, error.message());
    });
  }

  const Request& request() const override { return request_; }

  void readBody(std::function<void(std::span<const uint8_t>)> take) override {
    if (over_) return;
    if (parser_.is_done()) return take({});
    if (piece_.empty()) {
      piece_.resize(kBodyPiece);
      input_.reserve(64 << 10);
      if (boost::beast::iequals(request_.header("expect"), "100-continue")) sendHeader(headerOf({100}));
    }
    parser_.get().body().data = piece_.data();
    parser_.get().body().size = piece_.size();
    transport_.status().readDeadline = transport_.loop().now() + kLongestBodyPause;
    http::async_read_some(transport_, input_, parser_,
                          [self = shared_from_this(), take = std::move(take)](ErrorCode error, size_t) {
                            self->transport_.status().readDeadline = Clock::time_point::max();
                            if (error && error != http::error::need_buffer) return self->abort();
                            const size_t size = kBodyPiece - self->parser_.get().body().size;
                            if (size == 0) return self->readBody(take);
                            take({self->piece_.data(), size});
                          });
  }

  void respond(const ResponseHead& head, Bytes body) override {
    keepAlive_ = keepAlive_ && parser_.is_done();
    ResponseHeader header = headerOf(head);
    if (head.status != 304) header.content_length(body.size());
    header.keep_alive(keepAlive_);
    sendHeader(header);
    write(std::move(body));
    end();
  }

  void begin(const ResponseHead& head) override {
    keepAlive_ = false;
    chunked_ = parser_.get().version() >= 11 && request_.method != "HEAD";
    ResponseHeader header = headerOf(head);
    header.chunked(chunked_);
    header.keep_alive(false);
    sendHeader(header);
  }

  void write(Bytes piece) override {
    if (piece.size() == 0 || request_.method == "HEAD") return;
    if (chunked_) sendFraming(http::chunk_header(piece.size()));
    send(std::move(piece));
    if (chunked_) sendFraming(http::chunk_crlf());
  }

  void end() override {
    if (chunked_) sendFraming(http::make_chunk_last());
    ended_ = true;
    if (output_.empty()) transport_.loop().post([self = shared_from_this()] { self->complete(); });
  }

  void abort() override {
    if (over_) return;
    transport_.close();
    notifyOver();
  }

  void upgrade(std::shared_ptr<SocketListener> listener) override {
    over_ = true;
    service_.socketThreads->accept(transport_, request_, std::move(listener));
  }

  size_t backlog() const override { return backlog_; }

  void watch(std::function<void()> drained, std::function<void()> over) override {
    drained_ = std::move(drained);
    whenOver_ = std::move(over);
    keepAlive_ = false;
    if (over_) return notifyOver();
    awaitHangUp();
  }

 private:
  void dispatch() {
    const auto& message = parser_.get();
    transport_.status() = {.idle = false};
    keepAlive_ = message.keep_alive() && message.version() >= 11;
    request_.method = message.method_string();
    if (parser_.content_length()) request_.bodyLength = *parser_.content_length();
    for (const auto& field : message) {
      std::string name(field.name_string());
      for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
      std::string& value = request_.headers[name];
      value.append(value.empty() ? "" : ", ").append(field.value());
    }
    request_.wantsWebSocket = http::token_list(message[http::field::upgrade]).exists("websocket");
    std::optional<Target> target = parseTarget(message.target());
    if (!target) return refuse(400, "the URL is malformed");
    static_cast<Target&>(request_) = std::move(*target);
    if (!request_.authority.empty()) request_.headers["host"] = request_.authority;
    request_.address = peer_;
    if (service_.behindProxy) {
      request_.address = forwardedAddress(request_.header("x-forwarded-for")).value_or(peer_);
      transport_.status().slot = service_.behindProxy->admit(request_.address);
      if (!transport_.status().slot) return refuse(429, "your address has too many connections to this server");
    }
    service_.handler(shared_from_this());
  }

  void refuse(int status, const std::string& cause) {
    keepAlive_ = false;
    respond({status, {{"Content-Type", "application/json"}}},
            Bytes(R"({"code":"bad_request","message":"bad HTTP request: )" + cause + "\"}"));
  }

  void sendHeader(const ResponseHeader& header) {
    std::ostringstream text;
    text << header.base();
    send(Bytes(std::move(text).str()));
  }

  template <class Buffers>
  void sendFraming(const Buffers& buffers) {
    send(Bytes(boost::beast::buffers_to_string(buffers)));
  }

  void send(Bytes bytes) {
    if (over_) return;
    backlog_ += bytes.size();
    output_.push_back(std::move(bytes));
    // Wait a turn, so that the pieces that follow leave in the same packet.
    if (output_.size() == 1) transport_.loop().post([self = shared_from_this()] { self->writeNext(); });
  }

  void writeNext() {
    transport_.expectMore(output_.size() > 1);
    const boost::asio::const_buffer buffer(output_.front().data.data(), output_.front().size());
    boost::asio::async_write(transport_, buffer, [self = shared_from_this()](ErrorCode error, size_t bytes) {
      if (error) return self->abort();
      self->backlog_ -= bytes;
      self->output_.pop_front();
      if (!self->output_.empty()) return self->writeNext();
      if (self->ended_) return self->complete();
      if (self->drained_ && !self->over_) self->drained_();
    });
  }

  void awaitHangUp() {
    transport_.async_read_some(boost::asio::buffer(ignored_), [self = shared_from_this()](ErrorCode error, size_t) {
      if (error) return self->abort();
      if (!self->over_) self->awaitHangUp();
    });
  }

  void complete() {
    if (over_) return;
    notifyOver();
    if (!keepAlive_) return transport_.finish([](ErrorCode, size_t) {});
    std::make_shared<HttpExchange>(transport_, std::move(input_), peer_, service_)->readHead();
  }

  void notifyOver() {
    over_ = true;
    transport_.loop().post([self = shared_from_this()] {
      self->drained_ = nullptr;
      if (const auto over = std::exchange(self->whenOver_, nullptr)) over();
    });
  }

  Transport transport_;
  boost::beast::flat_buffer input_;
  const HttpService& service_;
  std::string peer_;
  http::request_parser<http::buffer_body> parser_;
  Request request_;
  std::vector<uint8_t> piece_;
  std::array<char, 256> ignored_{};
  std::list<Bytes> output_;
  size_t backlog_ = 0;
  bool keepAlive_ = false, chunked_ = false, ended_ = false, over_ = false;
  std::function<void()> drained_, whenOver_;
};

}  // namespace

void serveHttp(Transport transport, std::string address, const HttpService& service) {
  const auto exchange =
      std::make_shared<HttpExchange>(transport, boost::beast::flat_buffer(), std::move(address), service);
  transport.handshake([exchange](ErrorCode error, size_t) {
    if (!error) exchange->readHead();
  });
}

}  // namespace scancast
