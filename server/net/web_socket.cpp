// WebSockets over Beast, for the server and for the load generator: a send queue, a rate limit and pings.

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <list>

#include "protocol/client_messages.hpp"
#include "server/net/connections.hpp"
#include "server/net/rate_limit.hpp"

namespace scancast {
namespace {

namespace beast = boost::beast;
namespace websocket = beast::websocket;

constexpr std::chrono::seconds kLongestSilence{60};  // A ping goes out halfway.
constexpr size_t kMostQueuedMessages = 8192, kMostQueuedText = 16 << 20;
constexpr double kMessagesPerSecond = 2000, kOrdinaryMessage = 256;
constexpr double kPauseForListener = 0.002;  // Seconds.

class WebSocket final : public Socket, public std::enable_shared_from_this<WebSocket> {
 public:
  WebSocket(Transport transport, std::shared_ptr<SocketListener> listener)
      : socket_(std::move(transport)),
        listener_(std::move(listener)),
        deadlineCheck_(loop(), [this] { checkDeadlines(); }) {
    socket_.auto_fragment(false);
    socket_.set_option(websocket::stream_base::timeout{kLongestHandshake, websocket::stream_base::none(), false});
    socket_.control_callback([this](websocket::frame_type kind, beast::string_view data) { onControl(kind, data); });
  }

  void accept(const Request& request) {
    beast::http::request<beast::http::empty_body> message(beast::http::verb::get, "/", 11);
    for (const auto& [name, value] : request.headers) message.set(name, value);
    socket_.read_message_max(kLongestMessage);
    socket_.set_option(websocket::stream_base::decorator(
        [](websocket::response_type& response) { response.set(beast::http::field::server, "scancast"); }));
    allowance_.emplace(kMessagesPerSecond, 2 * kMessagesPerSecond);
    socket_.async_accept(message, [self = shared_from_this()](ErrorCode error) { self->onHandshake(error); });
  }

  void connect(const ViewerUrl& url) {
    socket_.async_handshake(url.authority, url.socketPath,
                            [self = shared_from_this()](ErrorCode error) { self->onHandshake(error); });
  }

  void sendText(Bytes text) override { enqueue({.body = std::move(text)}); }
  void sendStrip(const StripHeader& header, Bytes picture) override {
    enqueue({writeStripHeader(header), std::move(picture)});
  }
  size_t backlog() const override { return backlog_; }

  void ping() override {
    if (pinging_ || closeCode_) return;
    pingedAt_ = Clock::now();
    sendPing(std::to_string(++pings_));
  }

  void charge(double messages) override { pause_ = allowance_ ? allowance_->spend(messages) : 0; }

  void close(CloseCode code) override {
    if (closeCode_) return;
    closeCode_ = code;
    transport().status().readDeadline = loop().now() + kLongestHandshake;
    deadlineCheck_.ringBy(transport().status().readDeadline);
    if (queue_.empty()) writeSoon();
  }

 private:
  struct Message {
    std::optional<std::array<uint8_t, StripHeader::kSize>> header;  ///< Absent for text.
    Bytes body;
  };

  Transport& transport() { return socket_.next_layer(); }
  Loop& loop() { return transport().loop(); }

  void sendPing(const std::string& payload) {
    pinging_ = true;
    socket_.async_ping(payload.c_str(), [self = shared_from_this()](ErrorCode) { self->pinging_ = false; });
  }

  /// On a socket thread, the acceptor does not see the transport's deadlines.
  void checkDeadlines() {
    if (!listener_) return;
    const Clock::duration silence = loop().now() - heardAt_;
    const Clock::time_point deadline = transport().status().deadline();
    if (silence >= kLongestSilence || deadline <= loop().now()) return cut("timed out");
    const bool halfway = silence >= kLongestSilence / 2;
    if (halfway && !pinging_ && !closeCode_) sendPing("");
    deadlineCheck_.ringBy(std::min(deadline, heardAt_ + (halfway ? kLongestSilence : kLongestSilence / 2)));
  }

  void noteHeard() {
    heardAt_ = loop().now();
    deadlineCheck_.ringBy(heardAt_ + kLongestSilence / 2);
  }

  void onHandshake(ErrorCode error) {
    if (error) return end(error.message());
    noteHeard();
    listener_->onOpen(shared_from_this());
    read();
  }

  void read() {
    if (listener_ && !listener_->wantsMore()) return readAfter(kPauseForListener);
    socket_.async_read(input_, [self = shared_from_this()](ErrorCode error, size_t) { self->onMessage(error); });
  }

