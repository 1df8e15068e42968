#include "server/world/storage/nats/connection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "server/world/storage/nats/nats.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;
using ByteListeners = Listeners<std::string_view>;

constexpr auto kConnectingTime = 5s;
constexpr int64_t kRequestMilliseconds = 2000;

void checkSetUp(natsStatus status, std::string_view what) {
  // The URL may hold a password, so no message repeats it.
  if (status != NATS_OK) throw Error(kUnavailable, fmt::format("cannot {}: {}", what, natsStatus_GetText(status)));
}

void setServers(natsOptions* options, const std::string& urls) {
  const std::vector<std::string> servers = natsServersIn(urls);
  std::vector<const char*> pointers(servers.size());
  std::ranges::transform(servers, pointers.begin(), &std::string::c_str);
  checkSetUp(pointers.empty() ? NATS_INVALID_ARG
                              : natsOptions_SetServers(options, pointers.data(), static_cast<int>(pointers.size())),
             "use the NATS URL");
}

}  // namespace

std::vector<std::string> natsServersIn(const std::string& urls) {
  const std::vector<std::string_view> parts = partsBetween(',', urls);
  // The library would take a missing host for this machine.
  const auto lacksHost = [](std::string_view url) {
    const std::string_view address = url.substr(url.find_last_of("/@") + 1);
    return address.empty() || address.starts_with(':');
  };
  if (std::ranges::any_of(parts, lacksHost))
    throw Error(kUnavailable, "a NATS URL must end with a host, as in nats://HOST:4222");
  return {parts.begin(), parts.end()};
}

NatsConnection::NatsConnection(const std::string& urls) {
  NatsHandle<natsOptions, natsOptions_Destroy> options;
  checkSetUp(natsOptions_Create(options.place()), "start the NATS client");
  setServers(options.get(), urls);
  natsOptions_SetName(options.get(), "scancast");
  natsOptions_SetNoEcho(options.get(), true);
  natsOptions_SetSendAsap(options.get(), true);
  natsOptions_SetMaxReconnect(options.get(), -1);
  natsOptions_SetReconnectWait(options.get(), 250);
  natsOptions_SetFailRequestsOnDisconnect(options.get(), true);
  natsOptions_SetPingInterval(options.get(), 2000);
  natsOptions_SetMaxPingsOut(options.get(), 3);
  natsOptions_SetWriteDeadline(options.get(), kRequestMilliseconds);

  const auto deadline = std::chrono::steady_clock::now() + kConnectingTime;
  natsStatus status = natsConnection_Connect(connection_.place(), options.get());
  while (status == NATS_NO_SERVER && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(200ms);
    status = natsConnection_Connect(connection_.place(), options.get());
  }
  checkSetUp(status, "connect to NATS");

  jsOptions streamOptions;
  jsOptions_Init(&streamOptions);
  streamOptions.Wait = kRequestMilliseconds;
  checkSetUp(natsConnection_JetStream(jetStream_.place(), connection_.get(), &streamOptions), "use JetStream");
}

bool NatsConnection::connected() const {
  return natsConnection_Status(connection_.get()) == NATS_CONN_STATUS_CONNECTED;
}

void NatsConnection::publish(const std::string& subject, std::string_view bytes) const {
  if (connected())
    natsConnection_Publish(connection_.get(), subject.c_str(), bytes.data(), static_cast<int>(bytes.size()));
}

Subscription NatsConnection::subscribe(const std::string& subject, ByteListeners::Listener listener) const {
  struct Subscribed {
    Subscription listening;
    NatsHandle<natsSubscription, natsSubscription_Destroy> handle;
  };
  // The library may deliver once more after the subscription's end, so it owns the list that it tells.
  auto listeners = std::make_unique<ByteListeners>();
  auto subscribed = std::make_shared<Subscribed>();
  subscribed->listening = listeners->add(std::move(listener));
  const auto deliver = [](natsConnection*, natsSubscription*, natsMsg* message, void* closure) {
    static_cast<ByteListeners*>(closure)->tell(messageBytes(message));
    natsMsg_Destroy(message);
  };
  checkSetUp(natsConnection_Subscribe(subscribed->handle.place(), connection_.get(), subject.c_str(), deliver,
                                      listeners.get()),
             "subscribe in NATS");
  natsSubscription_SetOnCompleteCB(
      subscribed->handle.get(), [](void* closure) { delete static_cast<ByteListeners*>(closure); },
      listeners.release());
  return subscribed;
}

std::shared_ptr<const NatsConnection> connectToNats(const std::string& urls) {
  return std::make_shared<const NatsConnection>(urls);
}

}  // namespace scancast
