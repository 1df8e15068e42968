#include "server/session/session.hpp"

#include <spdlog/spdlog.h>

#include "server/session/messages.hpp"
#include "server/session/queries.hpp"
#include "server/world/json_values.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr std::chrono::seconds kTimeForHello{10};
// What some messages cost the server, in ordinary ones.
constexpr double kEditCost = 4, kChangeOfRoleCost = 50, kListCost = 10;
constexpr size_t kMostEarlyMessages = 2048, kMostWhereabouts = 200;

/// The fields that decide what is seen, as a note keeps them.
std::string seenFields(const View& view) {
  const nlohmann::json all = viewJson(view);
  nlohmann::json seen = poseJson(view.pose);
  for (const char* key : {"width", "height", "style", "section", "caps", "hide", "isolate", "ghost"})
    seen[key] = all.at(key);
  return jsonText(seen);
}

}  // namespace

Session::Session(Lobby& lobby, Caller caller)
    : lobby_(lobby),
      services_(lobby.services()),
      caller_(std::move(caller)),
      helloAlarm_(*services_.loop,
                  [this] {
                    if (socket_ && user_.id.empty() && !early_) refuse({"timeout", "hello did not come in time"});
                  }),
      stream_(*this, services_.metrics, false) {}

void Session::onOpen(std::shared_ptr<Socket> socket) {
  socket_ = std::move(socket);
  helloAlarm_.ringBy(Clock::now() + kTimeForHello);
}

void Session::onText(std::string_view text) {
  if (early_) return keepEarly(text);
  const ClientMessage message = parseClientMessage(text);
  const Error* malformed = std::get_if<Error>(&message.body);
  const bool isHello = std::holds_alternative<HelloMessage>(message.body);
  try {
    if (!room_ && !isHello && !malformed) throw Error("bad_message", "hello must come first");
    std::visit([&](const auto& body) { handle(body, message.id); }, message.body);
  } catch (...) {
    const Error error = asError(std::current_exception());
    if (!room_ && (isHello || error.code() == "bad_protocol")) return refuse(error);
    const bool isEdit = std::holds_alternative<Edit>(message.body);
    services_.metrics.add(isEdit ? Metrics::Count::RefusedEdits : Metrics::Count::BadMessages);
    tell(errorMessage(error, message.id, message.seq));
  }
}

void Session::onBinary(std::span<const uint8_t> /*bytes*/) {
  services_.metrics.add(Metrics::Count::BadMessages);
  tell(errorMessage({"bad_message", "a client's messages must be text"}));
}

void Session::onDrained() {
  if (channel()) channel()->onWritable(stream_);
}

void Session::onClosed(const std::string& reason) {
  if (!user_.id.empty()) spdlog::info("user {} left: {}", user_.id, reason);
  leaveRoom();
  socket_.reset();
}

void Session::onLeaderLeft(const View& view) {
  stopFollowing(view, true);
}

void Session::dismiss() {
  socket_->close(CloseCode::Reconnect);
  leaveRoom();
}

void Session::showError(uint32_t seq, const Error& error) {
  tell(errorMessage(error, "", seq));
}

void Session::handle(const HelloMessage& hello, const std::string& /*id*/) {
  if (room_) throw Error("bad_message", "hello may come only once");
  grant_ = lobby_.access().grantOf(hello.token.empty() ? caller_.token : hello.token, caller_.local);
  if (grant_.rights == Rights::None) throw Error("unauthorized", "this server needs a link with a valid token");
  const std::string scene = grant_.sceneFor(hello.scene);
  admission_ = lobby_.admit();
  key_ = hello.key;
  user_.tab = hello.tab;
  revocation_ = lobby_.access().onRevoked(grant_, [this] {
    if (socket_) refuse({"unauthorized", "this link has been revoked, or has expired"});
  });
  early_.emplace();
  lobby_.openScene(scene, [weak = weak_from_this(), profile = hello.profile](const SceneOutcome& outcome) {
    if (const auto self = weak.lock(); self && self->early_) self->enter(profile, outcome);
  });
}

