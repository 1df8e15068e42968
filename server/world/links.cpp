// Each record is one link, as a line of JSON. A later record of the same link marks it as revoked, and nothing takes
// that mark away. So what two servers know can always be joined, whatever the log has lost.

#include "server/world/links.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <map>
#include <thread>
#include <utility>

#include "server/world/json_values.hpp"
#include "server/world/storage/files.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr std::chrono::milliseconds kLinkReadInterval{500};
constexpr uint64_t kLinkRecordsPerCheckpoint = 2000;
constexpr size_t kLinkRecordsAtOnce = 200;

struct StoredLink {
  SceneLink link;
  uint64_t order = 0;
  bool revoked = false;
};
using StoredLinks = std::map<std::string, StoredLink>;  ///< By the hashes of their tokens.

std::string encodeLink(const StoredLink& stored) {
  const SceneLink& link = stored.link;
  return jsonText({link.id, link.scene, link.name, link.role, link.tokenHash, link.created, link.expires, stored.order,
                   stored.revoked});
}

void joinLink(StoredLinks& links, const StoredLink& stored) {
  links.try_emplace(stored.link.tokenHash, stored).first->second.revoked |= stored.revoked;
}

void joinLink(StoredLinks& links, std::string_view line) {
  const json list = json::parse(line);
  joinLink(
      links,
      {{list.at(0), list.at(1), list.at(2), list.at(3), list.at(4), list.at(5), list.at(6)}, list.at(7), list.at(8)});
}

bool works(const StoredLink& stored) {
  return !stored.revoked && (stored.link.expires == 0 || time(nullptr) < stored.link.expires);
}

/// What has been read from the log.
struct LinkHistory {
  StoredLinks links;
  uint64_t revision = 0, checkpointed = 0;

  void apply(const LogTail& tail) try {
    if (tail.checkpoint) {
      const std::vector<std::string_view> lines = partsBetween('\n', *tail.checkpoint);
      links.clear();
      revision = checkpointed = json::parse(lines.at(0));
      for (size_t index = 1; index < lines.size(); ++index) joinLink(links, lines[index]);
    }
    for (const std::string& line : tail.records) {
      joinLink(links, line);
      ++revision;
    }
  } catch (const std::exception& failure) {
    throw damagedLog(failure.what());
  }
};

}  // namespace

class LinkStore::State {
 public:
  /// Says which records are still to be stored, given what is. It may throw `Error`.
  using Wish = std::function<std::vector<StoredLink>(const LinkHistory&)>;

  explicit State(std::unique_ptr<EditLog> log) : log_(std::move(log)) {
    catchUp();
    publish();
    watch_ = log_->watch([this] {
      const std::lock_guard lock(mutex_);
      logChanged_ = true;
      wake_.notify_one();
    });
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  std::shared_ptr<const StoredLinks> working() const {
    const std::lock_guard lock(mutex_);
    return working_;
  }

  std::string problem() const {
    const std::lock_guard lock(mutex_);
    return problem_;
  }

  void submit(Wish wish, Done done) {
    std::unique_lock lock(mutex_);
    if (waiting_.size() < kMostWaitingChanges) {
      waiting_.emplace_back(std::move(wish), std::move(done));
      wake_.notify_one();
      return;
    }
    lock.unlock();
    done(Error("busy", "too many changes to links are waiting; try again shortly"));
  }

  Listeners<SceneLink> listeners;

 private:
  void run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      std::unique_lock lock(mutex_);
      wake_.wait_for(lock, stop, kLinkReadInterval, [&] { return logChanged_ || !waiting_.empty(); });
      logChanged_ = false;
      const auto changes = std::exchange(waiting_, {});
      lock.unlock();
      const std::optional<Error> failure = attempt([&] { catchUp(); });
      lock.lock();
      problem_ = failure ? failure->what() : "";
      lock.unlock();
      publish();
      for (const auto& change : changes) {
        const std::optional<Error> error = failure ? failure : attempt([&] { fulfil(change.first); });
        publish();
        change.second(error);
      }
      if (!changes.empty()) attempt([&] { compactIfDue(); });
    }
  }

  static std::optional<Error> attempt(const std::function<void()>& action) try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error.code() == kUnavailable || error.code() == kRewound ? Error("busy", error.what()) : error;
  }

  void catchUp() {
    try {
      history_.apply(log_->read(history_.revision));
    } catch (const Error& error) {
      if (error.code() != kRewound) throw;
      spdlog::warn("the log of links has lost changes, which are put back");
      for (const auto& [hash, stored] : std::exchange(history_, {}).links) joinLink(lost_, stored);
      history_.apply(log_->read(0));
    }
    if (lost_.empty()) return;
    fulfil([&](const LinkHistory& history) {
      std::vector<StoredLink> missing;
      for (const auto& [hash, stored] : lost_) {
        const auto found = history.links.find(hash);
        if (found == history.links.end() || (stored.revoked && !found->second.revoked)) missing.push_back(stored);
      }
      return missing;
    });
    lost_.clear();
  }

  void fulfil(const Wish& wish) {
    for (std::vector<StoredLink> wanted = wish(history_); !wanted.empty(); wanted = wish(history_)) {
      std::vector<std::string> records(std::min(wanted.size(), kLinkRecordsAtOnce));
      for (size_t index = 0; index < records.size(); ++index) records[index] = encodeLink(wanted[index]);
      const uint64_t revision = history_.revision;
      log_->append(revision, records);
      history_.apply(log_->read(revision));
      if (history_.revision == revision) throw Error(kUnavailable, "the log has not taken the change to the link");
    }
  }

  void compactIfDue() {
    if (history_.revision - history_.checkpointed < kLinkRecordsPerCheckpoint) return;
    std::erase_if(history_.links, [](const auto& entry) { return !works(entry.second); });
    std::string lines = std::to_string(history_.revision);
    for (const auto& [hash, stored] : history_.links) lines += '\n' + encodeLink(stored);
    history_.checkpointed = history_.revision;
    log_->compact(history_.revision, lines);
  }

  void publish() {
    const std::shared_ptr<const StoredLinks> before = working();
    const bool expired = !std::ranges::all_of(*before, [](const auto& entry) { return works(entry.second); });
    if (std::exchange(published_, history_.revision) == history_.revision && !expired) return;
    auto links = std::make_shared<StoredLinks>(history_.links);
    for (const auto& [hash, stored] : lost_) joinLink(*links, stored);
    std::erase_if(*links, [](const auto& entry) { return !works(entry.second); });
    {
      const std::lock_guard lock(mutex_);
      working_ = links;
    }
    for (const auto& [hash, stored] : *before) {
      if (!links->contains(hash)) listeners.tell(stored.link);
    }
  }

  // For the store's own thread.
  std::unique_ptr<EditLog> log_;
  LinkHistory history_;
  StoredLinks lost_;  ///< What was known when the log was rewound, until the log has it again.
  uint64_t published_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::shared_ptr<const StoredLinks> working_ = std::make_shared<StoredLinks>();
  std::deque<std::pair<Wish, Done>> waiting_;
  std::string problem_;
  bool logChanged_ = false;

  Subscription watch_;
  std::jthread thread_;
};

