#include "core/scene/cache/checked_file.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <ctime>
#include <random>

namespace scancast {
namespace {

constexpr size_t kMostPieceBytes = size_t{1} << 20;

/// Follows the table of pieces.
struct FileEnding {
  uint64_t pieceCount;
  int64_t modified;   ///< In seconds.
  uint64_t checksum;  ///< Of the table, seeded with `modified`.
};

uint64_t checksumOf(std::span<const std::byte> data, int64_t seed = 0) {
  return XXH3_64bits_withSeed(data.data(), data.size(), static_cast<uint64_t>(seed));
}

/// If this fails, the file is only checked whole each time.
void setModified(int file, int64_t seconds) {
  const std::array<timespec, 2> times{{{.tv_nsec = UTIME_OMIT}, {.tv_sec = seconds}}};
  futimens(file, times.data());
}

}  // namespace

void CheckedFileWriter::write(std::span<const std::byte> data, FileContent content) {
  while (!data.empty()) {
    if (content != pendingContent_ || pending_.size() == kMostPieceBytes) writePiece();
    pendingContent_ = content;
    const auto part = data.first(std::min(data.size(), kMostPieceBytes - pending_.size()));
    pending_.insert(pending_.end(), part.begin(), part.end());
    data = data.subspan(part.size());
  }
}

void CheckedFileWriter::writePiece() {
  if (pending_.empty()) return;
  pieces_.push_back({pending_.size(), checksumOf(pending_), pendingContent_});
  std::fwrite(pending_.data(), 1, pending_.size(), file_);
  pending_.clear();
}

bool CheckedFileWriter::finish() {
  writePiece();
  // The time lies in the past, so that any later write changes it, however coarse the file system's clock is.
  const int64_t modified = std::time(nullptr) / 2 * 2 - 2;
  const FileEnding ending{pieces_.size(), modified, checksumOf(std::as_bytes(std::span(pieces_)), modified)};
  for (const FilePiece& piece : pieces_) std::fwrite(&piece, sizeof piece, 1, file_);
  std::fwrite(&ending, sizeof ending, 1, file_);
  if (std::fflush(file_) != 0 || std::ferror(file_)) return false;
  // A power cut must not leave holes where no check may look.
  uint64_t bulk = 0;
  for (const FilePiece& piece : pieces_) bulk += piece.content == FileContent::Bulk ? piece.size : 0;
  if (bulk > kBulkSampleBytes && fdatasync(fileno(file_)) != 0) return false;
  setModified(fileno(file_), modified);
  return true;
}

bool isIntactFile(int file, std::span<const std::byte> mapped, uint64_t sampleBytes) {
  FileEnding ending{};
  struct stat status {};
  if (mapped.size() < sizeof ending || fstat(file, &status) != 0) return false;
  std::memcpy(&ending, mapped.last(sizeof ending).data(), sizeof ending);
  auto rest = mapped.first(mapped.size() - sizeof ending);
  if (ending.pieceCount > rest.size() / sizeof(FilePiece)) return false;
  const auto table = rest.last(ending.pieceCount * sizeof(FilePiece));
  if (checksumOf(table, ending.modified) != ending.checksum) return false;
  rest = rest.first(rest.size() - table.size());

  const bool touched = status.st_mtim.tv_sec != ending.modified || status.st_mtim.tv_nsec != 0;
  std::vector<std::pair<std::span<const std::byte>, uint64_t>> unchecked;
  for (size_t offset = 0; offset < table.size(); offset += sizeof(FilePiece)) {
    FilePiece piece{};
    std::memcpy(&piece, &table[offset], sizeof piece);
    if (piece.size > rest.size()) return false;
    const auto data = rest.first(piece.size);
    rest = rest.subspan(piece.size);
    if (piece.content == FileContent::Bulk && !touched) {
      unchecked.emplace_back(data, piece.checksum);
    } else if (checksumOf(data) != piece.checksum) {
      return false;
    }
  }
  if (!rest.empty()) return false;

  std::ranges::shuffle(unchecked, std::minstd_rand(std::random_device()()));
  uint64_t sampled = 0;
  for (const auto& [data, checksum] : unchecked) {
    if (sampled >= sampleBytes) break;
    if (checksumOf(data) != checksum) return false;
    sampled += data.size();
  }
  if (touched) setModified(file, ending.modified);
  return true;
}

}  // namespace scancast
