#include "server/serve.hpp"

#include <malloc.h>
#include <semaphore.h>
#include <spdlog/async.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <thread>

#include "core/scene/derived_memory.hpp"
#include "server/http/router.hpp"

namespace scancast {
namespace {

constexpr std::chrono::seconds kDrainTime{1}, kIdleTime{120};
constexpr int kWorkersPerSocketThread = 8;

sem_t stopRequest;

/// Other threads exist before `serve` is called, so the signals cannot be blocked and waited for.
void catchStopSignals() {
  sem_init(&stopRequest, 0, 0);
  struct sigaction action {};
  action.sa_handler = [](int) { sem_post(&stopRequest); };
  action.sa_flags = SA_RESTART | SA_RESETHAND;  // A second one ends the process at once.
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
}

/// A log that nobody reads must not stop the network thread, so its oldest lines are dropped instead.
void logWithoutBlocking() {
  constexpr size_t kMostWaitingLines = 1024;
  static const auto direct = spdlog::default_logger();  // Another thread may be using it.
  spdlog::init_thread_pool(kMostWaitingLines, 1);
  const auto queued =
      std::make_shared<spdlog::async_logger>(direct->name(), direct->sinks().begin(), direct->sinks().end(),
                                             spdlog::thread_pool(), spdlog::async_overflow_policy::overrun_oldest);
  queued->set_level(direct->level());
  spdlog::set_default_logger(queued);
}

/// Left to itself, glibc gives each thread a heap, and comes to keep freed blocks as large as light buffers in each.
void keepMemoryTight() {
  mallopt(M_ARENA_MAX, availableProcessors());
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 4 << 20);
  malloc_trim(0);  // Importing leaves much behind.
}

/// A container's host name means nothing outside it.
bool inContainer() {
  return std::filesystem::exists("/.dockerenv") || std::filesystem::exists("/run/.containerenv") ||
         std::getenv("container") || std::getenv("KUBERNETES_SERVICE_HOST");
}

/// Where users will find the server, as far as it can tell.
std::string urlForUsers(const Server& server) {
  const ServeOptions& options = server.options();
  if (!options.publicUrl.empty()) return options.publicUrl + (options.publicUrl.ends_with('/') ? "" : "/");
  std::string url = server.url();
  if (options.host != "0.0.0.0" && options.host != "::") return url;
  std::array<char, 256> name{"localhost"};
  if (!inContainer()) gethostname(name.data(), name.size() - 1);
  return fmt::format("{}://{}:{}/", url.substr(0, url.find(':')), name.data(), server.port());
}

/// Only tokens that were generated are shown: nobody could know them otherwise.
void printLinks(const ServeOptions& given, const Server& server) {
  const ServeOptions& used = server.options();
  fmt::print("listening on {}\n", server.url());
  const std::string url = urlForUsers(server);
  if (used.viewToken != given.viewToken) fmt::print("to view: {}#token={}\n", url, used.viewToken);
  if (used.publicView) fmt::print("to view: {}\n", url);
  if (used.editToken != given.editToken) fmt::print("to edit: {}#token={}\n", url, used.editToken);
  std::fflush(stdout);
}

}  // namespace

class Server::State {
 public:
  State(const ServeOptions& given, Catalogue& catalogue)
      : services(given),
        acceptor(*services.loop,
                 {given.host, given.port, given.tlsCertificate, given.tlsKey, given.connectionsPerAddress,
                  given.trustProxy, given.socketThreads.value_or(services.pool.threads() / kWorkersPerSocketThread)}),
        options(withTokens(given, acceptor.loopback())),
        lobby(Lobby::open(services, catalogue, Access(options, acceptor.loopback(), catalogue.links(), services.loop),
                          options.maxUsers)),
        router(*lobby, acceptor, options.largestUpload),
        thread([this] {
          acceptor.start([this](const std::shared_ptr<Exchange>& exchange) { router.handle(exchange); });
          releaseIdleMemory();
          services.loop->run();
        }) {}

  ~State() {
    services.loop->post([this] {
      lobby->drain();
      acceptor.drain(kDrainTime, [this] { services.loop->stop(); });
    });
    thread.join();
    services.chores.stop();
  }

  /// Gives back what no view has used for a while, and goes on doing so.
  void releaseIdleMemory() {
    services.chores.post([] {
      releaseIdleDerived(kIdleTime);
      releaseIdleTextures(kIdleTime);
      malloc_trim(0);
    });
    services.loop->at(services.loop->now() + kIdleTime / 4, [this] { releaseIdleMemory(); });
  }

  Services services;
  Acceptor acceptor;
  ServeOptions options;
  std::shared_ptr<Lobby> lobby;
  Router router;
  std::thread thread;
};

Server::Server(const ServeOptions& options, Catalogue& catalogue)
    : state_(std::make_unique<State>(options, catalogue)) {}

Server::~Server() = default;

int Server::port() const {
  return state_->acceptor.port();
}

std::string Server::url() const {
  const std::string& host = options().host;
  return fmt::format("{}://{}:{}/", options().tlsKey.empty() ? "http" : "https",
                     host.find(':') == std::string::npos ? host : "[" + host + "]", port());
}

const ServeOptions& Server::options() const {
  return state_->options;
}

void serve(const ServeOptions& options, Catalogue& catalogue) {
  catchStopSignals();
  logWithoutBlocking();
  keepMemoryTight();
  const Server server(options, catalogue);
  printLinks(options, server);
  while (sem_wait(&stopRequest) != 0) continue;
  spdlog::info("draining");
}

}  // namespace scancast
