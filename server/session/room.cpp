#include "server/session/room.hpp"

#include <algorithm>

#include "server/session/messages.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;

constexpr std::array<uint32_t, 10> kUserColors{0xe5533d, 0x2f7de1, 0x2fa862, 0xf0a020, 0x9259d6,
                                               0x17a9b8, 0xe0559c, 0x8aa82b, 0xa8703a, 0x5c6ac4};

}  // namespace

std::shared_ptr<Room> Room::open(Services& services, std::shared_ptr<World> world, Presence& presence) {
  auto room = std::make_shared<Room>(services, std::move(world), presence);
  room->subscription_ = room->world_->listen(viaLoop(services, std::weak_ptr(room), &Room::onChange));
  if (auto newest = room->world_->snapshot(); newest != room->snapshot()) room->scene_.advance(std::move(newest), {});
  for (const PresentUser& user : presence.usersIn(room->world_->name()))
    room->onPresence({PresenceEvent::Kind::Updated, user});
  return room;
}

Room::Room(Services& services, std::shared_ptr<World> world, Presence& presence)
    : services_(services),
      world_(std::move(world)),
      presence_(presence),
      scene_(world_->snapshot()),
      usersAlarm_(*services.loop, [this] { sendUsers(); }),
      notesAlarm_(*services.loop,
                  [this] {
                    broadcast(notesMessage(*snapshot()));
                    nextNotes_ = Clock::now() + 100ms + 1ms * snapshot()->notes->size();
                  }),
      viewsAlarm_(*services.loop, [this] { broadcast(viewsMessage(*snapshot())); }),
      sceneAlarm_(*services.loop, [this] { tick(); }) {}

uint32_t Room::freeColor() const {
  std::map<uint32_t, int> uses;
  for (const auto& [id, member] : members_) ++uses[member.user.color];
  return *std::min_element(kUserColors.begin(), kUserColors.end(),
                           [&](uint32_t one, uint32_t other) { return uses[one] < uses[other]; });
}

const PresentUser& Room::leaderOf(const std::string& user) const {
  return *chainFrom(user).back();
}

bool Room::leadsTo(const std::string& user, const std::string& other) const {
  const auto chain = chainFrom(user);
  return std::any_of(chain.begin(), chain.end(), [&](const PresentUser* each) { return each->id == other; });
}

std::vector<const PresentUser*> Room::chainFrom(const std::string& user) const {
  // The bound also ends a circle, which users of different servers can make by following each other at once.
  constexpr size_t kLongestChain = 16;
  std::vector<const PresentUser*> chain;
  for (auto next = members_.find(user); next != members_.end() && chain.size() < kLongestChain;
       next = members_.find(next->second.user.following)) {
    chain.push_back(&next->second.user);
  }
  if (chain.empty()) throw Error("unknown_user", "there is no such user in this scene");
  return chain;
}

std::vector<const PresentUser*> Room::walkers(size_t most) const {
  std::vector<const PresentUser*> users;
  for (const auto& [id, member] : members_) {
    if (users.size() == most) break;
    if (member.user.view && member.user.following.empty()) users.push_back(&member.user);
  }
  return users;
}

void Room::enter(Spectator& spectator, const PresentUser& user) {
  admit(user).spectator = &spectator;
  spectator.own_ = user.id;
  spectators_.insert(&spectator);
  tune(spectator);
  presence_.update(user);
}

void Room::watch(Spectator& spectator, const std::string& leader) {
  leaderOf(leader);
  spectator.leader_ = leader;
  spectators_.insert(&spectator);
  followers_.insert(&spectator);
  tune(spectator);
}

void Room::leave(Spectator& spectator) {
  if (spectators_.erase(&spectator) == 0) return;
  followers_.erase(&spectator);
  std::exchange(spectator.channel_, nullptr)->remove(spectator.stream());
  if (spectator.own_.empty()) return;
  presence_.leave(spectator.own_);
  expel(spectator.own_);
}

void Room::update(const PresentUser& user) {
  apply(members_.at(user.id), user);
  presence_.update(user);
}

void Room::point(const std::string& user, const dvec3& position) {
  if (!points_.allows()) throw Error("too_fast", "too many people are pointing");
  broadcast(pointedMessage(user, position));
  presence_.point(user, position);
}

void Room::onPresence(const PresenceEvent& event) {
  const PresentUser& user = event.user;
  const auto found = members_.find(user.id);
  if (found != members_.end() && found->second.spectator) return;
  if (event.kind == PresenceEvent::Kind::Pointed) {
    if (points_.allows()) broadcast(pointedMessage(user.id, event.point));
  } else if (event.kind == PresenceEvent::Kind::Left) {
    if (found != members_.end()) expel(user.id);
  } else {
    Member& member = found != members_.end()
                         ? found->second
                         : admit({.id = user.id, .scene = user.scene, .invitations = user.invitations});
    const bool looksOther = user.view && (user.view != member.user.view || user.selected != member.user.selected);
    apply(member, user);
    if (looksOther) member.channel->setView(*user.view, user.selected.ids());
  }
}

