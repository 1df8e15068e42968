#include "server/net/acceptor.hpp"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <list>

#include "core/error.hpp"
#include "server/net/connections.hpp"
#include "server/net/rate_limit.hpp"

namespace scancast {

namespace asio = boost::asio;
using asio::ip::tcp;
using namespace std::chrono_literals;

namespace {

/// Some files are left for the edit log, uploads and models.
size_t connectionsAllowed() {
  const size_t files = raiseFileLimit();
  return files - std::min<size_t>(files / 2, 128);
}

asio::ip::address unmapped(const asio::ip::address& address) {
  if (address.is_v4() || !address.to_v6().is_v4_mapped()) return address;
  return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6());
}

/// One subscriber has a whole /64 of IPv6.
asio::ip::address subscriberOf(const asio::ip::address& address) {
  if (address.is_v4()) return address;
  auto bytes = address.to_v6().to_bytes();
  std::fill(bytes.begin() + 8, bytes.end(), 0);
  return asio::ip::address_v6(bytes);
}

/// The connections that exist, oldest first.
struct Census {
  std::list<std::weak_ptr<Stream::State>> streams;
  std::map<asio::ip::address, int> bySubscriber;
};

}  // namespace

size_t raiseFileLimit() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const rlimit raised{files.rlim_max, files.rlim_max};
  return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
}

class Acceptor::State {
 public:
  State(Loop& loop, const AcceptorOptions& options)
      : loop_(loop), acceptor_(loop.context()), connectionsPerAddress_(options.connectionsPerAddress) {
    if (!options.tlsCertificate.empty() || !options.tlsKey.empty()) {
      tls_ = makeTlsContext(options.tlsCertificate, options.tlsKey);
    }
    try {
      const auto found = tcp::resolver(loop.context()).resolve(options.host, std::to_string(options.port));
      // Of a name such as localhost, take the IPv4 address, which all clients try.
      const auto v4 = std::find_if(found.begin(), found.end(),
                                   [](const auto& entry) { return entry.endpoint().address().is_v4(); });
      acceptor_ = tcp::acceptor(loop.context(), (v4 == found.end() ? found.begin() : v4)->endpoint());
      local = acceptor_.local_endpoint();
    } catch (const boost::system::system_error& error) {
      throw Error("listen",
                  fmt::format("cannot listen on {} port {}: {}", options.host, options.port, error.code().message()));
    }
  }

  void start(RequestHandler handler) {
    handler_ = std::move(handler);
    accept();
  }

  void drain(Clock::duration grace, std::function<void()> done) {
    ErrorCode ignored;
    acceptor_.close(ignored);
    awaitEnd(Clock::now() + grace, std::move(done));
  }

  tcp::endpoint local;
  const std::shared_ptr<Census> census = std::make_shared<Census>();

 private:
  void accept() {
    if (!acceptor_.is_open()) return;
    acceptor_.async_accept([this](ErrorCode error, tcp::socket socket) {
      if (!acceptor_.is_open()) return;
      if (error) {
        warn("cannot accept a connection: " + error.message());
        const bool madeRoom = error == asio::error::no_descriptors && closeOldestIdle();
        return loop_.at(Clock::now() + (madeRoom ? 0ms : 50ms), [this] { accept(); });
      }
      accept();
      admit(std::move(socket));
    });
  }

  void admit(tcp::socket socket) {
    ErrorCode error;
    const asio::ip::address address = unmapped(socket.remote_endpoint(error).address());
    const asio::ip::address subscriber = subscriberOf(address);
    if (error) return;
    const auto known = census->bySubscriber.find(subscriber);
    if (!address.is_loopback() && known != census->bySubscriber.end() && known->second >= connectionsPerAddress_) {
      return warn(fmt::format("{} has its {} connections; refusing more", address.to_string(), known->second));
    }
    if (census->streams.size() >= connectionsAllowed_ && !closeOldestIdle()) {
      return warn("out of file descriptors; refusing connections");
    }
    Stream stream(loop_, std::move(socket), tls_.get());
    ++census->bySubscriber[subscriber];
    const auto place = census->streams.insert(census->streams.end(), stream.weak());
    stream.attach({nullptr, [all = census, place, subscriber](void*) {
                     all->streams.erase(place);
                     if (--all->bySubscriber[subscriber] == 0) all->bySubscriber.erase(subscriber);
                   }});
    sweeper_.ringBy(Clock::now() + 1s);
    serveHttp(std::move(stream), address.to_string(), handler_);
  }

  /// Closes up to `most` connections, oldest first, and says whether there were any.
  bool closeWhere(const std::function<bool(const Stream::Standing&)>& condition, size_t most = SIZE_MAX) {
    size_t closed = 0;
    for (auto next = census->streams.begin(); next != census->streams.end() && closed < most;) {
      Stream stream(next++->lock());
      if (!condition(stream.standing())) continue;
      stream.close();
      ++closed;
    }
    return closed > 0;
  }

  bool closeOldestIdle() {
    return closeWhere([](const Stream::Standing& standing) { return standing.idle; }, 1);
  }

  void sweep() {
    const Clock::time_point now = Clock::now();
    closeWhere([&](const Stream::Standing& each) { return std::min(each.readDeadline, each.writeDeadline) < now; });
    if (!census->streams.empty()) sweeper_.ringBy(now + 1s);
  }

  void awaitEnd(Clock::time_point deadline, std::function<void()> done) {
    const Clock::time_point now = Clock::now();
    if (census->streams.empty() || now > deadline + 500ms) return done();
    closeWhere([&](const Stream::Standing& standing) { return standing.idle || now > deadline; });
    loop_.at(now + 5ms, [this, deadline, done = std::move(done)] { awaitEnd(deadline, done); });
  }

  void warn(const std::string& text) {
    if (warnings_.allows()) spdlog::warn("{}", text);
  }

  Loop& loop_;
  tcp::acceptor acceptor_;
  std::shared_ptr<asio::ssl::context> tls_;
  const int connectionsPerAddress_;
  const size_t connectionsAllowed_ = connectionsAllowed();
  RequestHandler handler_;
  Alarm sweeper_{loop_, [this] { sweep(); }};
  RateLimit warnings_{0.1, 1};
};

Acceptor::Acceptor(Loop& loop, const AcceptorOptions& options) : state_(std::make_unique<State>(loop, options)) {}

Acceptor::~Acceptor() = default;

int Acceptor::port() const {
  return state_->local.port();
}

bool Acceptor::loopback() const {
  return unmapped(state_->local.address()).is_loopback();
}

void Acceptor::start(RequestHandler handler) {
  state_->start(std::move(handler));
}

size_t Acceptor::connectionCount() const {
  return state_->census->streams.size();
}

void Acceptor::drain(Clock::duration grace, std::function<void()> done) {
  state_->drain(grace, std::move(done));
}

}  // namespace scancast
