#include "server/world/catalogue/catalogue.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <set>
#include <thread>

#include "server/world/catalogue/importer.hpp"
#include "server/world/catalogue/known_scenes.hpp"
#include "server/world/catalogue/shelf.hpp"
#include "server/world/catalogue/upload_store.hpp"
#include "server/world/edits/journal.hpp"
#include "server/world/names.hpp"
#include "server/world/storage/files.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {

namespace fs = std::filesystem;

namespace {

constexpr std::chrono::seconds kLookInterval{1}, kRetryInterval{5};

/// An upload or a removal.
struct CatalogueTask {
  std::string scene;
  std::function<void(const std::stop_token&)> run;
};

fs::path madeDataFolder(const fs::path& folder) {
  makeFolder(folder);
  return fs::canonical(folder);
}

/// Any failure of `action`, in the terms of those who upload.
std::optional<Error> failureOfTask(const std::function<void()>& action) try {
  action();
  return std::nullopt;
} catch (const Error& error) {
  return error.code() == kUnavailable ? Error("busy", error.what()) : error;
} catch (const std::exception& failure) {
  return Error("storage", failure.what());
}

}  // namespace

/// A thread of its own imports and removes uploads one by one, and between them looks for what other servers have
/// changed.
class Catalogue::State {
 public:
  explicit State(CatalogueOptions options)
      : options_(std::move(options)),
        data_(madeDataFolder(options_.data)),
        cache_(data_ / "cache"),
        store_(data_ / "uploads"),
        nats_(options_.nats.empty() ? nullptr : connectToNats({options_.nats, options_.natsCa})),
        presence_(nats_ ? makeNatsPresence(nats_) : std::make_unique<Presence>()),
        links_(openLog(kLinkLogName, {})),
        shelf_(options_.idle) {
    store_.removeAbandoned();
    loadNewUploads({}, options_.adoptModels);
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  /// `load` is for now, and `loadLater` for when an upload that replaces the model is removed.
  void add(const std::string& name, const std::function<Model()>& load, std::function<Model()> loadLater) {
    {
      const std::lock_guard lock(mutex_);
      if (!ownModels_.emplace(name, std::move(loadLater)).second) {
        throw Error("bad_name",
                    fmt::format("two models would both be the scene \"{}\"; rename one of the files", name));
      }
      order_.push_back(name);
    }
    if (store_.scenes().contains(name)) {
      spdlog::warn("{}: an upload has replaced this model; to go back, delete the upload", name);
    } else {
      shelve(prepare(name, load(), options_.adoptModels), {});
    }
    noteServedScene(data_, name);
  }

  std::vector<std::string> names() const {
    std::vector<std::string> names = shelf_.names();
    const std::lock_guard lock(mutex_);
    std::ranges::stable_sort(names, {}, [&](const std::string& name) { return std::ranges::find(order_, name); });
    return names;
  }

  bool isUpload(const std::string& name) const {
    const std::lock_guard lock(mutex_);
    return uploaded_.contains(name);
  }

  void checkUpload(const std::string& scene, const std::string& fileName) const {
    checkName(scene, "scene");
    checkName(fileName, "file");
    const std::vector<std::string> names = shelf_.names();
    if (names.size() >= kMostScenes && std::ranges::count(names, scene) == 0) {
      throw Error("too_many_scenes", fmt::format("a server holds at most {} scenes", kMostScenes));
    }
  }

  /// Throws `Error` if too many are waiting.
  void post(CatalogueTask task) {
    const std::lock_guard lock(mutex_);
    if (tasks_.size() >= kMostWaitingUploads) {
      throw Error("busy", "too many uploads are waiting to be imported; try again later");
    }
    tasks_.push_back(std::move(task));
    wake_.notify_one();
  }

  std::shared_ptr<World> import(const std::string& scene, const std::string& fileName, const fs::path& received,
                                const std::stop_token& stop) {
    checkUpload(scene, fileName);
    const fs::path file = store_.keep(received, fileName);
    RemovalGuard unpublished(file.parent_path());
    const auto report = [&](std::string_view activity, double share) {
      const std::lock_guard lock(mutex_);
      progress_ = {scene, {std::string(activity), share}};
    };
    const Prepared prepared = prepare(scene, loadUpload(file, cache_, options_.importer, stop, report), true);
    if (const std::optional<fs::path> replaced = store_.publish(scene, file)) cache_.forget(*replaced, {});
    unpublished.keep();
    attempts_[scene] = {file};
    shelve(prepared, file);
    return prepared.world;
  }

  void remove(const std::string& scene) {
    if (!store_.scenes().contains(scene)) {
      if (shelf_.describe(scene).is_null()) throw noSuchScene(scene);
      throw Error("forbidden", "this scene is not an upload; it comes from the server's command line");
    }
    const bool goesForGood = !ownModel(scene);
    if (goesForGood) revokeLinks(scene);
    if (const std::optional<fs::path> file = store_.remove(scene)) cache_.forget(*file, {});
    forgetUpload(scene);
    if (goesForGood) Journal(openLog(scene, {})).clear();
  }

  std::optional<ImportProgress> progress(const std::string& scene) const {
    const std::lock_guard lock(mutex_);
    if (progress_ && progress_->first == scene) return progress_->second;
    if (std::ranges::count(tasks_, scene, &CatalogueTask::scene) == 0) return std::nullopt;
    return ImportProgress{"Waiting for other uploads"};
  }

  StorageHealth health() const {
    const NatsHealth nats = nats_ ? healthOf(*nats_) : NatsHealth();
    StorageHealth health{.connected = nats.problem.empty(),
                         .shortOfReplicas = nats.shortOfReplicas,
                         .scenes = shelf_.names().size(),
                         .restores = shelf_.restores(),
                         .problem = nats.problem};
    const auto count = [&](const std::string& problem) {
      health.failingLogs += problem.empty() ? 0 : 1;
      if (health.problem.empty()) health.problem = problem;
    };
    count(links_.problem());
    shelf_.forEachOpen([&](const World& world) {
      ++health.openScenes;
      count(world.health().problem);
    });
    return health;
  }

  const ModelCache& cache() const { return cache_; }
  const UploadStore& store() const { return store_; }
  Shelf& shelf() { return shelf_; }
  Presence& presence() { return *presence_; }
  LinkStore& links() { return links_; }
  Listeners<std::shared_ptr<World>>& listeners() { return listeners_; }

 private:
  /// The last try at a scene's uploaded file.
  struct Attempt {
    fs::path file;
    std::optional<std::chrono::steady_clock::time_point> retry;
    std::string failure;
  };
  struct Prepared {
    std::shared_ptr<Journal> journal;
    std::shared_ptr<World> world;
  };

  void run(const std::stop_token& stop) {
    for (;;) {
      if (const std::optional<CatalogueTask> task = nextTask(stop)) {
        task->run(stop);
      } else if (stop.stop_requested()) {
        return;
      } else {
        loadNewUploads(stop, false);
        withdrawOutdated();
      }
    }
  }

  std::optional<CatalogueTask> nextTask(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    progress_.reset();
    if (!wake_.wait_for(lock, stop, kLookInterval, [&] { return !tasks_.empty(); })) return std::nullopt;
    CatalogueTask task = std::move(tasks_.front());
    tasks_.pop_front();
    progress_ = {task.scene, {"Importing"}};
    return task;
  }

  void loadNewUploads(const std::stop_token& stop, bool adopt) {
    const std::map<std::string, fs::path> files = store_.scenes();
    for (const auto& [name, attempt] : std::map(attempts_)) {
      if (!files.contains(name)) forgetUpload(name);
    }
    for (const auto& [name, file] : files) {
      Attempt& attempt = attempts_[name];
      if (attempt.file == file && (!attempt.retry || std::chrono::steady_clock::now() < *attempt.retry)) continue;
      attempt.file = file;
      attempt.retry.reset();
      try {
        Model model = loadUpload(file, cache_, options_.importer, stop);
        attempt.retry = std::chrono::steady_clock::now() + kRetryInterval;  // The log's troubles may pass.
        shelve(prepare(name, std::move(model), adopt), file);
        attempt = {file};
      } catch (const std::exception& failure) {
        if (attempt.failure != failure.what())
          spdlog::error("the uploaded scene {} is not served: {}", name, failure.what());
        attempt.failure = failure.what();
      }
    }
  }

  void forgetUpload(const std::string& name) {
    attempts_.erase(name);
    withdraw(name);
    const std::function<Model()> load = ownModel(name);
    if (!load) return;
    if (const std::optional<Error> failure = failureOfTask([&] { shelve(prepare(name, load(), true), {}); })) {
      spdlog::error("the scene {} is not served: {}", name, failure->what());
    }
  }

  void withdrawOutdated() {
    std::map<std::string, const World*> outdated;
    shelf_.forEachOpen([&](const World& world) {
      if (world.outdated()) outdated[world.name()] = &world;
    });
    // An upload to another server changes the log's model a moment before its file shows, so each gets a second look.
    for (const auto& [name, world] : outdated) {
      if (doomed_[name] == world) withdraw(name);
    }
    doomed_ = std::move(outdated);
  }

  void revokeLinks(const std::string& scene) {
    const auto outcome = std::make_shared<std::promise<std::optional<Error>>>();
    links_.revokeAll(scene, [outcome](const std::optional<Error>& error) { outcome->set_value(error); });
    if (const std::optional<Error> error = outcome->get_future().get()) throw Error(*error);
  }

  std::function<Model()> ownModel(const std::string& name) const {
    const std::lock_guard lock(mutex_);
    const auto found = ownModels_.find(name);
    return found == ownModels_.end() ? nullptr : found->second;
  }

  std::unique_ptr<EditLog> openLog(const std::string& name, const ModelClaim& claim) const {
    return nats_ ? openNatsLog(nats_, name, claim) : openSqliteLog(data_, name);
  }

  Prepared prepare(const std::string& name, Model model, bool adopt) const {
    const auto journal = std::make_shared<Journal>(openLog(name, {nats_ ? modelFingerprint(model) : "", adopt}));
    for (const std::string& warning : model.warnings) spdlog::warn("{}: {}", name, warning);
    return {journal, std::make_shared<World>(name, std::make_shared<const Model>(std::move(model)), journal)};
  }

  /// `upload` is empty for one of the server's own models. Those stay mapped while their scene is closed, because their
  /// files may change or go; an upload's file never does.
  void shelve(const Prepared& prepared, const fs::path& upload) {
    Shelf::LoadModel load = [this, upload](const std::stop_token& stop) {
      return std::make_shared<const Model>(loadUpload(upload, cache_, options_.importer, stop));
    };
    if (upload.empty()) {
      load = [model = prepared.world->snapshot()->model](const std::stop_token&) { return model; };
    } else {
      const std::lock_guard lock(mutex_);
      uploaded_.insert(prepared.world->name());
    }
    if (const auto replaced = shelf_.put(prepared.world, prepared.journal, std::move(load))) listeners_.tell(replaced);
  }

  void withdraw(const std::string& name) {
    if (const std::shared_ptr<World> world = shelf_.remove(name)) listeners_.tell(world);
    const std::lock_guard lock(mutex_);
    uploaded_.erase(name);
  }

  const CatalogueOptions options_;
  const fs::path data_;
  const ModelCache cache_;
  const UploadStore store_;
  const std::shared_ptr<const NatsConnection> nats_;
  const std::unique_ptr<Presence> presence_;
  LinkStore links_;
  Listeners<std::shared_ptr<World>> listeners_;
  Shelf shelf_;

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::vector<std::string> order_;
  std::map<std::string, std::function<Model()>> ownModels_;
  std::set<std::string> uploaded_;
  std::deque<CatalogueTask> tasks_;
  std::optional<std::pair<std::string, ImportProgress>> progress_;

  // For the catalogue's own thread.
  std::map<std::string, Attempt> attempts_;
  std::map<std::string, const World*> doomed_;  ///< Only for comparing.
  std::jthread thread_;
};

Catalogue::Catalogue(CatalogueOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Catalogue::~Catalogue() = default;

void Catalogue::addFile(const fs::path& file, const ImportOptions& options) {
  const ModelCache* cache = &state_->cache();
  const fs::path path = fs::absolute(file);
  ImportOptions silent = options;
  silent.progress = nullptr;
  state_->add(
      sceneName(file), [&] { return cache->load(path, options); }, [=] { return cache->load(path, silent); });
}

void Catalogue::add(const std::string& name, Model model) {
  const auto load = [kept = std::make_shared<const Model>(std::move(model))] { return *kept; };
  state_->add(name, load, load);
}

std::vector<std::string> Catalogue::names() const {
  return state_->names();
}

nlohmann::json Catalogue::describe(const std::string& name) const {
  nlohmann::json scene = state_->shelf().describe(name);
  if (!scene.is_null()) scene["uploaded"] = isUpload(name);
  return scene;
}

bool Catalogue::isUpload(const std::string& name) const {
  return state_->isUpload(name);
}

std::shared_ptr<World> Catalogue::find(std::string_view name) const {
  return state_->shelf().find(name);
}

void Catalogue::open(const std::string& name, std::function<void(const SceneOutcome&)> done) {
  const std::vector<std::string> all = name.empty() ? names() : std::vector<std::string>();
  state_->shelf().open(all.empty() ? name : all.front(), std::move(done));
}

fs::path Catalogue::beginUpload(const std::string& scene, const std::string& fileName) {
  state_->checkUpload(scene, fileName);
  return state_->store().newReceivingPath();
}

void Catalogue::upload(const std::string& scene, const std::string& fileName, const fs::path& received,
                       std::function<void(const UploadOutcome&)> done) {
  const auto finish = [received, done = std::move(done)](const UploadOutcome& outcome) {
    std::error_code ignored;
    fs::remove(received, ignored);
    done(outcome);
  };
  const auto run = [=, state = state_.get()](const std::stop_token& stop) {
    UploadOutcome outcome;
    outcome.error = failureOfTask([&] { outcome.world = state->import(scene, fileName, received, stop); });
    finish(outcome);
  };
  if (const std::optional<Error> refusal = failureOfTask([&] { state_->post({scene, run}); }))
    finish({nullptr, refusal});
}

std::optional<ImportProgress> Catalogue::progress(const std::string& scene) const {
  return state_->progress(scene);
}

void Catalogue::remove(const std::string& scene, const std::function<void(const std::optional<Error>&)>& done) {
  const auto run = [=, state = state_.get()](const std::stop_token&) {
    done(failureOfTask([&] { state->remove(scene); }));
  };
  if (const std::optional<Error> refusal = failureOfTask([&] { state_->post({scene, run}); })) done(refusal);
}

Subscription Catalogue::listen(Listeners<std::shared_ptr<World>>::Listener listener) {
  return state_->listeners().add(std::move(listener));
}

Presence& Catalogue::presence() {
  return state_->presence();
}

LinkStore& Catalogue::links() {
  return state_->links();
}

StorageHealth Catalogue::health() const {
  return state_->health();
}

}  // namespace scancast