  void onMessage(ErrorCode error) {
    if (error || !listener_) return end(error == websocket::error::closed ? "closed" : error.message());
    noteHeard();
    const size_t size = input_.size();
    charge(0.25 + static_cast<double>(size) / kOrdinaryMessage);
    if (!closeCode_ && socket_.got_text()) listener_->onText({static_cast<const char*>(input_.data().data()), size});
    if (!closeCode_ && socket_.got_binary()) {
      listener_->onBinary({static_cast<const uint8_t*>(input_.data().data()), size});
    }
    input_.clear();
    if (allowance_ && input_.capacity() > 8192) input_.shrink_to_fit();
    if (pause_ == 0) return read();
    readAfter(pause_);
  }

  void readAfter(double seconds) {
    const auto pause = std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
    loop().at(loop().now() + pause, [self = shared_from_this()] { self->read(); });
  }

  void onControl(websocket::frame_type kind, beast::string_view data) {
    noteHeard();
    charge(1);
    // Beast answers pings within a read, so a flood of them cannot be paused.
    if (pause_ > 5) return cut("too many control frames");
    if (kind != websocket::frame_type::pong || !pingedAt_ || data != std::to_string(pings_)) return;
    const double seconds = secondsBetween(*pingedAt_, Clock::now());
    pingedAt_.reset();
    loop().post([self = shared_from_this(), seconds] {
      if (self->listener_) self->listener_->onRoundTrip(seconds);
    });
  }

  void enqueue(Message message) {
    if (closeCode_) return;
    backlog_ += message.body.size();
    if (!message.header) queuedText_ += message.body.size();
    if (queue_.size() >= kMostQueuedMessages || queuedText_ > kMostQueuedText) return cut("not reading its messages");
    queue_.push_back(std::move(message));
    if (queue_.size() == 1) writeSoon();
  }

  /// Waits a turn, so that the messages that follow leave in the same packets.
  void writeSoon() {
    loop().post([self = shared_from_this()] { self->writeNext(); });
  }

  void writeNext() {
    if (!listener_) return;
    if (queue_.empty()) {
      const websocket::close_reason reason(static_cast<uint16_t>(closeCode_.value_or(CloseCode::Normal)));
      return socket_.async_close(reason, [self = shared_from_this()](ErrorCode) { self->end("closed"); });
    }
    const Message& message = queue_.front();
    const std::array buffers{message.header ? boost::asio::buffer(*message.header) : boost::asio::const_buffer(),
                             boost::asio::const_buffer(message.body.data.data(), message.body.size())};
    socket_.binary(message.header.has_value());
    transport().expectMore(queue_.size() > 1);
    socket_.async_write(buffers, [self = shared_from_this()](ErrorCode error, size_t) { self->onWritten(error); });
  }

  void onWritten(ErrorCode error) {
    if (error || !listener_) return end(error.message());
    backlog_ -= queue_.front().body.size();
    listener_->onWritten(queue_.front().body.size());
    if (!queue_.front().header) queuedText_ -= queue_.front().body.size();
    queue_.pop_front();
    if (!queue_.empty() || closeCode_) return writeNext();
    listener_->onDrained();
  }

  void cut(const std::string& reason) {
    closeCode_ = CloseCode::Refused;
    loop().post([self = shared_from_this(), reason] { self->end(reason); });
  }

  void end(const std::string& reason) {
    closeCode_ = CloseCode::Normal;
    transport().close();
    if (const auto listener = std::exchange(listener_, nullptr)) listener->onClosed(reason);
  }

  websocket::stream<Transport, false> socket_;
  std::shared_ptr<SocketListener> listener_;
  Alarm deadlineCheck_;
  Clock::time_point heardAt_;
  beast::flat_buffer input_;
  std::optional<RateLimit> allowance_;  ///< A client trusts its server.
  double pause_ = 0;
  std::list<Message> queue_;  ///< The first is being written.
  size_t backlog_ = 0, queuedText_ = 0;
  std::optional<CloseCode> closeCode_;
  std::optional<Clock::time_point> pingedAt_;
  uint32_t pings_ = 0;
  bool pinging_ = false;
};

}  // namespace

void acceptSocket(Transport transport, const Request& request, std::shared_ptr<SocketListener> listener) {
  std::make_shared<WebSocket>(std::move(transport), std::move(listener))->accept(request);
}

void connectSocket(Loop& loop, const ViewerUrl& url, std::shared_ptr<SocketListener> listener) {
  Transport::connect(loop, url.host, url.port, url.tls,
                     [url, listener = std::move(listener)](ErrorCode error, Transport transport) {
                       if (error) return listener->onClosed(error.message());
                       std::make_shared<WebSocket>(std::move(transport), listener)->connect(url);
                     });
}

}  // namespace scancast
