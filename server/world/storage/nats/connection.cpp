#include "server/world/storage/nats/connection.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <condition_variable>

namespace scancast {
namespace {

using namespace std::chrono_literals;

constexpr auto kConnectingTime = 5s, kRenewalInterval = 1s, kHealingInterval = 3s;
constexpr int64_t kRequestMilliseconds = 2000;
constexpr const char* kOutOfReach = "NATS cannot be reached";

void checkSetUp(natsStatus status, std::string_view what) {
  if (status == NATS_OK) return;
  // The URL may hold a password, so no message repeats it.
  std::string_view cause = natsStatus_GetText(status);
  if (status == NATS_SECURE_CONNECTION_WANTED) cause = "the URL asks for TLS, but the NATS server does not use it";
  if (status == NATS_CONNECTION_AUTH_FAILED) cause = "it refuses the user or password";
  if (status == NATS_SSL_ERROR) cause = "TLS failed; the certificate must name the host, and --nats-ca its authority";
  throw Error(status == NATS_NO_SERVER ? kUnavailable : "storage", fmt::format("cannot {}: {}", what, cause));
}

/// A percent sign that begins no escape stands for itself.
std::string percentDecoded(std::string_view text) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    const std::string_view digits = text.substr(at + 1, 2);
    uint8_t byte = 0;
    const bool escape = text[at] == '%' && digits.size() == 2 &&
                        std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end() && byte != 0;
    decoded += escape ? static_cast<char>(byte) : text[at];
    if (escape) at += 2;
  }
  return decoded;
}

bool asksForTls(const std::string& url) {
  return strncasecmp(url.c_str(), "tls://", 6) == 0;
}

void setAddress(natsOptions* options, const NatsAddress& address) {
  const std::vector<std::string> servers = natsServersIn(address.urls);
  std::vector<const char*> pointers(servers.size());
  std::ranges::transform(servers, pointers.begin(), &std::string::c_str);
  checkSetUp(pointers.empty() ? NATS_INVALID_ARG
                              : natsOptions_SetServers(options, pointers.data(), static_cast<int>(pointers.size())),
             "use the NATS URL");
  // The library ignores a URL's scheme.
  if (std::ranges::any_of(servers, asksForTls) || !address.authorities.empty()) {
    checkSetUp(natsOptions_SetSecure(options, true), "use TLS with NATS");
  }
  if (!address.authorities.empty() &&
      natsOptions_LoadCATrustedCertificates(options, address.authorities.c_str()) != NATS_OK) {
    throw Error("storage", fmt::format("cannot read certificates in PEM form from {}", address.authorities.string()));
  }
}

}  // namespace

std::vector<std::string> natsServersIn(const std::string& urls) {
  std::vector<std::string> servers;
  for (std::string_view url : partsBetween(',', urls)) {
    url.remove_prefix(std::min(url.find_first_not_of(' '), url.size()));
    const size_t hostStart = url.find_last_of("/@") + 1;
    const std::string_view host = url.substr(hostStart);
    // The library would take a missing host for this machine.
    if (host.empty() || host.starts_with(':'))
      throw Error(kUnavailable, "a NATS URL must end with a host, as in nats://HOST:4222");
    // It cuts a URL at its first "://" and its last "@", so a password may hold anything.
    servers.push_back(fmt::format("{}{}{}", url.find("://") == std::string_view::npos ? "nats://" : "",
                                  percentDecoded(url.substr(0, hostStart)), host));
  }
  return servers;
}

/// The library's connection, which reconnects by itself until it is refused twice in the same way.
struct NatsConnection::Attempt {
  NatsHandle<natsConnection, natsConnection_Destroy> connection;
  NatsHandle<jsCtx, jsCtx_Destroy> jetStream;
  std::array<NatsHandle<natsSubscription, natsSubscription_Destroy>, 2> subscriptions;

  bool connected() const { return natsConnection_Status(connection.get()) == NATS_CONN_STATUS_CONNECTED; }
};

NatsConnection::NatsConnection(const NatsAddress& address) {
  checkSetUp(natsOptions_Create(options_.place()), "start the NATS client");
  natsOptions* options = options_.get();
  setAddress(options, address);
  natsOptions_SetName(options, "scancast");
  natsOptions_SetNoEcho(options, true);
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, 250);
  natsOptions_SetFailRequestsOnDisconnect(options, true);
  natsOptions_SetPingInterval(options, 2000);
  natsOptions_SetMaxPingsOut(options, 3);
  natsOptions_SetWriteDeadline(options, kRequestMilliseconds);
  // Without a handler, the library prints each refusal.
  natsOptions_SetErrorHandler(
      options, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);

  const auto deadline = std::chrono::steady_clock::now() + kConnectingTime;
  while (!attempt_) {
    try {
      attempt_ = connect();
    } catch (const Error& error) {
      if (error.code() != kUnavailable || std::chrono::steady_clock::now() > deadline) throw;
      std::this_thread::sleep_for(200ms);
    }
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { keepUp(stop); });
}

