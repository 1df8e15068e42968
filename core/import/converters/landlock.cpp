#include "core/import/converters/landlock.hpp"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace scancast::importing {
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

constexpr uint64_t kReadRights = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;

}  // namespace

Landlock::Landlock() {
  const long version = syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  if (version < 1) return;
  const LandlockRuleset denied = deniable(version);
  fileRights_ = denied.files;
  ruleset_ = Descriptor(static_cast<int>(syscall(SYS_landlock_create_ruleset, &denied, sizeof denied, 0)));
}

void Landlock::allowReading(const std::filesystem::path& path) {
  allow(path, kReadRights);
}

void Landlock::allowRunning(const std::filesystem::path& path) {
  allow(path, kReadRights | LANDLOCK_ACCESS_FS_EXECUTE);
}

void Landlock::allowWriting(const std::filesystem::path& path) {
  allow(path, fileRights_ & ~(LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_MAKE_SYM));
}

void Landlock::allow(const std::filesystem::path& path, uint64_t rights) {
  const Descriptor place(open(path.c_str(), O_PATH | O_CLOEXEC));
  if (place.number() < 0 || ruleset_.number() < 0) return;
  if (std::error_code ignored; !std::filesystem::is_directory(path, ignored))
    rights &= LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_EXECUTE;
  const landlock_path_beneath_attr rule{rights, place.number()};
  syscall(SYS_landlock_add_rule, ruleset_.number(), LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
}

bool Landlock::enforce() const {
  return ruleset_.number() >= 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         syscall(SYS_landlock_restrict_self, ruleset_.number(), 0) == 0;
}

}  // namespace scancast::importing