void Session::enter(const ProfileMessage& profile, const SceneOutcome& scene) {
  try {
    if (scene.error) throw Error(*scene.error);
    if (lobby_.draining()) throw Error("busy", "the server is shutting down");
    room_ = lobby_.room(scene.world->name());
  } catch (...) {
    return refuse(asError(std::current_exception()));
  }
  view_ = room_->startView();
  const std::string id = lobby_.catalogue().presence().newUserId();
  user_ = {.id = id,
           .scene = room_->world().name(),
           .name = profile.name.value_or("Guest " + id.substr(id.rfind('-') + 1)),
           .color = profile.color ? *profile.color : room_->freeColor(),
           .person = Author{.user = id, .key = key_}.person(),
           .tab = user_.tab};
  tell(welcomeMessage(user_, grant_, *room_->snapshot(), lobby_.catalogue().isUpload(user_.scene), view_));
  room_->enter(*this, user_);
  spdlog::info("user {} joined {} from {} to {}", id, user_.scene, caller_.address, roleName(grant_.rights));
  const std::vector<std::string> texts = std::exchange(early_, std::nullopt).value_or(std::vector<std::string>());
  for (const std::string& text : texts) onText(text);
}

void Session::keepEarly(std::string_view text) {
  size_t bytes = text.size();
  for (const std::string& kept : *early_) bytes += kept.size();
  if (early_->size() >= kMostEarlyMessages || bytes > kLongestMessage) {
    return refuse({"busy", "too many messages came while the scene was being opened; wait for welcome"});
  }
  early_->emplace_back(text);
}

void Session::handle(const ViewMessage& message, const std::string& /*id*/) {
  if (stream_.request() && message.seq <= stream_.request()->seq) throw Error("bad_view", "seq must rise");
  View view = message.change.appliedTo(view_);
  checkStreamable(view);
  services_.checkEngine(view);
  view.hide = packedIds(*room_->snapshot(), view.hide);
  view.isolate = packedIds(*room_->snapshot(), view.isolate);
  const std::optional<Prediction> prediction = message.stream.predictionFor(view);
  user_.view = view_ = view;
  if (message.selected) user_.selected = packedIds(*room_->snapshot(), *message.selected);
  stream_.changeRequest(message.seq, view, message.stream);
  room_->update(user_);
  Channel& own = room_->channelOf(user_.id);
  own.setView(view_, user_.selected.ids(), prediction);
  if (channel() != &own) channel()->onRequest(stream_);
}

void Session::handle(const AckMessage& ack, const std::string& /*id*/) {
  stream_.outbox().acknowledge(ack.strips, Clock::now());
  channel()->onWritable(stream_);
}

void Session::handle(const FollowMessage& follow, const std::string& /*id*/) {
  socket_->charge(kChangeOfRoleCost);
  if (follow.user.empty())
    return user_.following.empty() ? tell(followingMessage("")) : stopFollowing(channel()->view(), false);
  if (room_->leadsTo(follow.user, user_.id)) throw Error("bad_follow", "you cannot follow yourself or your follower");
  user_.following = follow.user;
  tell(followingMessage(follow.user));
  room_->update(user_);
}

void Session::handle(const PickMessage& pick, const std::string& id) {
  ask(id, services_.queries,
      [id, pick, view = channel()->view(), format = Format{view_.width, view_.height}](const Snapshot& snapshot) {
        return answerPick(id, snapshot, view, format, pick);
      });
}

void Session::handle(const ProbeMessage& probe, const std::string& id) {
  ask(id, services_.queries, [id, probe, view = channel()->view()](const Snapshot& snapshot) {
    return answerProbe(id, snapshot, view, probe);
  });
}

void Session::handle(const PointMessage& point, const std::string& /*id*/) {
  if (!points_.allows()) throw Error("too_fast", "you are pointing too often");
  room_->point(user_.id, point.position);
}

void Session::handle(const LocateMessage& locate, const std::string& id) {
  tell(locatedMessage(id, locate.user, room_->channelOf(room_->leaderOf(locate.user).id).view().pose));
}

