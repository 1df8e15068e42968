// The start-up cache: prepared models on disk, which a later start maps instead of importing.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/import/import.hpp"
#include "core/scene/model.hpp"
#include "server/world/storage/files.hpp"

namespace scancast {

/// Prepared models in a folder, which several servers may share. When they take more than a bound, those that were used
/// longest ago go. Models are known by absolute paths.
class ModelCache {
 public:
  static constexpr uint64_t kDefaultBytes = uint64_t{8} << 30;

  explicit ModelCache(std::filesystem::path folder, uint64_t mostBytes = kDefaultBytes);

  /// Maps the model, after importing and saving it if need be. If it cannot be saved, it stays on the heap.
  Model load(const std::filesystem::path& file, const ImportOptions& options) const;

  /// Nothing if the entry is missing, stale or damaged.
  std::optional<Model> find(const std::filesystem::path& file, const ImportOptions& options) const;
  /// Makes a new folder, for another process to save a model in: in the cache, or a temporary one if that cannot be
  /// written. Throws `Error`.
  std::filesystem::path makeWorkFolder() const;
  /// Moves in a model that was saved with `key`, and maps it. If it cannot be moved, it is mapped where it lies.
  /// Throws `Error`.
  Model take(const std::filesystem::path& saved, const std::filesystem::path& file, const ImportOptions& options) const;
  void forget(const std::filesystem::path& file, const ImportOptions& options) const;

  static std::string key(const std::filesystem::path& file, const ImportOptions& options);

 private:
  std::filesystem::path entry(const std::filesystem::path& file, const ImportOptions& options) const;
  void trim(const std::filesystem::path& newest) const;

  std::filesystem::path folder_;
  WorkFolder work_;
  uint64_t mostBytes_;
};

/// Tells apart models whose files differ in content, wherever the files lie.
std::string modelFingerprint(const Model& model);

}  // namespace scancast
