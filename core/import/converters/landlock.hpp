// Lets a thread give up its access to files, programs and TCP, through the kernel's Landlock.
#pragma once

#include <cstdint>
#include <filesystem>

#include "core/import/files/file_bytes.hpp"

namespace scancast::importing {

/// A list of what stays allowed. A rule for a folder holds for all below it; one for an absent path is ignored.
class Landlock {
 public:
  Landlock();

  void allowReading(const std::filesystem::path& path);
  void allowRunning(const std::filesystem::path& path);
  void allowWriting(const std::filesystem::path& path);

  /// Confines this thread, and all that it starts, for good. False if the kernel cannot. Safe after `fork`.
  bool enforce() const;

 private:
  void allow(const std::filesystem::path& path, uint64_t rights);

  uint64_t fileRights_ = 0;
  Descriptor ruleset_;
};

}  // namespace scancast::importing
