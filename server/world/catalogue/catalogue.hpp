// The scenes that a server offers, from its command line and from uploads.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/import/import.hpp"
#include "server/world/presence.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// What the process that imports an upload may use.
struct ImporterLimits {
  std::filesystem::path program = "/proc/self/exe";  ///< A `scancast` of this build.
  uint64_t memory = uint64_t{8} << 30;
  std::chrono::seconds time{300};
};

struct CatalogueOptions {
  std::filesystem::path data;  ///< The folder of the edit log, the uploads and the start-up cache.
  std::string nats;            ///< URLs, with commas between. If set, NATS holds the edits and shares the users.
  bool adoptModels = false;    ///< Make this server's models those of all servers, where they differ.
  ImporterLimits importer;
};

/// Exactly one of the two is set.
struct UploadOutcome {
  std::shared_ptr<World> world;
  std::optional<Error> error;  ///< `storage` is the server's fault and `busy` passes; others are about the upload.
};

/// The scenes of a server. Thread-safe.
class Catalogue {
 public:
  static constexpr size_t kMostScenes = 256, kMostWaitingUploads = 8;

  /// Starts with the scenes that were uploaded before. Throws `Error`.
  explicit Catalogue(CatalogueOptions options);
  ~Catalogue();

  /// Adds the scene of a model file, through the start-up cache. Throws `Error`.
  void addFile(const std::filesystem::path& file, const ImportOptions& options = {});
  void add(const std::string& name, Model model);

  /// In the order of adding, then uploads by name. The first is the default scene.
  std::vector<std::shared_ptr<World>> list() const;
  /// Null if there is no such scene.
  std::shared_ptr<World> find(std::string_view name) const;

  /// Checks the names of an upload and returns a new path to receive it at. Throws `Error`. Whoever does not go on to
  /// `upload` removes the file.
  std::filesystem::path beginUpload(const std::string& scene, const std::string& fileName);
  /// Takes over the received file and returns at once. `done` is called once, from any thread.
  void upload(const std::string& scene, const std::string& fileName, const std::filesystem::path& received,
              std::function<void(const UploadOutcome&)> done);

  /// Tells of each world that was replaced or withdrawn, here or by another server. Its users should reconnect.
  [[nodiscard]] Subscription listen(Listeners<std::shared_ptr<World>>::Listener listener);

  Presence& presence();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