void Room::onLightChanged(const Group* model) {
  if (snapshot()->scene->layers().front().group.get() != model) return;
  for (auto& [id, member] : members_) member.channel->onLightChanged();
}

void Room::close() {
  // Followers go first, so that none is sent back to their own camera.
  while (!followers_.empty()) (*followers_.begin())->dismiss();
  while (!spectators_.empty()) (*spectators_.begin())->dismiss();
}

Room::Member& Room::admit(const PresentUser& user) {
  usersChanged();
  return members_[user.id] = {user, ++arrivals_, nullptr,
                              std::make_unique<Channel>(services_, scene_, user.id, startView())};
}

void Room::apply(Member& member, const PresentUser& user) {
  const bool newLeader = user.following != member.user.following;
  if (user.name != member.user.name || user.color != member.user.color || newLeader) usersChanged();
  passOn(member, user);
  member.user = user;
  if (user.view && user.following.empty()) {
    scene_.place(user.id, user.view->pose, user.color);
  } else {
    scene_.remove(user.id);
  }
  if (members_.size() > 1) sceneChanged();
  if (!newLeader) return;
  if (Spectator* spectator = member.spectator) {
    spectator->leader_ = user.following;
    followers_.erase(spectator);
    if (!user.following.empty()) followers_.insert(spectator);
    tune(*spectator);
  }
  for (Spectator* follower : followers_) tune(*follower);
}

void Room::passOn(const Member& member, const PresentUser& news) {
  if (news.presented && news.presented != member.user.presented) {
    const Bytes message = presentedMessage(news);
    for (Spectator* follower : followers_) {
      if (follower->channel_ == member.channel.get()) follower->tell(message);
    }
  }
  if (news.invitations != member.user.invitations && invitations_.allows()) {
    const Bytes message = invitedMessage(news);
    for (Spectator* spectator : spectators_) {
      if (spectator != member.spectator) spectator->tell(message);
    }
  }
}

void Room::expel(const std::string& user) {
  const View lastView = channelOf(leaderOf(user).id).view();
  for (Spectator* follower : std::vector(followers_.begin(), followers_.end())) {
    if (follower->leader_ == user) follower->onLeaderLeft(lastView);
  }
  // Those who followed the user by way of someone on another server need the channel until they are off it.
  const auto leaving = members_.extract(user);
  for (Spectator* follower : followers_) tune(*follower);
  scene_.remove(leaving.key());
  usersChanged();
  sceneChanged();
}

void Room::tune(Spectator& spectator) {
  const std::string& shown = spectator.leader_.empty() ? spectator.own_ : leaderOf(spectator.leader_).id;
  Channel* channel = &channelOf(shown);
  if (channel == spectator.channel_) return;
  if (spectator.channel_) spectator.channel_->remove(spectator.stream());
  spectator.channel_ = channel;
  channel->add(spectator.stream(), shown == spectator.own_);
  const PresentUser& leader = members_.at(shown).user;
  if (shown != spectator.own_ && leader.presented) spectator.tell(presentedMessage(leader));
}

void Room::onChange(const Change& change) {
  if (change.snapshot->revision <= snapshot()->revision) return;
  scene_.advance(change.snapshot, change.boxes);
  services_.metrics.add(Metrics::Count::Edits);
  if (change.message) broadcast(Bytes(change.message));
  if (change.notesChanged) notesAlarm_.ringBy(nextNotes_);
  if (change.viewsChanged) viewsAlarm_.ringBy(Clock::now() + 50ms);
  for (auto& [id, member] : members_) member.channel->onEdit(change.boxes);
  sceneChanged();
}

void Room::broadcast(const Bytes& message) {
  for (Spectator* spectator : spectators_) spectator->tell(message);
}

void Room::usersChanged() {
  usersAlarm_.ringBy(nextUsers_);
}

void Room::sceneChanged() {
  sceneAlarm_.ringBy(nextTick_);
}

// The list goes to all who are on it, so its cost grows with the square of their number.
void Room::sendUsers() {
  std::map<uint64_t, const PresentUser*> byArrival;
  for (const auto& [id, member] : members_) byArrival[member.arrival] = &member.user;
  std::vector<const PresentUser*> users;
  users.reserve(byArrival.size());
  for (const auto& [arrival, user] : byArrival) users.push_back(user);
  broadcast(usersMessage(users));
  nextUsers_ = Clock::now() + std::clamp<Clock::duration>(20us * users.size() * spectators_.size(), 20ms, 10s);
}

// Those who stand still look at what has changed, which may take at most a twentieth of the loop's time.
void Room::tick() {
  const Clock::time_point began = Clock::now();
  for (auto& [id, member] : members_) member.channel->onSceneChanged();
  nextTick_ = began + std::clamp<Clock::duration>(20 * (Clock::now() - began), 33ms, 2s);
}

}  // namespace scancast
