#include "server/session/session.hpp"

#include <spdlog/spdlog.h>

#include "server/session/messages.hpp"
#include "server/session/queries.hpp"

namespace scancast {
namespace {

constexpr std::chrono::seconds kTimeForHello{10};
// What some messages cost the server, in ordinary ones.
constexpr double kEditCost = 4, kChangeOfRoleCost = 50;

}  // namespace

Session::Session(Lobby& lobby, std::string address, std::string token)
    : lobby_(lobby),
      services_(lobby.services()),
      address_(std::move(address)),
      token_(std::move(token)),
      helloAlarm_(*services_.loop,
                  [this] {
                    if (socket_ && user_.id.empty()) refuse({"timeout", "hello did not come in time"});
                  }),
      stream_(*this, services_.metrics, false) {}

void Session::onOpen(std::shared_ptr<Socket> socket) {
  socket_ = std::move(socket);
  helloAlarm_.ringBy(Clock::now() + kTimeForHello);
}

void Session::onText(std::string_view text) {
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
  stopFollowing(view);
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
  const Rights rights = lobby_.access().rightsOf(hello.token.empty() ? token_ : hello.token);
  if (rights == Rights::None) throw Error("unauthorized", "this server needs a link with a valid token");
  std::shared_ptr<void> admission = lobby_.admit();
  room_ = lobby_.room(hello.scene);
  admission_ = std::move(admission);
  canEdit_ = rights == Rights::Edit;
  key_ = hello.key;
  view_ = room_->startView();
  const std::string id = lobby_.catalogue().presence().newUserId();
  user_ = {id, room_->world().name(), hello.profile.name.value_or("Guest " + id.substr(id.rfind('-') + 1)),
           hello.profile.color ? *hello.profile.color : room_->freeColor()};
  tell(welcomeMessage(user_, canEdit_, *room_->snapshot(), view_));
  room_->enter(*this, user_);
  spdlog::info("user {} joined {} from {}{}", id, user_.scene, address_, canEdit_ ? " and may edit" : "");
}

void Session::handle(const ViewMessage& message, const std::string& /*id*/) {
  if (stream_.request() && message.seq <= stream_.request()->seq) throw Error("bad_view", "seq must rise");
  const View view = message.change.appliedTo(view_);
  checkStreamable(view);
  const std::optional<Prediction> prediction = message.stream.predictionFor(view);
  user_.view = view_ = view;
  selected_ = message.selected.value_or(selected_);
  stream_.changeRequest(message.seq, view, message.stream);
  room_->update(user_);
  Channel& own = room_->channelOf(user_.id);
  own.setView(view_, selected_, prediction);
  if (channel() != &own) channel()->onRequest(stream_);
}

void Session::handle(const AckMessage& ack, const std::string& /*id*/) {
  stream_.outbox().acknowledge(ack.strips, Clock::now());
  channel()->onWritable(stream_);
}

void Session::handle(const FollowMessage& follow, const std::string& /*id*/) {
  socket_->charge(kChangeOfRoleCost);
  if (follow.user.empty())
    return user_.following.empty() ? tell(followingMessage("")) : stopFollowing(channel()->view());
  if (room_->leadsTo(follow.user, user_.id)) throw Error("bad_follow", "you cannot follow yourself or your follower");
  user_.following = follow.user;
  tell(followingMessage(follow.user));
  room_->update(user_);
}

void Session::handle(const PickMessage& pick, const std::string& id) {
  ask([id, pick, view = channel()->view(), format = Format{view_.width, view_.height}](const Snapshot& snapshot) {
    return answerPick(id, snapshot, view, format, pick);
  });
}

void Session::handle(const ProbeMessage& probe, const std::string& id) {
  ask([id, probe](const Snapshot& snapshot) { return answerProbe(id, snapshot, probe); });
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

void Session::handle(const Edit& edit, const std::string& id) {
  if (!canEdit_) throw Error("forbidden", "editing needs a link with the edit token");
  if (waitingEdits_ >= kMostWaitingEdits) throw Error("busy", "too many of your edits are waiting to be stored");
  socket_->charge(kEditCost);
  ++waitingEdits_;
  const auto answer = [id](Session& session, const EditOutcome& outcome) { session.onEditOutcome(id, outcome); };
  room_->world().submit(edit, {user_.id, user_.name, key_}, viaLoop(services_, weak_from_this(), answer));
}

void Session::handle(const Error& error, const std::string& /*id*/) {
  throw Error(error);
}

void Session::refuse(const Error& error) {
  if (lobby_.draining()) return socket_->close(CloseCode::Reconnect);
  services_.metrics.add(Metrics::Count::RefusedUsers);
  spdlog::info("refused a user from {}: {}", address_, error.code());
  tell(errorMessage(error));
  socket_->close(CloseCode::Refused);
}

void Session::stopFollowing(const View& leaderView) {
  view_.pose = leaderView.pose;
  if (user_.view) user_.view = view_;
  user_.following.clear();
  tell(followingMessage(""));
  room_->channelOf(user_.id).setView(view_, selected_);
  room_->update(user_);
}

void Session::ask(std::function<Bytes(const Snapshot&)> answer) {
  if (waitingQueries_ >= kMostWaitingQueries) throw Error("busy", "too many of your picks and probes are waiting");
  ++waitingQueries_;
  const auto reply = viaLoop(services_, weak_from_this(), [](Session& session, const Bytes& message) {
    --session.waitingQueries_;
    if (session.socket_) session.tell(message);
  });
  services_.queries.post(
      [answer = std::move(answer), snapshot = room_->snapshot(), reply] { reply(answer(*snapshot)); });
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
}

}  // namespace scancast
