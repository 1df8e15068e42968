// The folder of uploaded files.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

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

 private:
  void removeAbandoned() const;

  std::filesystem::path files_, scenes_;
};

}  // namespace scancast
