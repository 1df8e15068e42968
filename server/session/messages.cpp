#include "server/session/messages.hpp"

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "protocol/view_fields.hpp"

namespace scancast {
namespace {

using nlohmann::json;

Bytes message(const char* type, json fields, const std::string& id = "") {
  fields["type"] = type;
  if (!id.empty()) fields["id"] = json::parse(id);
  return Bytes(jsonText(fields));
}

json userJson(const PresentUser& user) {
  return {{"user", user.id}, {"name", user.name}, {"color", colorText(user.color)}};
}

}  // namespace

Bytes welcomeMessage(const PresentUser& user, bool canEdit, const Snapshot& snapshot, const View& start) {
  json fields = userJson(user);
  fields["can_edit"] = canEdit;
  fields["scene"] = sceneJson(snapshot, user.scene);
  fields["view"] = viewJson(start);
  fields["notes"] = notesJson(snapshot);
  return message("welcome", std::move(fields));
}

Bytes errorMessage(const Error& error, const std::string& id, std::optional<uint32_t> seq) {
  json fields{{"code", error.code()}, {"message", error.what()}};
  if (seq) fields["seq"] = *seq;
  return message("error", std::move(fields), id);
}

Bytes usersMessage(std::span<const PresentUser* const> users) {
  json list = json::array();
  for (const PresentUser* user : users) list.push_back(userJson(*user));
  return message("users", {{"users", std::move(list)}});
}

Bytes notesMessage(const Snapshot& snapshot) {
  return message("notes", {{"notes", notesJson(snapshot)}});
}

Bytes pickedMessage(const std::string& id, const Snapshot& snapshot, const std::optional<Hit>& hit) {
  json fields{{"object", nullptr}, {"name", nullptr}, {"point", nullptr}, {"normal", nullptr}};
  if (hit) {
    const ObjectNumber object = snapshot.scene->face(hit->surface).instance->object;
    fields["object"] = snapshot.objectId(object);
    fields["name"] = snapshot.objectName(object);
    fields["point"] = pointJson(hit->point);
    fields["normal"] = pointJson(hit->normal);
  }
  return message("picked", std::move(fields), id);
}

Bytes probedMessage(const std::string& id, std::span<const std::optional<Hit>> hits) {
  json list = json::array();
  for (const auto& hit : hits) {
    list.push_back(hit ? json{{"distance", hit->distance}, {"normal", pointJson(hit->normal)}} : json());
  }
  return message("probed", {{"hits", std::move(list)}}, id);
}

Bytes pointedMessage(const std::string& user, const dvec3& position) {
  return message("pointed", {{"user", user}, {"position", pointJson(position)}});
}

Bytes locatedMessage(const std::string& id, const std::string& user, const Pose& pose) {
  json fields = poseJson(pose);
  fields["user"] = user;
  return message("located", std::move(fields), id);
}

Bytes followingMessage(const std::string& leader) {
  return message("following", {{"user", leader.empty() ? json() : json(leader)}});
}

}  // namespace scancast
