#include "server/stream/channel.hpp"
#include "tests/server/stream/streams.hpp"

namespace scancast {
namespace {

void runUntil(Loop& loop, const std::function<bool()>& done) {
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(90);
  std::function<void()> look = [&] {
    if (done() || Clock::now() > deadline) return loop.stop();
    loop.at(Clock::now() + std::chrono::milliseconds(2), look);
  };
  loop.post(look);
  loop.run();
}

TEST(AStalledReader, PausesItsFrameWithinTheBoundAndGetsTheRestWhenItReadsAgain) {
  Services services(ServeOptions{.threads = 1});
  const LiveScene scene(twoWallsSnapshot());
  const View view{.pose = {.eye = {0, 0, 5}}, .width = 4096, .height = 8192, .style = Style::Unlit, .samples = 2};
  CountingStream reader({1, view.width, view.height, 80, true});
  reader.stalled = true;
  Channel channel(services, scene, "reader", view);
  channel.add(reader.stream, true);

  std::optional<Clock::time_point> readsAt;
  size_t bytesWhileStalled = 0;
  runUntil(*services.loop, [&] {
    const auto& task = reader.stream.assignment().task;
    if (!readsAt && task && task->paused()) readsAt = Clock::now() + std::chrono::milliseconds(500);
    if (reader.stalled && readsAt && Clock::now() > *readsAt) {
      bytesWhileStalled = reader.stream.outbox().backlog();
      reader.stalled = false;
      channel.onWritable(reader.stream);
    }
    return reader.stream.state() == ClientStream::State::Resting;
  });
  EXPECT_GT(bytesWhileStalled, Task::kPauseBacklog);
  EXPECT_LT(bytesWhileStalled, 2 * Task::kPauseBacklog);
  EXPECT_GT(reader.bytes, 2 * Task::kPauseBacklog);
  ASSERT_FALSE(reader.strips.empty());
  EXPECT_TRUE(reader.strips.back().last);
}

}  // namespace
}  // namespace scancast
