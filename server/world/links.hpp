// The stored side of links that open one scene. Their tokens are made and checked in server/access.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/world/storage/edit_log.hpp"

namespace scancast {

struct SceneLink {
  std::string id, scene, name, role;
  std::string tokenHash;             ///< As text. The token itself is never stored.
  int64_t created = 0, expires = 0;  ///< Seconds since 1970. It never expires if that is 0.

  bool operator==(const SceneLink&) const = default;
};

/// The name of the log that holds the links of all scenes. No scene can have it.
constexpr const char* kLinkLogName = "/links";

/// The links of all scenes, shared by all servers and commands that share the log. Others' changes show within a
/// second. Thread-safe; only the constructor waits for the log.
class LinkStore {
 public:
  static constexpr size_t kMostLinksOfAScene = 1000, kMostWaitingChanges = 256;
  /// Called once, from any thread, when the change is stored or has failed.
  using Done = std::function<void(const std::optional<Error>&)>;

  /// Throws `Error`.
  explicit LinkStore(std::unique_ptr<EditLog> log);
  ~LinkStore();

  /// Nothing if it is unknown, revoked or expired.
  std::optional<SceneLink> find(const std::string& tokenHash) const;
  /// Those that work, oldest first.
  std::vector<SceneLink> list(const std::string& scene) const;

  /// May fail with `too_many_links`.
  void add(SceneLink link, Done done);
  /// May fail with `not_found`.
  void revoke(const std::string& scene, const std::string& id, Done done);
  void revokeAll(const std::string& scene, Done done);

  /// Tells of each link that is revoked, here or elsewhere, or that expires.
  [[nodiscard]] Subscription listen(Listeners<SceneLink>::Listener listener);
  /// Why the log cannot be read, or nothing.
  std::string problem() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// The links of a data folder, or those in NATS if `natsUrls` is not empty. Throws `Error`.
std::unique_ptr<LinkStore> openLinkStore(const std::filesystem::path& data, const std::string& natsUrls,
                                         const std::filesystem::path& natsCa);

}  // namespace scancast