LinkStore::LinkStore(std::unique_ptr<EditLog> log) : state_(std::make_unique<State>(std::move(log))) {}

LinkStore::~LinkStore() = default;

std::optional<SceneLink> LinkStore::find(const std::string& tokenHash) const {
  const std::shared_ptr<const StoredLinks> links = state_->working();
  const auto found = links->find(tokenHash);
  return found != links->end() && works(found->second) ? std::optional(found->second.link) : std::nullopt;
}

std::vector<SceneLink> LinkStore::list(const std::string& scene) const {
  const std::shared_ptr<const StoredLinks> links = state_->working();
  std::multimap<uint64_t, const SceneLink*> byAge;
  for (const auto& [hash, stored] : *links) {
    if (stored.link.scene == scene && works(stored)) byAge.emplace(stored.order, &stored.link);
  }
  std::vector<SceneLink> list;
  list.reserve(byAge.size());
  for (const auto& [order, link] : byAge) list.push_back(*link);
  return list;
}

void LinkStore::add(SceneLink link, Done done) {
  const auto wish = [link = std::move(link)](const LinkHistory& history) -> std::vector<StoredLink> {
    if (history.links.contains(link.tokenHash)) return {};
    const auto sameScene = [&](const auto& entry) {
      return entry.second.link.scene == link.scene && works(entry.second);
    };
    if (static_cast<size_t>(std::ranges::count_if(history.links, sameScene)) >= kMostLinksOfAScene) {
      throw Error("too_many_links", fmt::format("a scene has at most {} links; revoke some", kMostLinksOfAScene));
    }
    return {{link, history.revision}};
  };
  state_->submit(wish, std::move(done));
}

void LinkStore::revoke(const std::string& scene, const std::string& id, Done done) {
  const auto wish = [scene, id, offered = false](const LinkHistory& history) mutable -> std::vector<StoredLink> {
    for (const auto& [hash, stored] : history.links) {
      if (stored.link.scene != scene || stored.link.id != id || !works(stored)) continue;
      offered = true;
      return {{stored.link, stored.order, true}};
    }
    if (!offered) throw Error("not_found", "the scene has no such link");
    return {};
  };
  state_->submit(wish, std::move(done));
}

void LinkStore::revokeAll(const std::string& scene, Done done) {
  const auto wish = [scene](const LinkHistory& history) {
    std::vector<StoredLink> revoked;
    for (const auto& [hash, stored] : history.links) {
      if (stored.link.scene == scene && works(stored)) revoked.push_back({stored.link, stored.order, true});
    }
    return revoked;
  };
  state_->submit(wish, std::move(done));
}

Subscription LinkStore::listen(Listeners<SceneLink>::Listener listener) {
  return state_->listeners.add(std::move(listener));
}

std::string LinkStore::problem() const {
  return state_->problem();
}

std::unique_ptr<LinkStore> openLinkStore(const std::filesystem::path& data, const std::string& natsUrls,
                                         const std::filesystem::path& natsCa) {
  if (natsUrls.empty()) makeFolder(data);
  return std::make_unique<LinkStore>(natsUrls.empty()
                                         ? openSqliteLog(data, kLinkLogName)
                                         : openNatsLog(connectToNats({natsUrls, natsCa}), kLinkLogName, {}));
}

}  // namespace scancast
