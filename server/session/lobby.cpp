#include "server/session/lobby.hpp"

#include <fmt/core.h>

#include "core/shading/daylight/service.hpp"

namespace scancast {
namespace {

constexpr std::chrono::seconds kRoomSweepInterval{1};

}  // namespace

std::shared_ptr<Lobby> Lobby::open(Services& services, Catalogue& catalogue, Access access, size_t maxUsers) {
  auto lobby = std::make_shared<Lobby>(services, catalogue, std::move(access), maxUsers);
  lobby->replacements_ = catalogue.listen(viaLoop(services, std::weak_ptr(lobby), &Lobby::onReplaced));
  lobby->presence_ = catalogue.presence().listen(viaLoop(services, std::weak_ptr(lobby), &Lobby::onPresence));
  lobby->daylight_ = watchDaylight(viaLoop(services, std::weak_ptr(lobby), &Lobby::onLightChanged));
  return lobby;
}

Lobby::Lobby(Services& services, Catalogue& catalogue, Access access, size_t maxUsers)
    : services_(services),
      catalogue_(catalogue),
      access_(std::move(access)),
      maxUsers_(maxUsers),
      sweepAlarm_(*services.loop, [this] { closeEmptyRooms(); }) {}

void Lobby::openScene(const std::string& name, std::function<void(const SceneOutcome&)> done) {
  if (auto world = catalogue_.find(name)) return done({std::move(world)});
  // `done` may own what must end on the loop, so only its number travels.
  opening_[++openings_] = std::move(done);
  catalogue_.open(name,
                  viaLoop(services_, weak_from_this(), [number = openings_](Lobby& lobby, const SceneOutcome& outcome) {
                    lobby.opening_.extract(number).mapped()(outcome);
                  }));
}

std::shared_ptr<Room> Lobby::room(const std::string& name) {
  const std::shared_ptr<World> current = catalogue_.find(name);
  if (!current) throw unknownScene(name);
  const auto found = rooms_.find(name);
  if (found != rooms_.end() && &found->second->world() == current.get()) return found->second;
  closeRoom(name);
  sweepAlarm_.ringBy(Clock::now() + kRoomSweepInterval);
  auto opened = Room::open(services_, current, catalogue_.presence());
  return rooms_[name] = opened;
}

std::shared_ptr<void> Lobby::admit() {
  if (draining_) throw Error("busy", "the server is shutting down");
  if (*userCount_ >= maxUsers_) {
    throw Error("server_full", fmt::format("the server is full: it takes {} users. Try again later", maxUsers_));
  }
  ++*userCount_;
  return {userCount_.get(), [count = userCount_](void*) { --*count; }};
}

void Lobby::drain() {
  draining_ = true;
  while (!rooms_.empty()) closeRoom(rooms_.begin()->first);
}

void Lobby::onReplaced(const std::shared_ptr<World>& world) {
  const auto found = rooms_.find(world->name());
  if (found != rooms_.end() && &found->second->world() == world.get()) closeRoom(world->name());
}

void Lobby::onPresence(const PresenceEvent& event) {
  if (const auto found = rooms_.find(event.user.scene); found != rooms_.end()) found->second->onPresence(event);
}

void Lobby::onLightChanged(const Group* model) {
  for (const auto& [name, room] : rooms_) room->onLightChanged(model);
}

void Lobby::closeRoom(const std::string& name) {
  if (const auto entry = rooms_.extract(name)) entry.mapped()->close();
}

// A room holds its world, which keeps the scene open.
void Lobby::closeEmptyRooms() {
  std::erase_if(rooms_, [](const auto& entry) { return entry.second.use_count() == 1; });
  if (!rooms_.empty()) sweepAlarm_.ringBy(Clock::now() + kRoomSweepInterval);
}

}  // namespace scancast
