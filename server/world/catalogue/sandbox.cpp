#include "server/world/catalogue/sandbox.hpp"

#include <sys/prctl.h>
#include <sys/resource.h>

#include <csignal>
#include <fstream>

#include "core/import/converters/converter.hpp"

namespace scancast {
namespace {

/// The bytes that count against `RLIMIT_DATA` already. A sanitizer's shadow memory makes them terabytes.
uint64_t dataInUse() {
  std::ifstream status("/proc/self/status");
  uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmData:" && status >> kibibytes) break;
  }
  return kibibytes << 10;
}

}  // namespace

void limitProcess(uint64_t memory) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setpriority(PRIO_PROCESS, 0, std::max(getpriority(PRIO_PROCESS, 0), 10));
  std::ofstream("/proc/self/oom_score_adj") << 1000;  // If the machine runs out of memory, this goes before the server.
  const uint64_t most = dataInUse() + memory;
  const rlimit heap{most, most}, none{0, 0};
  setrlimit(RLIMIT_DATA, &heap);
  setrlimit(RLIMIT_CORE, &none);
}

bool confineThread(const std::filesystem::path& readable, const std::filesystem::path& writable) {
  importing::Landlock rules;
  rules.allowReading(readable);
  rules.allowWriting(writable);
  importing::allowConverters(rules);
  return rules.enforce();
}

}  // namespace scancast
