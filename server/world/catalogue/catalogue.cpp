#include "server/world/catalogue/catalogue.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <map>
#include <thread>

#include "server/world/catalogue/importer.hpp"
#include "server/world/catalogue/upload_store.hpp"
#include "server/world/names.hpp"
#include "server/world/storage/files.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {

namespace fs = std::filesystem;

namespace {

constexpr std::chrono::seconds kLookInterval{1}, kRetryInterval{5};

struct WaitingUpload {
  std::string scene, fileName;
  fs::path received;
  std::function<void(const UploadOutcome&)> done;
};

fs::path madeDataFolder(const fs::path& folder) {
  makeFolder(folder);
  return fs::canonical(folder);
}

}  // namespace

/// A thread of its own imports uploads one by one, and between them looks for what other servers have changed.
class Catalogue::State {
 public:
  explicit State(CatalogueOptions options)
      : options_(std::move(options)),
        data_(madeDataFolder(options_.data)),
        cache_(data_ / "cache"),
        store_(data_ / "uploads"),
        nats_(options_.nats.empty() ? nullptr : connectToNats(options_.nats)),
        presence_(nats_ ? makeNatsPresence(nats_) : std::make_unique<Presence>()) {
    loadNewUploads({}, options_.adoptModels);
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  void add(const std::string& name, const std::function<Model()>& load) {
    {
      const std::lock_guard lock(mutex_);
      if (std::ranges::count(order_, name) > 0) {
        throw Error("bad_name",
                    fmt::format("two models would both be the scene \"{}\"; rename one of the files", name));
      }
      order_.push_back(name);
    }
    if (store_.scenes().contains(name)) {
      spdlog::warn("{}: an upload has replaced this model; to go back, remove {}", name,
                   (data_ / "uploads/scenes" / name).string());
    } else {
      setWorld(name, open(name, load(), options_.adoptModels));
    }
  }

  std::vector<std::shared_ptr<World>> list() const {
    const std::lock_guard lock(mutex_);
    std::vector<std::shared_ptr<World>> worlds;
    worlds.reserve(worlds_.size());
    for (const auto& [name, world] : worlds_) worlds.push_back(world);
    std::ranges::stable_sort(worlds, {}, [&](const auto& world) { return std::ranges::find(order_, world->name()); });
    return worlds;
  }

  std::shared_ptr<World> find(std::string_view name) const {
    const std::lock_guard lock(mutex_);
    const auto found = worlds_.find(name);
    return found == worlds_.end() ? nullptr : found->second;
  }

  void checkUpload(const std::string& scene, const std::string& fileName) const {
    checkName(scene, "scene");
    checkName(fileName, "file");
    const std::lock_guard lock(mutex_);
    if (worlds_.size() >= kMostScenes && !worlds_.contains(scene)) {
      throw Error("too_many_scenes", fmt::format("a server holds at most {} scenes", kMostScenes));
    }
  }

  void upload(WaitingUpload upload) {
    std::unique_lock lock(mutex_);
    if (uploads_.size() < kMostWaitingUploads) {
      uploads_.push_back(std::move(upload));
      wake_.notify_one();
      return;
    }
    lock.unlock();
    finish(upload, {nullptr, Error("busy", "too many uploads are waiting to be imported; try again later")});
  }

  const ModelCache& cache() const { return cache_; }
  const UploadStore& store() const { return store_; }
  Presence& presence() { return *presence_; }
  Listeners<std::shared_ptr<World>>& listeners() { return listeners_; }

 private:
  /// The last try at a scene's uploaded file.
  struct Attempt {
    fs::path file;
    std::optional<std::chrono::steady_clock::time_point> retry;
    std::string failure;
  };

  void run(const std::stop_token& stop) {
    for (;;) {
      if (const std::optional<WaitingUpload> upload = nextUpload(stop)) {
        finish(*upload, import(*upload, stop));
      } else if (stop.stop_requested()) {
        return;
      } else {
        loadNewUploads(stop, false);
        withdrawOutdated();
      }
    }
  }

  std::optional<WaitingUpload> nextUpload(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!wake_.wait_for(lock, stop, kLookInterval, [&] { return !uploads_.empty(); })) return std::nullopt;
    WaitingUpload upload = std::move(uploads_.front());
    uploads_.pop_front();
    return upload;
  }

  static void finish(const WaitingUpload& upload, const UploadOutcome& outcome) {
    std::error_code ignored;
    fs::remove(upload.received, ignored);
    upload.done(outcome);
  }