std::shared_ptr<NatsConnection::Attempt> NatsConnection::connect() const {
  auto attempt = std::make_shared<Attempt>();
  checkSetUp(natsConnection_Connect(attempt->connection.place(), options_.get()), "connect to NATS");
  jsOptions streamOptions;
  jsOptions_Init(&streamOptions);
  streamOptions.Wait = kRequestMilliseconds;
  checkSetUp(natsConnection_JetStream(attempt->jetStream.place(), attempt->connection.get(), &streamOptions),
             "use JetStream");

  const auto deliver = [](natsConnection*, natsSubscription*, natsMsg* message, void* closure) {
    static_cast<Listeners<Message>*>(closure)->tell({natsMsg_GetSubject(message), messageBytes(message)});
    natsMsg_Destroy(message);
  };
  const std::array<std::string, 2> subjects{fmt::format("{}*", kNewsSubjects), kPresenceSubject};
  for (size_t index = 0; index < subjects.size(); ++index) {
    // The library may deliver once more after a subscription's end, so it owns a copy, which tells the same listeners.
    auto listeners = std::make_unique<Listeners<Message>>(listeners_);
    auto& subscription = attempt->subscriptions[index];
    checkSetUp(natsConnection_Subscribe(subscription.place(), attempt->connection.get(), subjects[index].c_str(),
                                        deliver, listeners.get()),
               "subscribe in NATS");
    natsSubscription_SetOnCompleteCB(
        subscription.get(), [](void* closure) { delete static_cast<Listeners<Message>*>(closure); },
        listeners.release());
  }
  return attempt;
}

std::shared_ptr<NatsConnection::Attempt> NatsConnection::current() const {
  const std::lock_guard lock(mutex_);
  return attempt_;
}

void NatsConnection::keepUp(const std::stop_token& stop) {
  std::mutex idle;
  std::unique_lock idling(idle);
  std::condition_variable_any pause;
  for (int round = 1; !pause.wait_for(idling, stop, kRenewalInterval, [&] { return stop.stop_requested(); }); ++round) {
    renewIfClosed();
    if (round % (kHealingInterval / kRenewalInterval) == 0) healStreams();
  }
}

void NatsConnection::renewIfClosed() {
  try {
    if (natsConnection_IsClosed(current()->connection.get())) {
      std::shared_ptr<Attempt> renewed = connect();
      const std::lock_guard lock(mutex_);
      attempt_.swap(renewed);
    }
    report(current()->connected() ? "" : kOutOfReach);
  } catch (const Error& error) {
    report(error.code() == kUnavailable ? kOutOfReach : error.what());
  }
}

void NatsConnection::report(const std::string& problem) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(problem_, problem) == problem) return;
  if (problem.empty()) {
    spdlog::info("NATS is back");
  } else {
    spdlog::error("{}; trying again until it works", problem);
  }
}

void NatsConnection::healStreams() {
  std::unique_lock lock(mutex_);
  const auto streams = shortStreams_;
  lock.unlock();
  const std::shared_ptr<Attempt> attempt = current();
  for (const auto& [name, addReplicas] : streams) {
    // What stops one stream, too few nodes, stops the others as well.
    if (!attempt->connected() || !addReplicas(attempt->jetStream.get())) return;
    const std::lock_guard erasing(mutex_);
    shortStreams_.erase(name);
  }
}

NatsHealth NatsConnection::health() const {
  const std::lock_guard lock(mutex_);
  return {problem_, shortStreams_.size()};
}

std::shared_ptr<jsCtx> NatsConnection::jetStream() const {
  const std::shared_ptr<Attempt> attempt = current();
  if (!attempt->connected()) throw Error(kUnavailable, "NATS cannot be reached, so edits cannot be stored for now");
  return {attempt, attempt->jetStream.get()};
}

void NatsConnection::publish(const std::string& subject, std::string_view bytes) const {
  if (const std::shared_ptr<Attempt> attempt = current(); attempt->connected())
    natsConnection_Publish(attempt->connection.get(), subject.c_str(), bytes.data(), static_cast<int>(bytes.size()));
}

Subscription NatsConnection::subscribe(const std::string& subject,
                                       Listeners<std::string_view>::Listener listener) const {
  return listeners_.add([subject, listener = std::move(listener)](const Message& message) {
    if (message.subject == subject) listener(message.bytes);
  });
}

void NatsConnection::healStream(const std::string& stream, std::function<bool(jsCtx*)> addReplicas) const {
  const std::lock_guard lock(mutex_);
  shortStreams_.emplace(stream, std::move(addReplicas));
}

std::shared_ptr<const NatsConnection> connectToNats(const NatsAddress& address) {
  return std::make_shared<const NatsConnection>(address);
}

NatsHealth healthOf(const NatsConnection& connection) {
  return connection.health();
}

}  // namespace scancast
