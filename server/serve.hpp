// Puts a server together from its options: the listener, the routes, the lobby and the threads.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace scancast {

class Catalogue;

struct ServeOptions {
  std::string host = "127.0.0.1";
  int port = 8080;                   ///< 0 takes a free one.
  int threads = 0;                   ///< That render. 0 is one for each processor.
  std::optional<int> socketThreads;  ///< That read and write WebSockets. Unless it is set, one for eight that render.
  int maxUsers = 4096;
  int connectionsPerAddress = 1024;              ///< Loopback is exempt.
  std::string viewToken, editToken;              ///< Those that are empty and needed are generated.
  bool publicView = false;                       ///< Viewing needs no token.
  std::vector<std::string> allowedOrigins;       ///< Such as "https://example.org", or "*".
  std::string publicUrl;                         ///< Where users find the server, if that is not where it listens.
  bool trustProxy = false;                       ///< A request's address is the last one in X-Forwarded-For.
  std::filesystem::path tlsCertificate, tlsKey;  ///< PEM files; both or neither.
  std::filesystem::path data;                    ///< The folder that keeps generated tokens, if any.
  uint64_t largestUpload = uint64_t{4} << 30;    ///< In bytes.
  std::vector<std::string> engines;              ///< Those that users may ask for beside the S-buffer. Empty for all.
  uint64_t frameMemory = uint64_t{512} << 20;    ///< For the whole-frame engines and drawings together, in bytes.
  bool sendsDepth = true;                        ///< Viewers get coarse depth to reproject with.
};

/// Serves the scenes of a catalogue, on threads of its own, for as long as it lives.
class Server {
 public:
  /// Listens when it returns. `catalogue` must outlive it. Throws `Error`.
  Server(const ServeOptions& options, Catalogue& catalogue);
  /// Drains: stops listening, tells all viewers to reconnect, and waits a moment for them to hear it.
  ~Server();

  int port() const;
  /// Such as "http://127.0.0.1:8080/".
  std::string url() const;
  /// The options in force, with the tokens that were generated.
  const ServeOptions& options() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// The `serve` command: prints where it listens, and returns after SIGINT or SIGTERM. Throws `Error`.
void serve(const ServeOptions& options, Catalogue& catalogue);

}  // namespace scancast
