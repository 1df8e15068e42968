#include <algorithm>
#include <cstdio>

#include "core/import/files/file_tree.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

namespace fs = std::filesystem;

class Disk : public FileTree {
 public:
  explicit Disk(const std::optional<Path>& root) {
    if (root) root_ = fs::canonical(*root);
  }

  bool has(const Path& file) const override {
    std::error_code error;
    return fs::is_regular_file(file, error) && allowed(file);
  }

  std::string read(const Path& file) override {
    if (!has(file)) throw Error("file_not_found", fs::is_directory(file) ? "it is a folder" : "there is no such file");
    const uint64_t size = fs::file_size(file);
    requireAtMost(size, kMaxFileBytes, "bytes");
    const std::unique_ptr<FILE, int (*)(FILE*)> stream(std::fopen(file.c_str(), "rbe"), std::fclose);
    if (!stream) fail("cannot open it: {}", std::generic_category().message(errno));
    std::string bytes(size, '\0');
    if (std::fread(bytes.data(), 1, size, stream.get()) != size) fail("cannot read all of it");
    return bytes;
  }

  FileBytes map(const Path& file) override { return has(file) ? FileBytes::map(file) : read(file); }

  std::vector<Entry> list(const Path& folder) const override {
    std::vector<Entry> entries;
    if (!allowed(folder)) return entries;
    std::error_code error, ignored;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
      entries.push_back({entry->path().filename(), entry->is_directory(ignored)});
    }
    std::ranges::sort(entries, {}, &Entry::name);
    return entries;
  }

 private:
  bool allowed(const Path& path) const {
    if (!root_) return true;
    std::error_code error;
    const Path real = fs::canonical(path, error);
    return !error && std::mismatch(root_->begin(), root_->end(), real.begin(), real.end()).first == root_->end();
  }

  std::optional<Path> root_;
};

}  // namespace

std::unique_ptr<FileTree> openDisk(const std::optional<Path>& root) {
  return std::make_unique<Disk>(root);
}

}  // namespace scancast::importing
