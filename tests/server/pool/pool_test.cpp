#include <gtest/gtest.h>

#include <future>
#include <numeric>

#include "core/error.hpp"
#include "server/pool/poster.hpp"
#include "server/pool/row_buffer.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

class ScriptedJob final : public Job {
 public:
  ScriptedJob(Traits traits, std::function<bool(size_t)> script) : Job(std::move(traits)), script_(std::move(script)) {}

  std::vector<size_t> delivered;
  std::promise<std::exception_ptr> finished;

 private:
  bool run(size_t part, Workspace& /*workspace*/) override { return script_(part); }
  void deliver(size_t part) override { delivered.push_back(part); }
  void finish(std::exception_ptr error) override { finished.set_value(error); }

  std::function<bool(size_t)> script_;
};

std::shared_ptr<ScriptedJob> submit(WorkerPool& pool, Urgency urgency, size_t parts, size_t lookahead,
                                    std::function<bool(size_t)> script) {
  auto job = std::make_shared<ScriptedJob>(Job::Traits{std::make_shared<Account>(), urgency, parts, lookahead},
                                           std::move(script));
  pool.submit(job);
  return job;
}

void burnMilliseconds(int milliseconds) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1'000'000 + time.tv_nsec / 1000;
  };
  for (const auto end = now() + 1000 * milliseconds; now() < end;) continue;
}

TEST(WorkerPool, DeliversPartsInOrderAndRunsAgainThoseThatAskForIt) {
  WorkerPool pool(4);
  std::array<std::atomic<int>, 200> runs{};
  const auto job = submit(pool, Urgency::Moving, 200, 16, [&](size_t part) { return ++runs[part] > (part % 7 == 0); });
  EXPECT_FALSE(job->finished.get_future().get());
  std::vector<size_t> all(200);
  std::iota(all.begin(), all.end(), 0);
  EXPECT_EQ(job->delivered, all);
  EXPECT_EQ(runs[7], 2);
  EXPECT_EQ(runs[8], 1);
}

TEST(WorkerPool, AFailureEndsItsJobOnly) {
  WorkerPool pool(2);
  const auto failing =
      submit(pool, Urgency::Moving, 9, 1, [](size_t part) { return part < 3 ? true : throw Error("e", ""); });
  EXPECT_TRUE(failing->finished.get_future().get());
  EXPECT_EQ(failing->delivered.size(), 3);
  EXPECT_FALSE(submit(pool, Urgency::Moving, 1, 1, [](size_t) { return true; })->finished.get_future().get());
}

TEST(WorkerPool, APartThatBlocksStallsNobody) {
  WorkerPool pool(1);
  std::promise<void> begun, unblocked;
  const auto blocking = submit(pool, Urgency::Moving, 1, 1, [&](size_t) {
    begun.set_value();
    return unblocked.get_future().wait_for(std::chrono::seconds(60)) == std::future_status::ready
               ? true
               : throw Error("e", "");
  });
  begun.get_future().get();
  submit(pool, Urgency::Moving, 1, 1, [&](size_t) { return unblocked.set_value(), true; });
  EXPECT_FALSE(blocking->finished.get_future().get());
}

TEST(WorkerPool, SharesCpuTimeWhateverTheSizeOfParts) {
  std::atomic<int> heavy = 0, background = 0;
  WorkerPool pool(1);
  const auto burner = [](std::atomic<int>& total, int milliseconds) {
    return [&total, milliseconds](size_t) { return burnMilliseconds(milliseconds), total += milliseconds, true; };
  };
  submit(pool, Urgency::Moving, 100'000, 1, burner(heavy, 5));
  submit(pool, Urgency::Background, 100'000, 1, burner(background, 1));
  const auto light = submit(pool, Urgency::Moving, 300, 1, [](size_t) { return burnMilliseconds(1), true; });
  light->finished.get_future().get();
  EXPECT_NEAR(heavy, 300, 200);
  EXPECT_GT(background, 10);
  EXPECT_LT(background, heavy);
}

TEST(Poster, IsTheSameOnAnyNumberOfThreads) {
  const FrameRequest request{models::sceneOf({models::rippledRing(20)}),
                             {.pose = {.eye = {1, 2, 2}}, .width = 201, .height = 333, .samples = 2, .shadows = false}};
  std::vector<uint8_t> expected, pixels;
  RowBuffer whole(expected), inRanges(pixels);
  Renderer().render(makeFrame(request), {0, 0, 201, 333}, whole);
  WorkerPool pool(3);
  double share = 0;
  renderPoster(pool, request, inRanges, [&](double done) { share = done; });
  EXPECT_EQ(share, 1);
  ASSERT_EQ(pixels.size(), expected.size());
  for (size_t index = 3; index < pixels.size(); index += 4) pixels[index] = expected[index];
  EXPECT_TRUE(pixels == expected);
}

}  // namespace
}  // namespace scancast
