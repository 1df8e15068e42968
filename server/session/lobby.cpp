#include "server/session/lobby.hpp"

#include <fmt/core.h>

namespace scancast {

std::shared_ptr<Lobby> Lobby::open(Services& services, Catalogue& catalogue, Access access, size_t maxUsers) {
  auto lobby = std::make_shared<Lobby>(services, catalogue, std::move(access), maxUsers);
  lobby->replacements_ = catalogue.listen(viaLoop(services, std::weak_ptr(lobby), &Lobby::onReplaced));
  lobby->presence_ = catalogue.presence().listen(viaLoop(services, std::weak_ptr(lobby), &Lobby::onPresence));
  return lobby;
}

Lobby::Lobby(Services& services, Catalogue& catalogue, Access access, size_t maxUsers)
    : services_(services), catalogue_(catalogue), access_(std::move(access)), maxUsers_(maxUsers) {}

std::shared_ptr<World> Lobby::world(const std::string& name) const {
  if (auto found = catalogue_.find(name)) return found;
  if (const auto all = catalogue_.list(); name.empty() && !all.empty()) return all.front();
  throw Error("unknown_scene", fmt::format("there is no scene \"{}\" on this server", name));
}

std::shared_ptr<Room> Lobby::room(const std::string& name) {
  const std::shared_ptr<World> current = world(name);
  const auto found = rooms_.find(current->name());
  if (found != rooms_.end() && &found->second->world() == current.get()) return found->second;
  closeRoom(current->name());
  auto opened = Room::open(services_, current, catalogue_.presence());
  return rooms_[current->name()] = opened;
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
  if (draining_) return;
  try {
    room(event.user.scene)->onPresence(event);
  } catch (const Error&) {
    // This server does not have their scene.
  }
}

void Lobby::closeRoom(const std::string& name) {
  if (const auto entry = rooms_.extract(name)) entry.mapped()->close();
}

}  // namespace scancast
