#include "server/world/storage/nats/nats.hpp"

#include <gtest/gtest.h>

#include "server/world/storage/nats/connection.hpp"
#include "tests/server/world/nats_process.hpp"

namespace scancast::worlds {
namespace {

/// What one server knows of the others' users.
class Onlooker {
 public:
  explicit Onlooker(const NatsProcess& nats)
      : presence_(makeNatsPresence(connectToNats({nats.url()}))),
        listening_(presence_->listen([this](const PresenceEvent& event) {
          const std::lock_guard lock(mutex_);
          ++events_;
          users_[event.user.id] = event.user;
          if (event.kind == PresenceEvent::Kind::Pointed) point_ = event.point;
          if (event.kind == PresenceEvent::Kind::Left) users_.erase(event.user.id);
        })) {}

  bool comesToSee(const std::map<std::string, PresentUser>& users, const dvec3& point = dvec3(0)) {
    return eventually([&] {
      const std::lock_guard lock(mutex_);
      return users_ == users && point_ == point;
    });
  }
  int events() const { return events_; }

 private:
  std::mutex mutex_;
  std::map<std::string, PresentUser> users_;
  dvec3 point_{0};
  std::atomic<int> events_ = 0;
  std::unique_ptr<Presence> presence_;
  Subscription listening_;
};

TEST(NatsUrls, EachMustNameAHost) {
  EXPECT_EQ(natsServersIn("nats://one:1,tls://user:word@two"),
            (std::vector<std::string>{"nats://one:1", "tls://user:word@two"}));
  for (const char* urls : {"nats://", "nats://:4222", "nats://user:word@", "nats://one,nats://"})
    EXPECT_THROW(natsServersIn(urls), Error) << urls;
}

TEST(NatsPresence, SharesUsersWithServersThatComeLaterAtABoundedRate) {
  const NatsProcess nats;
  auto presence = makeNatsPresence(connectToNats({nats.url()}));
  PresentUser ann{presence->newUserId(), "scene", "Ann", 0x123456, View{.style = Style::XRay}};
  const PresentUser bob{presence->newUserId(), "other", "Bob", 0, std::nullopt, ann.id};
  presence->update(ann);
  presence->update(bob);
  Onlooker onlooker(nats);
  ASSERT_TRUE(onlooker.comesToSee({{ann.id, ann}, {bob.id, bob}}));

  for (int step = 0; step < 10'000; ++step) {
    ann.view = View{.pose = {.eye = {step, 1, 1}}};
    presence->update(ann);
  }
  ann.person = "ann";
  ann.tab = 7;
  ann.selected = IdList({"door", "wall"});
  ++ann.invitations;
  presence->update(ann);
  presence->point(ann.id, {1, 2, 3});
  presence->leave(bob.id);
  EXPECT_TRUE(onlooker.comesToSee({{ann.id, ann}}, {1, 2, 3}));
  EXPECT_LT(onlooker.events(), 1000);
  presence.reset();
  EXPECT_TRUE(onlooker.comesToSee({}, {1, 2, 3}));
}

TEST(NatsPresence, SharesWhatUsersPresentHoweverMuchThatIs) {
  const NatsProcess nats;
  const auto one = makeNatsPresence(connectToNats({nats.url()})), other = makeNatsPresence(connectToNats({nats.url()}));
  PresentUser user{.scene = "scene", .presented = std::make_shared<const std::string>(48 << 10, 'x')};
  for (const char* name : {"first", "renamed"}) {
    user.name = name;
    for (int index = 0; index < 40; ++index) {
      user.id = std::to_string(index);
      one->update(user);
    }
    const auto isKnown = [&](const PresentUser& known) {
      return known.name == name && known.presented && *known.presented == *user.presented;
    };
    EXPECT_TRUE(eventually([&] { return std::ranges::count_if(other->usersIn("scene"), isKnown) == 40; }));
  }
}

TEST(Nats, WhileItIsAwayEditsAreRefusedAndAfterwardsAllCatchUp) {
  NatsProcess nats;
  const auto connection = connectToNats({nats.url()});
  const auto one = openWorld(openNatsLog(connection, "scene", {"model"}));
  const auto other = openWorld(openNatsLog(connectToNats({nats.url()}), "scene", {"model"}));
  const auto presence = makeNatsPresence(connection);
  const PresentUser ann{presence->newUserId(), "scene", "Ann"};
  presence->update(ann);
  Onlooker onlooker(nats);
  ASSERT_TRUE(onlooker.comesToSee({{ann.id, ann}}));
  ASSERT_EQ(edit(*one, addBox("before")), "ok");

  nats.stop();
  EXPECT_EQ(edit(*one, addBox("during")), kUnavailable);
  EXPECT_TRUE(onlooker.comesToSee({}));

  nats.start();
  EXPECT_TRUE(eventually([&] { return edit(*one, addBox("after")) != kUnavailable; }));
  EXPECT_TRUE(eventually([&] { return other->snapshot()->revision == 2; }));
  EXPECT_FALSE(other->snapshot()->findObject("during"));
  EXPECT_TRUE(onlooker.comesToSee({{ann.id, ann}}));
}

}  // namespace
}  // namespace scancast::worlds
