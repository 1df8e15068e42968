#include "server/net/acceptor.hpp"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <list>

#include "core/error.hpp"
#include "server/net/address_limit.hpp"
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

/// The connections that exist, oldest first.
using Connections = std::list<std::weak_ptr<Transport::State>>;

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
      : loop_(loop),
        acceptor_(loop.context()),
        perAddress_(options.connectionsPerAddress),
        trustProxy_(options.trustProxy),
        socketThreads_(loop, options.socketThreads) {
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
    service_ = {std::move(handler), &socketThreads_, trustProxy_ ? &perAddress_ : nullptr};
    accept();
  }

  void drain(Clock::duration grace, std::function<void()> done) {
    ErrorCode ignored;
    acceptor_.close(ignored);
    awaitEnd(loop_.now() + grace, std::move(done));
  }

  tcp::endpoint local;
  const std::shared_ptr<Connections> connections = std::make_shared<Connections>();

 private:
  void accept() {
    if (!acceptor_.is_open()) return;
    acceptor_.async_accept([this](ErrorCode error, tcp::socket socket) {
      if (!acceptor_.is_open()) return;
      if (error) {
        warn("cannot accept a connection: " + error.message());
        const bool freedOne = error == asio::error::no_descriptors && closeOldestIdle();
        return loop_.at(loop_.now() + (freedOne ? 0ms : 50ms), [this] { accept(); });
      }
      accept();
      admit(std::move(socket));
    });
  }

  void admit(tcp::socket socket) {
    ErrorCode error;
    const std::string address = unmapped(socket.remote_endpoint(error).address()).to_string();
    if (error) return;
    const std::shared_ptr<void> slot = trustProxy_ ? nullptr : perAddress_.admit(address);
    if (!slot && !trustProxy_)
      return warn(address + " has all the connections that --max-per-address allows; refusing more");
    if (connections->size() >= connectionsAllowed_ && !closeOldestIdle()) {
      return warn("out of file descriptors; refusing connections");
    }
    Transport transport(loop_, std::move(socket), tls_.get());
    const auto place = connections->insert(connections->end(), transport.weak());
    transport.attach({nullptr, [all = connections, place, slot](void*) { all->erase(place); }});
    deadlineCheck_.ringBy(loop_.now() + 1s);
    serveHttp(std::move(transport), address, service_);
  }

  /// Closes up to `most` connections, oldest first, and says whether there were any.
  bool closeWhere(const std::function<bool(const Transport::Status&)>& condition, size_t most = SIZE_MAX) {
    size_t closed = 0;
    for (auto next = connections->begin(); next != connections->end() && closed < most;) {
      Transport transport(next++->lock());
      if (!condition(transport.status())) continue;
      transport.close();
      ++closed;
    }
    return closed > 0;
  }

  bool closeOldestIdle() {
    return closeWhere([](const Transport::Status& status) { return status.idle; }, 1);
  }

  void closeOverdue() {
    const Clock::time_point now = loop_.now();
    closeWhere([&](const Transport::Status& each) { return each.deadline() < now; });
    if (!connections->empty()) deadlineCheck_.ringBy(now + 1s);
  }

  void awaitEnd(Clock::time_point deadline, std::function<void()> done) {
    const Clock::time_point now = loop_.now();
    if (connections->empty() || now > deadline + 500ms) return done();
    closeWhere([&](const Transport::Status& status) { return status.idle || now > deadline; });
    loop_.at(now + 5ms, [this, deadline, done = std::move(done)] { awaitEnd(deadline, done); });
  }

  void warn(const std::string& text) {
    if (warnings_.allows()) spdlog::warn("{}", text);
  }

  Loop& loop_;
  tcp::acceptor acceptor_;
  std::shared_ptr<asio::ssl::context> tls_;
  AddressLimit perAddress_;
  const bool trustProxy_;
  const size_t connectionsAllowed_ = connectionsAllowed();
  SocketThreads socketThreads_;
  HttpService service_;
  Alarm deadlineCheck_{loop_, [this] { closeOverdue(); }};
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
  return state_->connections->size();
}

void Acceptor::drain(Clock::duration grace, std::function<void()> done) {
  state_->drain(grace, std::move(done));
}

}  // namespace scancast
