// Makes and describes links to one scene, for the routes and the command line alike. server/world stores them.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "server/world/links.hpp"

namespace scancast {

/// A link that is still to be stored, with the only copy of its token.
struct NewLink {
  SceneLink link;
  std::string token;
};

/// `request` has `role`, and may have `name` and `expires`, in seconds from now. Throws `Error`.
NewLink makeLink(const std::string& scene, const nlohmann::json& request);

nlohmann::json linkJson(const SceneLink& link);
nlohmann::json linkJson(const NewLink& made);
nlohmann::json linksJson(const LinkStore& store, const std::string& scene);

}  // namespace scancast