void Session::handle(const ProfileMessage& profile, const std::string& /*id*/) {
  socket_->charge(kChangeOfRoleCost);
  user_.name = profile.name.value_or(user_.name);
  user_.color = profile.color.value_or(user_.color);
  room_->update(user_);
}

void Session::handle(const WhereaboutsMessage& /*message*/, const std::string& id) {
  socket_->charge(kListCost);
  tell(whereaboutsMessage(id, room_->walkers(kMostWhereabouts)));
}

void Session::handle(const InviteMessage& /*message*/, const std::string& /*id*/) {
  if (!invitations_.allows()) throw Error("too_fast", "you are inviting too often");
  ++user_.invitations;
  room_->update(user_);
}

void Session::handle(const PresentMessage& present, const std::string& /*id*/) {
  socket_->charge(kListCost);
  user_.presented = std::make_shared<const std::string>(present.state);
  room_->update(user_);
}

void Session::handle(const StandMessage& stand, const std::string& id) {
  socket_->charge(kChangeOfRoleCost);
  // The first search of a model takes long, and would hold up everyone's picks and probes.
  ask(id, services_.chores, [id, stand](const Snapshot& snapshot) { return answerStand(id, snapshot, stand); });
}

void Session::handle(const Edit& edit, const std::string& id) {
  if (grant_.rights < Rights::Comment)
    throw Error("forbidden", "editing needs a link that allows it, or the edit token");
  if (waitingEdits_ >= kMostWaitingEdits) throw Error("busy", "too many of your edits are waiting to be stored");
  socket_->charge(kEditCost);
  ++waitingEdits_;
  const auto answer = [id](Session& session, const EditOutcome& outcome) { session.onEditOutcome(id, outcome); };
  Edit complete = edit;
  const bool keepsView = edit.op == EditOp::Publish || (edit.op == EditOp::Note && user_.view);
  if (keepsView && edit.view.empty()) complete.view = seenFields(channel()->view());
  room_->world().submit(std::move(complete), {user_.id, user_.name, key_, grant_.rights == Rights::Comment},
                        viaLoop(services_, weak_from_this(), answer));
}

void Session::handle(const Error& error, const std::string& /*id*/) {
  throw Error(error);
}

void Session::refuse(const Error& error) {
  early_.reset();
  if (lobby_.draining()) return socket_->close(CloseCode::Reconnect);
  services_.metrics.add(Metrics::Count::RefusedUsers);
  spdlog::info("refused a user from {}: {}", caller_.address, error.code());
  tell(errorMessage(error));
  socket_->close(CloseCode::Refused);
  leaveRoom();
}

void Session::stopFollowing(const View& leaderView, bool leaderLeft) {
  view_.pose = leaderView.pose;
  if (user_.view) user_.view = view_;
  user_.following.clear();
  tell(followingMessage("", leaderLeft));
  room_->channelOf(user_.id).setView(view_, user_.selected.ids());
  room_->update(user_);
}

void Session::ask(const std::string& id, ThreadPool& threads, std::function<Bytes(const Snapshot&)> answer) {
  if (waitingQueries_ >= kMostWaitingQueries) throw Error("busy", "too many of your picks and probes are waiting");
  ++waitingQueries_;
  const auto reply = viaLoop(services_, weak_from_this(), [](Session& session, const Bytes& message) {
    --session.waitingQueries_;
    if (session.socket_) session.tell(message);
  });
  threads.post([id, answer = std::move(answer), snapshot = room_->snapshot(), reply] {
    try {
      reply(answer(*snapshot));
    } catch (...) {
      reply(errorMessage(asError(std::current_exception()), id));
    }
  });
}

void Session::onEditOutcome(const std::string& id, const EditOutcome& outcome) {
  --waitingEdits_;
  if (outcome.error) services_.metrics.add(Metrics::Count::RefusedEdits);
  if (!socket_) return;
  if (outcome.error) tell(errorMessage(*outcome.error, id));
  if (outcome.repeated) tell(Bytes(outcome.repeated));
}

void Session::leaveRoom() {
  if (room_) std::exchange(room_, nullptr)->leave(*this);
  admission_.reset();
  early_.reset();
}

}  // namespace scancast
