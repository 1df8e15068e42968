// The bytes of a whole file, which may be larger than memory.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace scancast::importing {

/// Closes a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_;
};

/// A mapped file, or bytes on the heap. Copies share them.
class FileBytes {
 public:
  FileBytes(std::string bytes);  // NOLINT(google-explicit-constructor): it is the same thing.
  /// Throws `Error`.
  static FileBytes map(const std::filesystem::path& file);

  std::string_view view() const { return view_; }
  /// Says that what lies before `place` has been read, so that its memory can go. It stays readable.
  void readUpTo(const char* place);
  /// As `decodeText` gives it. A large file in an encoding of single bytes is left as it is, and stays on disk.
  FileBytes asText() const;
  /// A file with these bytes, open for reading from its start. Throws `Error`.
  Descriptor open() const;

 private:
  FileBytes() = default;

  std::shared_ptr<const void> storage_;
  std::string_view view_;
  std::filesystem::path mapped_;  ///< Empty for bytes on the heap.
  size_t released_ = 0;
};

}  // namespace scancast::importing
