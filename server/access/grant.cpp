#include "server/access/grant.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace scancast {
namespace {

constexpr std::array<std::string_view, 4> kRoleNames{"", "view", "comment", "edit"};

}  // namespace

std::string_view roleName(Rights rights) {
  return kRoleNames[static_cast<size_t>(rights)];
}

Rights rightsOfRole(std::string_view role) {
  const auto* found = std::find(kRoleNames.begin(), kRoleNames.end(), role);
  return found == kRoleNames.end() ? Rights::None : static_cast<Rights>(found - kRoleNames.begin());
}

std::string Grant::sceneFor(const std::string& asked) const {
  if (asked.empty()) return scene;
  if (!opens(asked)) throw unknownScene(asked);
  return asked;
}

Error unknownScene(std::string_view name) {
  return {"unknown_scene", fmt::format("there is no scene \"{}\" on this server", name)};
}

}  // namespace scancast
