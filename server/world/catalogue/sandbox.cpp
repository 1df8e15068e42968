#include "server/world/catalogue/sandbox.hpp"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace scancast {
namespace {

/// The kernel's `landlock_ruleset_attr`, of which older headers know only the first field.
struct LandlockRuleset {
  uint64_t files = 0, network = 0, scopes = 0;
};

/// All that a version of Landlock can deny.
LandlockRuleset deniable(long version) {
  const int fileRights = version >= 3 ? 15 : version == 2 ? 14 : 13;
  return {(uint64_t{1} << fileRights) - 1, version >= 4 ? 3U : 0U, version >= 6 ? 3U : 0U};
}

void allowBelow(int ruleset, const std::filesystem::path& folder, uint64_t rights) {
  const landlock_path_beneath_attr rule{rights, open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)};
  if (rule.parent_fd < 0) return;
  syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
  close(rule.parent_fd);
}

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
  const long version = syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  if (version < 1) return false;
  const LandlockRuleset denied = deniable(version);
  const int ruleset = static_cast<int>(syscall(SYS_landlock_create_ruleset, &denied, sizeof denied, 0));
  if (ruleset < 0) return false;
  allowBelow(ruleset, readable, LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR);
  allowBelow(ruleset, writable, denied.files & ~(LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_MAKE_SYM));
  const bool confined =
      prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && syscall(SYS_landlock_restrict_self, ruleset, 0) == 0;
  close(ruleset);
  return confined;
}

}  // namespace scancast
