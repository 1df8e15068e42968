#include <zip.h>

#include <algorithm>
#include <map>

#include "core/import/files/file_tree.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

class Zip : public FileTree {
 public:
  explicit Zip(std::string bytes) : bytes_(std::move(bytes)) {
    zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
      zip_source_free(source);
      fail("it is not a whole zip archive; it may be cut off");
    }
    const uint64_t count = zip_get_num_entries(archive_.get(), 0);
    requireAtMost(count, kMaxArchiveEntries, "files in the archive");
    uint64_t unpacked = 0;
    for (uint64_t index = 0; index < count; ++index) {
      zip_stat_t entry;
      if (zip_stat_index(archive_.get(), index, 0, &entry) != 0) fail("{}", zip_strerror(archive_.get()));
      unpacked += std::min<uint64_t>(entry.size, kMaxFileBytes + 1);
      std::string name = entry.name;
      std::ranges::replace(name, '\\', '/');
      if (!name.ends_with('/')) files_[Path("/" + name).lexically_normal()] = entry;
    }
    requireModestExpansion(bytes_.size(), unpacked);
  }

  bool has(const Path& file) const override { return files_.contains(file.lexically_normal()); }

  std::string read(const Path& file) override {
    const zip_stat_t& entry = files_.at(file.lexically_normal());
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(zip_fopen_index(archive_.get(), entry.index, 0),
                                                                   zip_fclose);
    if (!stream) fail("cannot unpack it: {}", zip_strerror(archive_.get()));
    // Reading on to the end makes libzip compare the checksum.
    std::string bytes(entry.size, '\0');
    char extra = 0;
    if (zip_fread(stream.get(), bytes.data(), bytes.size()) != static_cast<int64_t>(bytes.size()) ||
        zip_fread(stream.get(), &extra, 1) != 0) {
      fail("cannot unpack it: the archive is damaged");
    }
    return bytes;
  }

  std::vector<Entry> list(const Path& folder) const override {
    const std::string prefix = (folder / "").lexically_normal();
    std::vector<Entry> entries;
    for (auto file = files_.lower_bound(prefix); file != files_.end() && file->first.starts_with(prefix); ++file) {
      const size_t slash = file->first.find('/', prefix.size());
      std::string name = file->first.substr(prefix.size(), slash - prefix.size());
      if (entries.empty() || entries.back().name != name) entries.push_back({name, slash != std::string::npos});
    }
    return entries;
  }

 private:
  std::string bytes_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
  std::map<std::string, zip_stat_t> files_;
};

}  // namespace

std::unique_ptr<FileTree> openZip(std::string bytes) {
  return std::make_unique<Zip>(std::move(bytes));
}

std::string makeZip(const std::vector<std::pair<std::string, std::string>>& files) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> memory(zip_source_buffer_create(nullptr, 0, 0, nullptr),
                                                                      zip_source_free);
  zip_t* archive = zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr);
  if (!archive) throw std::bad_alloc();
  zip_source_keep(memory.get());
  for (const auto& [name, content] : files) {
    const int64_t index =
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, 1);
  }
  zip_stat_t whole;
  if (zip_close(archive) != 0 || zip_source_stat(memory.get(), &whole) != 0 || zip_source_open(memory.get()) != 0) {
    throw std::bad_alloc();
  }
  std::string bytes(whole.size, '\0');
  zip_source_read(memory.get(), bytes.data(), bytes.size());
  return bytes;
}

}  // namespace scancast::importing
