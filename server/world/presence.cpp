#include "server/world/presence.hpp"

#include "server/world/names.hpp"

namespace scancast {

Presence::Presence() : serverId_(randomName().substr(0, 10)) {}

std::string Presence::newUserId() {
  return serverId_ + '-' + std::to_string(++users_);
}

}  // namespace scancast
