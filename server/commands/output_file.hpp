// Writes the result of `render` so that a failure never leaves half a file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace scancast {

/// A file that appears whole when it is committed, or not at all, even if the process is killed. A pipe or a device is
/// written directly. Failures throw `Error`.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void append(std::span<const uint8_t> bytes);
  void writeAt(uint64_t offset, std::span<const uint8_t> bytes);
  void commit();

 private:
  void check(bool succeeded) const;

  std::filesystem::path path_, draft_;  ///< `draft_` is empty for a pipe or a device.
  int descriptor_ = -1;
  bool nameless_ = false;
};

}  // namespace scancast