  UploadOutcome import(const WaitingUpload& upload, const std::stop_token& stop) try {
    checkUpload(upload.scene, upload.fileName);
    const fs::path file = store_.keep(upload.received, upload.fileName);
    RemovalGuard unpublished(file.parent_path());
    const std::shared_ptr<World> world = open(upload.scene, loadUpload(file, cache_, options_.importer, stop), true);
    if (const std::optional<fs::path> replaced = store_.publish(upload.scene, file)) cache_.forget(*replaced, {});
    unpublished.keep();
    attempts_[upload.scene] = {file};
    setWorld(upload.scene, world);
    return {world};
  } catch (const Error& error) {
    return {nullptr, error.code() == kUnavailable ? Error("busy", error.what()) : error};
  } catch (const std::exception& failure) {
    return {nullptr, Error("storage", failure.what())};
  }

  void loadNewUploads(const std::stop_token& stop, bool adopt) {
    for (const auto& [name, file] : store_.scenes()) {
      Attempt& attempt = attempts_[name];
      if (attempt.file == file && (!attempt.retry || std::chrono::steady_clock::now() < *attempt.retry)) continue;
      attempt.file = file;
      attempt.retry.reset();
      try {
        Model model = loadUpload(file, cache_, options_.importer, stop);
        attempt.retry = std::chrono::steady_clock::now() + kRetryInterval;  // The log's troubles may pass.
        setWorld(name, open(name, std::move(model), adopt));
        attempt = {file};
      } catch (const std::exception& failure) {
        if (attempt.failure != failure.what())
          spdlog::error("the uploaded scene {} is not served: {}", name, failure.what());
        attempt.failure = failure.what();
      }
    }
  }

  void withdrawOutdated() {
    for (const std::shared_ptr<World>& world : list()) {
      if (!world->outdated()) continue;
      // An upload to another server changes the log's model a moment before its file shows.
      if (std::exchange(doomed_[world->name()], world).lock() == world) setWorld(world->name(), nullptr);
    }
  }

  std::shared_ptr<World> open(const std::string& name, Model model, bool adopt) const {
    std::unique_ptr<EditLog> log =
        nats_ ? openNatsLog(nats_, name, {modelFingerprint(model), adopt}) : openSqliteLog(data_, name);
    for (const std::string& warning : model.warnings) spdlog::warn("{}: {}", name, warning);
    return std::make_shared<World>(name, std::make_shared<const Model>(std::move(model)), std::move(log));
  }

  void setWorld(const std::string& name, const std::shared_ptr<World>& world) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<World> replaced = std::exchange(worlds_[name], world);
    if (!world) worlds_.erase(name);
    lock.unlock();
    if (replaced) listeners_.tell(replaced);
  }

  const CatalogueOptions options_;
  const fs::path data_;
  const ModelCache cache_;
  const UploadStore store_;
  const std::shared_ptr<const NatsConnection> nats_;
  const std::unique_ptr<Presence> presence_;
  Listeners<std::shared_ptr<World>> listeners_;

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::map<std::string, std::shared_ptr<World>, std::less<>> worlds_;
  std::vector<std::string> order_;
  std::deque<WaitingUpload> uploads_;

  // For the catalogue's own thread.
  std::map<std::string, Attempt> attempts_;
  std::map<std::string, std::weak_ptr<World>> doomed_;
  std::jthread thread_;
};

Catalogue::Catalogue(CatalogueOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Catalogue::~Catalogue() = default;

void Catalogue::addFile(const fs::path& file, const ImportOptions& options) {
  state_->add(sceneName(file), [&] { return state_->cache().load(fs::absolute(file), options); });
}

void Catalogue::add(const std::string& name, Model model) {
  state_->add(name, [&] { return std::move(model); });
}

std::vector<std::shared_ptr<World>> Catalogue::list() const {
  return state_->list();
}

std::shared_ptr<World> Catalogue::find(std::string_view name) const {
  return state_->find(name);
}

fs::path Catalogue::beginUpload(const std::string& scene, const std::string& fileName) {
  state_->checkUpload(scene, fileName);
  return state_->store().newReceivingPath();
}

void Catalogue::upload(const std::string& scene, const std::string& fileName, const fs::path& received,
                       std::function<void(const UploadOutcome&)> done) {
  state_->upload({scene, fileName, received, std::move(done)});
}

Subscription Catalogue::listen(Listeners<std::shared_ptr<World>>::Listener listener) {
  return state_->listeners().add(std::move(listener));
}

Presence& Catalogue::presence() {
  return state_->presence();
}

}  // namespace scancast
