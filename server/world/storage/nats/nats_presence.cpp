// Each server sends numbered reports of what has changed among its users, and an empty one when nothing has for a
// while. A server that has missed a report asks, and the others then send all their users again.

#include <condition_variable>
#include <map>
#include <set>
#include <thread>

#include "protocol/view_fields.hpp"
#include "server/world/json_values.hpp"
#include "server/world/storage/nats/connection.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;
using nlohmann::json;
using PresenceClock = std::chrono::steady_clock;

constexpr auto kReportInterval = 50ms, kHeartbeat = 1000ms, kSilence = 4000ms;
constexpr size_t kReportBytes = 256 << 10;

/// What a user presents may be long, so it is sent only when it is news.
json presentUserJson(const PresentUser& user, bool withPresented) {
  return {user.id,     user.scene,         user.name,
          user.color,  user.following,     user.view ? viewJson(*user.view) : json(),
          user.person, user.invitations,   withPresented && user.presented ? json(*user.presented) : json(),
          user.tab,    user.selected.ids()};
}

PresentUser parsePresentUser(const json& list) {
  PresentUser user{list.at(0), list.at(1), list.at(2), list.at(3), std::nullopt, list.at(4)};
  if (!list.at(5).is_null()) user.view = ViewChange::fromJson(list[5]).appliedTo(View());
  if (list.size() == 6) return user;  // From a server of format 1.
  list.at(6).get_to(user.person);
  list.at(7).get_to(user.invitations);
  if (!list.at(8).is_null()) user.presented = std::make_shared<const std::string>(list[8].get<std::string>());
  list.at(9).get_to(user.tab);
  user.selected = IdList(list.at(10).get<std::vector<std::string>>());
  return user;
}

/// The users of the other servers.
class RemoteUsers {
 public:
  /// Returns whether reports were missed. Throws what the JSON library and the parser of views throw.
  bool take(const json& report) {
    const std::lock_guard lock(mutex_);
    Server& server = servers_[report.at("server")];
    const bool missed = report.at("number") != server.number + 1;
    server.number = report["number"];
    server.heard = PresenceClock::now();
    for (const json& left : report.at("left")) remove(server, [&](const std::string& id) { return left == id; });
    if (report.contains("all")) {
      const auto all = report["all"].get<std::set<std::string>>();
      remove(server, [&](const std::string& id) { return !all.contains(id); });
    }
    for (const json& entry : report.at("users")) update(server, parsePresentUser(entry));
    for (const auto& point : report.at("points").items()) {
      const auto user = server.users.find(point.key());
      if (user != server.users.end())
        listeners_.tell({PresenceEvent::Kind::Pointed, user->second, point.value().get<dvec3>()});
    }
    return missed;
  }

  void dropSilent() {
    const std::lock_guard lock(mutex_);
    const auto silent = [now = PresenceClock::now()](const auto& entry) { return now - entry.second.heard > kSilence; };
    for (auto& entry : servers_) {
      if (silent(entry)) remove(entry.second, [](const std::string&) { return true; });
    }
    std::erase_if(servers_, silent);
  }

  Subscription listen(const Listeners<PresenceEvent>::Listener& listener) {
    const std::lock_guard lock(mutex_);
    for (const auto& [serverId, server] : servers_) {
      for (const auto& [id, user] : server.users) listener({PresenceEvent::Kind::Updated, user});
    }
    return listeners_.add(listener);
  }

  std::vector<PresentUser> usersIn(const std::string& scene) {
    const std::lock_guard lock(mutex_);
    std::vector<PresentUser> users;
    for (const auto& [serverId, server] : servers_) {
      for (const auto& [id, user] : server.users) {
        if (user.scene == scene) users.push_back(user);
      }
    }
    return users;
  }

 private:
  struct Server {
    uint64_t number = 0;
    PresenceClock::time_point heard;
    std::map<std::string, PresentUser> users;
  };

  void update(Server& server, PresentUser user) {
    PresentUser& known = server.users[user.id];
    if (!user.presented || (known.presented && *known.presented == *user.presented)) user.presented = known.presented;
    if (known == user) return;
    known = user;
    listeners_.tell({PresenceEvent::Kind::Updated, user});
  }

