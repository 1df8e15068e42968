#include "server/world/catalogue/model_cache.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/scene/cache/model_file.hpp"
#include "server/world/names.hpp"
#include "server/world/storage/files.hpp"

namespace scancast {

namespace fs = std::filesystem;

ModelCache::ModelCache(fs::path folder, uint64_t mostBytes)
    : folder_(std::move(folder)), work_(folder_), mostBytes_(mostBytes) {
  std::error_code ignored;
  for (const fs::directory_entry& found : fs::directory_iterator(folder_, ignored)) {
    if (found.path().extension() == ".work" && abandoned(found.path())) fs::remove_all(found.path(), ignored);
  }
}

std::string ModelCache::key(const fs::path& file, const ImportOptions& options) {
  const dvec3 up = options.up.value_or(dvec3(0));
  return fmt::format("{} {} {} {}", up.x, up.y, up.z, file.string());
}

fs::path ModelCache::entry(const fs::path& file, const ImportOptions& options) const {
  return folder_ / (hexadecimal(stableHash(key(file, options))) + ".model");
}

std::optional<Model> ModelCache::find(const fs::path& file, const ImportOptions& options) const {
  std::optional<Model> model = mapModel(entry(file, options), key(file, options));
  // A use is noted in the time of access, since that of modification tells whether the entry was touched.
  const std::array<timespec, 2> times{{{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_OMIT}}};
  if (model) utimensat(AT_FDCWD, entry(file, options).c_str(), times.data(), 0);
  return model;
}

Model ModelCache::load(const fs::path& file, const ImportOptions& options) const {
  if (std::optional<Model> cached = find(file, options)) return std::move(*cached);
  Model model = prepareModel(importModel(file, options));
  try {
    makeFolder(folder_);
    saveModel(model, key(file, options), entry(file, options));
    trim(entry(file, options));
  } catch (const Error& error) {
    spdlog::warn("{} is not cached for the next start: {}", file.filename().string(), error.what());
  }
  std::optional<Model> mapped = find(file, options);
  return mapped ? std::move(*mapped) : std::move(model);
}

fs::path ModelCache::makeWorkFolder() const try {
  fs::path folder = work_.newPath(".work");
  makeFolder(folder);
  return folder;
} catch (const Error&) {
  std::error_code ignored;
  std::string pattern = fs::temp_directory_path(ignored) / "scancast-XXXXXX";
  if (!mkdtemp(pattern.data())) throw;
  return pattern;
}

Model ModelCache::take(const fs::path& saved, const fs::path& file, const ImportOptions& options) const {
  std::error_code failure;
  fs::rename(saved, entry(file, options), failure);
  std::optional<Model> model = failure ? mapModel(saved, key(file, options)) : find(file, options);
  if (!model) throw Error("storage", "the imported model cannot be read back from the cache");
  trim(entry(file, options));
  return std::move(*model);
}

void ModelCache::forget(const fs::path& file, const ImportOptions& options) const {
  std::error_code ignored;
  fs::remove(entry(file, options), ignored);
}

// Removing a file that a server has mapped does it no harm.
void ModelCache::trim(const fs::path& newest) const {
  std::error_code failure;
  std::multimap<std::pair<int64_t, int64_t>, std::pair<fs::path, uint64_t>, std::greater<>> entries;
  for (const fs::directory_entry& found : fs::directory_iterator(folder_, failure)) {
    if (found.path().extension() != ".model" && found.path().extension() != ".light") {
      if (abandoned(found.path())) fs::remove_all(found.path(), failure);
    } else if (struct stat status{}; stat(found.path().c_str(), &status) == 0) {
      const auto used = std::max(std::pair(status.st_atim.tv_sec, status.st_atim.tv_nsec),
                                 std::pair(status.st_mtim.tv_sec, status.st_mtim.tv_nsec));
      entries.emplace(used, std::pair(found.path(), status.st_size));
    }
  }
  uint64_t bytes = 0;
  for (const auto& [used, file] : entries) {
    bytes += file.second;
    if (bytes > mostBytes_ && file.first != newest) fs::remove(file.first, failure);
  }
}

std::string modelFingerprint(const Model& model) {
  std::set<uint64_t> contents;
  std::string block(size_t{1} << 20, '\0');
  for (const std::string& source : model.sources) {
    std::error_code ignored;
    if (!fs::is_regular_file(source, ignored)) continue;
    std::ifstream file(source, std::ios::binary);
    uint64_t hash = 0;
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
      hash = stableHash(std::string_view(block).substr(0, file.gcount()), hash);
    }
    contents.insert(hash);
  }
  // A built-in scene has no files. The up direction decides how added shapes stand.
  const dvec3 up = model.scene->environment().up + 0.0;
  return hexadecimal(stableHash(fmt::format("{} {} {} {} {}", fmt::join(contents, " "),
                                            contents.empty() ? model.faceCount : 0, up.x, up.y, up.z)));
}

}  // namespace scancast
