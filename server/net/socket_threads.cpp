#include "server/net/socket_threads.hpp"

#include <atomic>
#include <optional>
#include <utility>
#include <vector>

#include "server/net/connections.hpp"

namespace scancast {
namespace {

/// Stands for a socket on the loop, and for its listener on the socket's thread.
class Relay final : public Socket, public SocketListener, public std::enable_shared_from_this<Relay> {
 public:
  Relay(Transport origin, Loop& socketLoop, std::shared_ptr<SocketListener> listener)
      : loop_(origin.loop()), socketLoop_(socketLoop), origin_(std::move(origin)), listener_(std::move(listener)) {}

  // On the loop.
  void sendText(Bytes text) override {
    backlog_ += text.size();
    toSocket([text = std::move(text)](Socket& socket) { socket.sendText(text); });
  }
  void sendStrip(const StripHeader& header, Bytes picture) override {
    backlog_ += picture.size();
    toSocket([header, picture = std::move(picture)](Socket& socket) { socket.sendStrip(header, picture); });
  }
  size_t backlog() const override { return backlog_; }
  void ping() override { toSocket(&Socket::ping); }
  void charge(double messages) override {
    toSocket([messages](Socket& socket) { socket.charge(messages); });
  }
  void close(CloseCode code) override {
    closing_ = true;
    toSocket([code](Socket& socket) { socket.close(code); });
  }

  // On the socket's thread.
  void onOpen(std::shared_ptr<Socket> socket) override {
    socket_ = socket;
    // The socket keeps the relay until `onClosed`. If the listener did too, a server that stops sooner would leak both.
    toListener([this] { listener_->onOpen(std::shared_ptr<Socket>(std::shared_ptr<void>(), this)); });
  }
  void onText(std::string_view text) override {
    toListener([this, copy = std::string(text)] {
      if (!closing_) listener_->onText(copy);
    });
  }
  void onBinary(std::span<const uint8_t> bytes) override {
    toListener([this, copy = std::vector(bytes.begin(), bytes.end())] {
      if (!closing_) listener_->onBinary(copy);
    });
  }
  bool wantsMore() const override { return waitingCalls_ < kMostWaitingCalls; }
  void onWritten(size_t bytes) override { backlog_ -= bytes; }
  void onDrained() override {
    toListener([this] {
      if (backlog_ == 0) listener_->onDrained();
    });
  }
  void onRoundTrip(double seconds) override {
    toListener([this, seconds] { listener_->onRoundTrip(seconds); });
  }
  void onClosed(const std::string& reason) override {
    toListener([this, reason] {
      origin_.reset();
      std::exchange(listener_, nullptr)->onClosed(reason);
    });
  }

 private:
  static constexpr int kMostWaitingCalls = 64;

  /// The calls of one turn of the loop cross together, so that they cost one wake-up and leave in the same packets.
  void toSocket(std::function<void(Socket&)> call) {
    calls_.push_back(std::move(call));
    if (calls_.size() == 1) loop_.post([self = shared_from_this()] { self->sendCalls(); });
  }

  void sendCalls() {
    socketLoop_.post([self = shared_from_this(), calls = std::exchange(calls_, {})] {
      const std::shared_ptr<Socket> socket = self->socket_.lock();
      if (!socket) return;
      for (const auto& call : calls) call(*socket);
    });
  }

  void toListener(std::function<void()> call) {
    ++waitingCalls_;
    loop_.post([self = shared_from_this(), call = std::move(call)] {
      --self->waitingCalls_;
      call();
    });
  }

  Loop &loop_, &socketLoop_;
  std::atomic<size_t> backlog_ = 0;
  std::atomic<int> waitingCalls_ = 0;
  std::weak_ptr<Socket> socket_;     ///< For the socket's thread. The rest is for the loop.
  std::optional<Transport> origin_;  ///< While it lives, the acceptor counts the connection.
  std::shared_ptr<SocketListener> listener_;
  std::vector<std::function<void(Socket&)>> calls_;
  bool closing_ = false;
};

}  // namespace

SocketThreads::SocketThreads(const Loop& loop, int count) {
  for (int index = 0; index < count; ++index) threads_.emplace_back(loop);
}

SocketThreads::~SocketThreads() {
  for (Thread& each : threads_) {
    each.loop.stop();
    each.thread.join();
  }
}

void SocketThreads::accept(Transport transport, const Request& request, std::shared_ptr<SocketListener> listener) {
  if (threads_.empty()) return acceptSocket(std::move(transport), request, std::move(listener));
  Loop& socketLoop = threads_.front().loop;
  threads_.splice(threads_.end(), threads_, threads_.begin());
  socketLoop.post([moved = transport.moveTo(socketLoop), request,
                   relay = std::make_shared<Relay>(transport, socketLoop, std::move(listener))] {
    acceptSocket(moved, request, relay);
  });
}

}  // namespace scancast
