// A real NATS server for the length of a test.
#pragma once

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "tests/server/world/worlds.hpp"

namespace scancast::worlds {

/// One NATS node with JetStream, on a free port of the loopback address.
class NatsProcess {
 public:
  explicit NatsProcess(const std::vector<std::string>& flags = {}) { start(flags); }
  NatsProcess(const NatsProcess&) = delete;
  NatsProcess& operator=(const NatsProcess&) = delete;
  ~NatsProcess() { stop(); }

  const std::string& url() const { return url_; }
  std::filesystem::path store() const { return folder_.path() / "jetstream"; }

  /// After `stop`, it has the same port and streams again.
  void start(const std::vector<std::string>& flags = {}) {
    const std::string folder = folder_.path(), log = folder + "/log",
                      port = url_.empty() ? "-1" : url_.substr(url_.rfind(':') + 1);
    std::vector<const char*> arguments{"nats-server",      "-js",         "-sd",        folder.c_str(), "-a",
                                       "127.0.0.1",        "-p",          port.c_str(), "-l",           log.c_str(),
                                       "--ports_file_dir", folder.c_str()};
    for (const std::string& flag : flags) arguments.push_back(flag.c_str());
    arguments.push_back(nullptr);
    const auto* const pointers = const_cast<char* const*>(arguments.data());
    // Debian keeps it in /usr/sbin, which is not on a plain user's path.
    if (posix_spawnp(&process_, "nats-server", nullptr, nullptr, pointers, environ) != 0 &&
        posix_spawn(&process_, "/usr/sbin/nats-server", nullptr, nullptr, pointers, environ) != 0) {
      throw std::runtime_error("nats-server is not installed");
    }
    const std::string ports = folder + "/nats-server_" + std::to_string(process_) + ".ports";
    eventually([&] { return json::accept(std::ifstream(ports)); });
    url_ = json::parse(std::ifstream(ports)).at("nats").at(0);
  }

  void stop() {
    if (process_ == 0) return;
    kill(process_, SIGKILL);
    waitpid(std::exchange(process_, 0), nullptr, 0);
  }

 private:
  Folder folder_;
  std::string url_;
  pid_t process_ = 0;
};

}  // namespace scancast::worlds
