// A file that tells whether it is intact without being read whole, since it may be larger than memory.
#pragma once

#include <cstdint>
#include <cstdio>
#include <span>
#include <vector>

namespace scancast {

/// Bulk is content that a start cannot afford to read, and in which wrong bytes can do no more than look wrong.
enum class FileContent : uint64_t { Structure, Bulk };

/// So much of an untouched file's bulk is checked each time.
constexpr uint64_t kBulkSampleBytes = uint64_t{64} << 20;

/// A run of the content with a checksum of its own.
struct FilePiece {
  uint64_t size, checksum;
  FileContent content;
};

/// Writes content, and then the table of its pieces.
class CheckedFileWriter {
 public:
  explicit CheckedFileWriter(FILE* file) : file_(file) {}

  void write(std::span<const std::byte> data, FileContent content = FileContent::Structure);
  /// Returns false, with the cause in `errno`, if anything could not be written.
  bool finish();

 private:
  void writePiece();

  FILE* file_;
  std::vector<FilePiece> pieces_;
  std::vector<std::byte> pending_;
  FileContent pendingContent_ = FileContent::Structure;
};

/// Checks all the structure of the open `file`, whose bytes are `mapped`, and a random sample of its bulk. If its time
/// of modification is not the one that the writer gave it, all of it is checked, and the time is then put back.
bool isIntactFile(int file, std::span<const std::byte> mapped, uint64_t sampleBytes = kBulkSampleBytes);

}  // namespace scancast
