#include "server/session/messages.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "protocol/view_fields.hpp"

namespace scancast {
namespace {

using nlohmann::json;

json userJson(const PresentUser& user) {
  json fields{{"user", user.id},
              {"name", user.name},
              {"color", colorText(user.color)},
              {"person", user.person},
              {"follows", user.following.empty() ? json() : json(user.following)}};
  if (user.tab != 0) fields["tab"] = user.tab;
  return fields;
}

}  // namespace

Bytes typedMessage(const char* type, json fields, const std::string& id) {
  fields["type"] = type;
  if (!id.empty()) fields["id"] = json::parse(id);
  return Bytes(jsonText(fields));
}

Bytes welcomeMessage(const PresentUser& user, const Grant& grant, const Snapshot& snapshot, bool uploaded,
                     const View& start) {
  json fields = userJson(user);
  fields["can_edit"] = grant.rights == Rights::Edit;
  fields["can_manage"] = grant.manages;
  fields["role"] = roleName(grant.rights);
  fields["scene"] = sceneJson(snapshot, user.scene);
  fields["scene"]["uploaded"] = uploaded;
  fields["views"] = viewsJson(snapshot);
  fields["view"] = viewJson(start);
  fields["notes"] = notesJson(snapshot);
  return typedMessage("welcome", std::move(fields));
}

Bytes errorMessage(const Error& error, const std::string& id, std::optional<uint32_t> seq) {
  json fields{{"code", error.code()}, {"message", error.what()}};
  if (seq) fields["seq"] = *seq;
  return typedMessage("error", std::move(fields), id);
}

Bytes usersMessage(std::span<const PresentUser* const> users) {
  json list = json::array();
  for (const PresentUser* user : users) list.push_back(userJson(*user));
  return typedMessage("users", {{"users", std::move(list)}});
}

Bytes notesMessage(const Snapshot& snapshot) {
  return typedMessage("notes", {{"notes", notesJson(snapshot)}});
}

Bytes viewsMessage(const Snapshot& snapshot) {
  return typedMessage("views", {{"views", viewsJson(snapshot)}});
}

Bytes pointedMessage(const std::string& user, const dvec3& position) {
  return typedMessage("pointed", {{"user", user}, {"position", pointJson(position)}});
}

Bytes locatedMessage(const std::string& id, const std::string& user, const Pose& pose) {
  json fields = poseJson(pose);
  fields["user"] = user;
  return typedMessage("located", std::move(fields), id);
}

Bytes followingMessage(const std::string& leader, bool leaderLeft) {
  json fields{{"user", leader.empty() ? json() : json(leader)}};
  if (leaderLeft) fields["reason"] = "left";
  return typedMessage("following", std::move(fields));
}

Bytes invitedMessage(const PresentUser& user) {
  return typedMessage("invited", {{"user", user.id}, {"name", user.name}});
}

Bytes presentedMessage(const PresentUser& user) {
  return Bytes(fmt::format(R"({{"type":"presented","user":{},"state":{}}})", jsonText(user.id), *user.presented));
}

Bytes whereaboutsMessage(const std::string& id, std::span<const PresentUser* const> users) {
  json list = json::array();
  for (const PresentUser* user : users) {
    const Pose pose = user->view.value_or(View()).pose;
    list.push_back({{"user", user->id}, {"eye", pointJson(pose.eye)}, {"target", pointJson(pose.target)}});
  }
  return typedMessage("whereabouts", {{"users", std::move(list)}}, id);
}

}  // namespace scancast
