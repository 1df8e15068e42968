// The folder of uploaded files.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "server/world/storage/files.hpp"

namespace scancast {

/// Uploaded files as they came, in a folder that several servers may share:
///
///     files/RANDOM.part        is being received
///     files/RANDOM/model.glb   an upload, alone in its folder
///     scenes/NAME              a link to the scene's present upload
///
/// Functions that write throw `Error`.
class UploadStore {
 public:
  explicit UploadStore(const std::filesystem::path& folder);

  /// The file of each scene. A new upload has a new path.
  std::map<std::string, std::filesystem::path> scenes() const;

  std::filesystem::path newReceivingPath() const;
  /// Moves a received file into a folder of its own.
  std::filesystem::path keep(const std::filesystem::path& received, const std::string& fileName) const;
  /// Makes a kept file the scene's, in one step that lasts. Removes the file that it replaces and returns its path.
  std::optional<std::filesystem::path> publish(const std::string& scene, const std::filesystem::path& kept) const;
  /// Takes a scene's upload away, and returns the path that its file had. Nothing if there was none.
  std::optional<std::filesystem::path> remove(const std::string& scene) const;
  /// Removes what servers that have died were receiving or importing.
  void removeAbandoned() const;

 private:
  WorkFolder files_;
  std::filesystem::path scenes_;
};

}  // namespace scancast
