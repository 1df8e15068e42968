#include "core/import/files/file_bytes.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

Descriptor openForReading(const std::filesystem::path& file) {
  Descriptor opened(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  if (opened.number() < 0) fail("cannot open it: {}", std::generic_category().message(errno));
  return opened;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

FileBytes::FileBytes(std::string bytes) {
  const auto owned = std::make_shared<const std::string>(std::move(bytes));
  view_ = *owned;
  storage_ = owned;
}

FileBytes FileBytes::map(const std::filesystem::path& file) {
  const Descriptor opened = openForReading(file);
  const uint64_t size = std::filesystem::file_size(file);
  requireAtMost(size, kMaxScanBytes, "bytes");
  if (size == 0) return std::string();
  void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, opened.number(), 0);
  if (start == MAP_FAILED) fail("cannot read it: {}", std::generic_category().message(errno));
  FileBytes bytes;
  bytes.storage_ = std::shared_ptr<void>(start, [size](void* place) { munmap(place, size); });
  bytes.view_ = {static_cast<const char*>(start), size};
  bytes.mapped_ = file;
  return bytes;
}

void FileBytes::readUpTo(const char* place) {
  constexpr size_t kStep = 16 << 20;
  const size_t end = static_cast<size_t>(place - view_.data()) / kStep * kStep;
  if (mapped_.empty() || end <= released_) return;
  madvise(const_cast<char*>(view_.data()) + released_, end - released_, MADV_DONTNEED);
  released_ = end;
}

FileBytes FileBytes::asText() const {
  constexpr size_t kLarge = 32 << 20;
  if (view_.size() > kLarge && view_.substr(0, 16).find('\0') == std::string_view::npos) return *this;
  requireAtMost(view_.size(), kMaxFileBytes, "bytes");
  return decodeText(std::string(view_));
}

Descriptor FileBytes::open() const {
  if (!mapped_.empty()) return openForReading(mapped_);
  Descriptor copy(memfd_create("model", MFD_CLOEXEC));
  for (size_t done = 0; done < view_.size();) {
    const ssize_t written = pwrite(copy.number(), &view_[done], view_.size() - done, static_cast<off_t>(done));
    if (written <= 0) throw std::bad_alloc();
    done += written;
  }
  return copy;
}

}  // namespace scancast::importing
