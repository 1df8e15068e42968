#include "server/access/scene_links.hpp"

#include <fmt/chrono.h>

#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/access/grant.hpp"
#include "server/access/secrets.hpp"
#include "server/world/names.hpp"

namespace scancast {
namespace {

constexpr size_t kLongestLinkName = 128;
constexpr double kLongestLinkLife = 100.0 * 365 * 86400;

nlohmann::json linkTimeJson(int64_t seconds) {
  if (seconds == 0) return nullptr;
  return fmt::format("{:%FT%TZ}", fmt::gmtime(static_cast<std::time_t>(seconds)));
}

}  // namespace

NewLink makeLink(const std::string& scene, const nlohmann::json& request) try {
  // A misspelt `expires` would otherwise give a link that lasts for ever.
  for (const auto& field : request.items()) {
    if (field.key() == "role" || field.key() == "name" || field.key() == "expires") continue;
    throw Error("bad_request", "a link takes only role, name and expires");
  }
  const nlohmann::json &role = fieldOf(request, "role"), &name = fieldOf(request, "name"),
                       &expires = fieldOf(request, "expires");
  if (!role.is_string() || rightsOfRole(role.get<std::string>()) == Rights::None)
    refuseField("role", "view, comment or edit");
  const int64_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  NewLink made{{.id = randomName(), .scene = scene, .role = role, .created = now}, randomToken()};
  made.link.tokenHash = hashOfToken(made.token);
  if (!name.is_null()) made.link.name = readText(name, "name", kLongestLinkName);
  if (!expires.is_null())
    made.link.expires = made.link.created + std::llround(readNumber(expires, "expires", 1, kLongestLinkLife));
  return made;
} catch (const Error& error) {
  if (error.code() != "bad_message") throw;
  throw Error("bad_request", error.what());
}

nlohmann::json linkJson(const SceneLink& link) {
  return {{"link", link.id},
          {"scene", link.scene},
          {"role", link.role},
          {"name", link.name},
          {"created_at", linkTimeJson(link.created)},
          {"expires_at", linkTimeJson(link.expires)},
          {"expires", link.expires == 0 ? nlohmann::json() : nlohmann::json(link.expires - link.created)}};
}

nlohmann::json linkJson(const NewLink& made) {
  nlohmann::json value = linkJson(made.link);
  value["token"] = made.token;
  return value;
}

nlohmann::json linksJson(const LinkStore& store, const std::string& scene) {
  nlohmann::json links = nlohmann::json::array();
  for (const SceneLink& link : store.list(scene)) links.push_back(linkJson(link));
  return links;
}

}  // namespace scancast
