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
#include "server/world/links.hpp"
#include "server/world/presence.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// What the process that imports an upload may use.
struct ImporterLimits {
  std::filesystem::path program = "/proc/self/exe";  ///< A `scancast` of this build.
  uint64_t memory = uint64_t{8} << 30;
  std::chrono::seconds time{300};
};

/// How long, and how many, scenes stay open that nobody uses.
struct IdleLimits {
  std::chrono::seconds time{60};
  size_t scenes = 4;
};

struct CatalogueOptions {
  std::filesystem::path data;  ///< The folder of the edit log, the uploads and the start-up cache.
  std::string nats;            ///< URLs, with commas between. If set, NATS holds the edits and shares the users.
  bool adoptModels = false;    ///< Make this server's models those of all servers, where they differ.
  ImporterLimits importer;
  std::filesystem::path natsCa;  ///< A PEM file of authorities to trust for NATS. It demands TLS.
  IdleLimits idle;
};

/// Exactly one of the two is set.
struct SceneOutcome {
  std::shared_ptr<World> world;
  std::optional<Error> error;  ///< `storage` is the server's fault and `busy` passes; others are about the scene.
};
using UploadOutcome = SceneOutcome;

struct StorageHealth {
  bool connected = true;       ///< To NATS, if that is used.
  size_t failingLogs = 0;      ///< Of open scenes and of the links.
  size_t shortOfReplicas = 0;  ///< Streams in a NATS cluster that have fewer than three.
  size_t openScenes = 0, scenes = 0;
  uint64_t restores = 0;  ///< How often a log had lost edits, which were put back.
  std::string problem;    ///< Why edits cannot be stored, or empty. It names no scene.
};

struct ImportProgress {
  std::string step;
  std::optional<double> share;  ///< From 0 to 1.
};

/// The scenes of a server. One whose world nobody holds is closed after a while. Thread-safe.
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
  std::vector<std::string> names() const;
  /// The scene's JSON, without opening it; a closed one is described as it was last. Null if there is no such scene.
  nlohmann::json describe(const std::string& name) const;
  bool isUpload(const std::string& name) const;
  /// Null unless the scene is open.
  std::shared_ptr<World> find(std::string_view name) const;
  /// Opens a scene, which stays open while its world is held. An empty name is the default scene's. `done` is called
  /// once: from here if the scene is open or unknown, and else from another thread.
  void open(const std::string& name, std::function<void(const SceneOutcome&)> done);

  /// Checks the names of an upload and returns a new path to receive it at. Throws `Error`. Whoever does not go on to
  /// `upload` removes the file.
  std::filesystem::path beginUpload(const std::string& scene, const std::string& fileName);
  /// Takes over the received file and returns at once. `done` is called once, from any thread.
  void upload(const std::string& scene, const std::string& fileName, const std::filesystem::path& received,
              std::function<void(const UploadOutcome&)> done);
  /// Nothing unless an upload of the scene is waiting or being imported.
  std::optional<ImportProgress> progress(const std::string& scene) const;
  /// Deletes an uploaded scene with its edits and links. If the upload had replaced one of the server's own models,
  /// that comes back and keeps both. `done` is called once, from any thread.
  void remove(const std::string& scene, const std::function<void(const std::optional<Error>&)>& done);

  /// Tells of each world that was replaced or withdrawn, here or by another server. Its users should reconnect.
  [[nodiscard]] Subscription listen(Listeners<std::shared_ptr<World>>::Listener listener);

  Presence& presence();
  LinkStore& links();
  /// It never waits for a disk or the network.
  StorageHealth health() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
