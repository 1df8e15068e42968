// A stream's states, and pacing, grouping and damage, on a clock that is moved by hand.
#include "server/stream/policy/damage_policy.hpp"
#include "server/stream/policy/grouping.hpp"
#include "server/stream/policy/pacer.hpp"
#include "server/stream/task.hpp"
#include "tests/server/stream/streams.hpp"

namespace scancast {
namespace {

using State = ClientStream::State;

class Policies : public testing::Test {
 protected:
  ClientStream::Assignment assignment(Work work) {
    return {.task = std::make_shared<Task>(services, Task::Order{work}), .work = work, .sceneVersion = 1};
  }

  /// Takes a stream through a frame of a pass, which ends at a time.
  void show(ClientStream& stream, Pass pass, int milliseconds) {
    stream.begin(assignment(pass == Pass::Quick ? Work::Fresh : Work::Refine));
    const auto record = std::make_shared<ShotRecord>(Shot{.pass = pass, .snapshot = snapshot});
    stream.finish(std::make_shared<ShownPicture>(ShownPicture{.shot = record, .final = pass == Pass::Final}),
                  atMilliseconds(milliseconds));
  }

  Services services{ServeOptions{.threads = 1}};
  std::shared_ptr<const Snapshot> snapshot = twoWallsSnapshot();
  CountingStream user;
};

TEST_F(Policies, AFreshFrameThatIsOvertakenEndsOwingAnotherUnlessOneIsQueued) {
  ClientStream& stream = user.stream;
  stream.begin(assignment(Work::Fresh));
  stream.outdate(atMilliseconds(0));
  EXPECT_EQ(stream.state(), State::Overtaken);
  stream.finish(std::make_shared<ShownPicture>(), atMilliseconds(1));
  EXPECT_EQ(stream.state(), State::Owed);
  EXPECT_EQ(stream.picture(), nullptr);

  stream.begin(assignment(Work::Fresh));
  stream.outdate(atMilliseconds(2));
  const ClientStream::Assignment next = assignment(Work::Fresh);
  stream.queueNext(next);
  stream.finish(nullptr, atMilliseconds(3));
  EXPECT_EQ(stream.state(), State::Receiving);
  EXPECT_EQ(stream.assignment().task, next.task);
  stream.abandon();
  EXPECT_EQ(stream.state(), State::Owed);
  EXPECT_EQ(stream.assignment().task, nullptr);
}

TEST_F(Policies, AViewIsRefinedOnceItRestsAndThenOnlyChangesAreLookedFor) {
  Pacer pacer;
  const auto next = [&](uint64_t sceneVersion, int now) {
    const auto due = pacer.next(user.stream, sceneVersion, atMilliseconds(now));
    return due ? std::optional(std::pair(due->work, due->time)) : std::nullopt;
  };
  pacer.onView(atMilliseconds(0));
  EXPECT_EQ(next(1, 0), std::pair(Work::Fresh, atMilliseconds(0)));
  show(user.stream, Pass::Quick, 10);
  EXPECT_EQ(next(1, 10), std::pair(Work::Refine, atMilliseconds(80)));
  show(user.stream, Pass::Quick, 100);
  EXPECT_EQ(next(2, 100), std::pair(Work::Refine, atMilliseconds(130)));
  pacer.restUntil(atMilliseconds(500));
  EXPECT_EQ(next(2, 100), std::pair(Work::FindDamage, atMilliseconds(180)));
  show(user.stream, Pass::Final, 600);
  EXPECT_EQ(next(1, 600), std::nullopt);
  EXPECT_EQ(next(2, 600), std::pair(Work::FindDamage, atMilliseconds(630)));
  user.stalled = true;
  user.bytes = 1 << 20;
  EXPECT_EQ(next(2, 700), std::nullopt);
}

TEST_F(Policies, OnlyViewsThatFollowEachOtherCloselyAreMoving) {
  Pacer pacer;
  pacer.onView(atMilliseconds(0));
  EXPECT_FALSE(pacer.moving(atMilliseconds(1)));
  pacer.onView(atMilliseconds(79));
  EXPECT_TRUE(pacer.moving(atMilliseconds(158)));
  EXPECT_FALSE(pacer.moving(atMilliseconds(159)));
  pacer.onView(atMilliseconds(160));
  EXPECT_FALSE(pacer.moving(atMilliseconds(161)));
}

TEST_F(Policies, FollowersShareTheLeadersFrameUnlessTheyAreBusyExactOrTooLarge) {
  CountingStream same, smaller({1, 320, 200}), huge({1, 4000, 3000}), busy, exact({1, 640, 360, 80, true});
  busy.stream.begin(assignment(Work::Fresh));
  Grouping grouping;
  grouping.add(user.stream, true);
  for (CountingStream* follower : {&same, &smaller, &huge, &busy, &exact}) grouping.add(follower->stream, false);
  EXPECT_EQ(grouping.waitForLeader(huge.stream, atMilliseconds(0)), atMilliseconds(50));
  EXPECT_EQ(grouping.waitForLeader(huge.stream, atMilliseconds(20)), atMilliseconds(50));
  EXPECT_EQ(grouping.waitForLeader(exact.stream, atMilliseconds(20)), atMilliseconds(20));
  EXPECT_EQ(grouping.gather(user.stream, Work::Fresh, atMilliseconds(30)),
            (std::vector{&user.stream, &same.stream, &smaller.stream}));
  EXPECT_EQ(grouping.waitForLeader(huge.stream, atMilliseconds(31)), atMilliseconds(30));
}

TEST_F(Policies, StreamsAreRefinedTogetherIfTheSamePassComesNext) {
  CountingStream same, ahead;
  Grouping grouping;
  for (CountingStream* each : {&user, &same, &ahead}) {
    grouping.add(each->stream, each == &user);
    show(each->stream, each == &ahead ? Pass::Smooth : Pass::Quick, 0);
  }
  EXPECT_EQ(grouping.gather(user.stream, Work::Refine, atMilliseconds(100)), (std::vector{&user.stream, &same.stream}));
}

TEST(DamagePolicy, OneSlowChangeIsUpdatedAndASeriesStartsThePictureAgain) {
  DamagePolicy policy;
  policy.onFinalFrame(1);
  EXPECT_FALSE(policy.judge(0.01, true, true, atMilliseconds(0)).delaysRefining);
  EXPECT_FALSE(policy.editInterrupts(Work::Update));
  EXPECT_TRUE(policy.judge(0.5, true, true, atMilliseconds(0)).update);
  EXPECT_TRUE(policy.editInterrupts(Work::Update));
  policy.onUpdated(atMilliseconds(500));
  EXPECT_FALSE(policy.judge(0.5, true, true, atMilliseconds(849)).update);
  EXPECT_TRUE(policy.judge(0.5, false, true, atMilliseconds(849)).update);
  EXPECT_TRUE(policy.judge(0.5, true, true, atMilliseconds(850)).update);
}

TEST(DamagePolicy, HiddenEditsInterruptRefiningOnlyOnce) {
  DamagePolicy policy;
  EXPECT_TRUE(policy.editInterrupts(Work::Refine));
  EXPECT_FALSE(policy.editInterrupts(Work::Fresh));
  policy.onInterrupted();
  policy.judge(0.1, false, true, atMilliseconds(0));
  EXPECT_FALSE(policy.editInterrupts(Work::Refine));
  policy.judge(0.1, true, true, atMilliseconds(0));
  EXPECT_TRUE(policy.editInterrupts(Work::Refine));
}

}  // namespace
}  // namespace scancast