  void remove(Server& server, const std::function<bool(const std::string&)>& hasLeft) {
    std::erase_if(server.users, [&](const auto& entry) {
      if (!hasLeft(entry.first)) return false;
      listeners_.tell({PresenceEvent::Kind::Left, entry.second});
      return true;
    });
  }

  std::mutex mutex_;
  std::map<std::string, Server> servers_;
  Listeners<PresenceEvent> listeners_;
};

class NatsPresence : public Presence {
 public:
  explicit NatsPresence(std::shared_ptr<const NatsConnection> connection)
      : connection_(std::move(connection)),
        subscription_(connection_->subscribe(kPresenceSubject, [this](std::string_view bytes) { receive(bytes); })),
        thread_([this](const std::stop_token& stop) { run(stop); }) {}

  void update(const PresentUser& user) override {
    const std::lock_guard lock(mutex_);
    PresentUser& known = users_[user.id];
    changed_[user.id] |= known.presented != user.presented;
    known = user;
  }

  void leave(const std::string& user) override {
    const std::lock_guard lock(mutex_);
    if (users_.erase(user) != 0) left_.push_back(user);
    changed_.erase(user);
  }

  void point(const std::string& user, const dvec3& position) override {
    const std::lock_guard lock(mutex_);
    points_[user] = position;
  }

  Subscription listen(const Listeners<PresenceEvent>::Listener& listener) override { return remote_.listen(listener); }
  std::vector<PresentUser> usersIn(const std::string& scene) override { return remote_.usersIn(scene); }

 private:
  void run(const std::stop_token& stop) {
    std::mutex idle;
    std::unique_lock idling(idle);
    std::condition_variable_any pause;
    while (!stop.stop_requested()) {
      sendNews();
      remote_.dropSilent();
      pause.wait_for(idling, stop, kReportInterval, [] { return false; });
    }
    send({{"all", json::array()}});
  }

  void receive(std::string_view bytes) {
    try {
      const json report = json::parse(bytes);
      if (report.contains("ask")) asked_ = true;
      if (remote_.take(report)) asking_ = true;
    } catch (const std::exception&) {
      // A report that cannot be read is as one that was lost.
    }
  }

  void sendNews() {
    const auto now = PresenceClock::now();
    json news = json::object();
    std::vector<std::pair<PresentUser, bool>> users;
    {
      const std::lock_guard lock(mutex_);
      if (now - answered_ >= kHeartbeat && asked_.exchange(false)) {
        answered_ = now;
        news["all"] = json::array();
        for (const auto& [id, user] : users_) {
          news["all"].push_back(id);
          changed_[id] = true;
        }
      }
      for (const auto& [id, presents] : std::exchange(changed_, {})) users.emplace_back(users_.at(id), presents);
      if (!left_.empty()) news["left"] = std::exchange(left_, {});
      if (!points_.empty()) news["points"] = std::exchange(points_, {});
    }
    if (asking_.exchange(false)) news["ask"] = true;
    if (news.empty() && users.empty() && now - sent_ < kHeartbeat) return;
    sent_ = now;
    json entries = json::array();
    size_t bytes = 0;
    for (const auto& [user, withPresented] : users) {
      entries.push_back(presentUserJson(user, withPresented));
      bytes += jsonText(entries.back()).size();
      if (bytes < kReportBytes) continue;
      send({{"users", std::exchange(entries, json::array())}});
      bytes = 0;
    }
    news["users"] = std::move(entries);
    send(news);
  }

  void send(const json& news) {
    json report{{"server", serverId()},
                {"number", ++reports_},
                {"users", json::array()},
                {"left", json::array()},
                {"points", json::object()}};
    report.update(news);
    connection_->publish(kPresenceSubject, jsonText(report));
  }

  std::shared_ptr<const NatsConnection> connection_;
  RemoteUsers remote_;
  std::atomic<bool> asking_{true}, asked_{false};

  std::mutex mutex_;
  std::map<std::string, PresentUser> users_;
  std::map<std::string, bool> changed_;  ///< For each, whether what they present has changed too.
  std::vector<std::string> left_;
  std::map<std::string, dvec3> points_;

  // For the sending thread.
  uint64_t reports_ = 0;
  PresenceClock::time_point sent_, answered_;

  Subscription subscription_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<Presence> makeNatsPresence(std::shared_ptr<const NatsConnection> connection) {
  return std::make_unique<NatsPresence>(std::move(connection));
}

}  // namespace scancast
