#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <future>
#include <numeric>

#include "core/error.hpp"
#include "core/visibility/common/budget.hpp"
#include "server/pool/poster.hpp"
#include "server/pool/preparers.hpp"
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

/// Parts say what they cost by adding to this. No time passes otherwise, so none is ever overdue.
thread_local double spentSeconds = 0;
const PoolClocks kScriptedClocks{[] { return std::chrono::steady_clock::time_point(); }, [] { return spentSeconds; }};

/// Fails the job that calls it if the condition does not come true.
void await(const std::function<bool()>& condition) {
  for (int tries = 0; !condition(); ++tries) {
    if (tries == 300'000) throw Error("stuck", "");
    usleep(100);
  }
}

std::function<bool(size_t)> costing(int milliseconds, std::atomic<int>& total) {
  return [&total, milliseconds](size_t) {
    spentSeconds += milliseconds * 1e-3;
    total += milliseconds;
    return true;
  };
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
  std::atomic<int> heavy = 0, light = 0, heavyAtEnd = 0;
  std::atomic<bool> submitted = false;
  WorkerPool pool(1, kScriptedClocks);
  const auto job = submit(pool, Urgency::Moving, 2000, 1, [&](size_t part) {
    await([&] { return submitted.load(); });
    heavyAtEnd = heavy.load();
    return costing(1, light)(part);
  });
  submit(pool, Urgency::Moving, 1000, 1, costing(5, heavy));
  submitted = true;
  EXPECT_FALSE(job->finished.get_future().get());
  EXPECT_NEAR(heavyAtEnd, 2000, 100);
}

TEST(WorkerPool, JobsOfLikeCostTakeEvenTurnsButACostlyOnePays) {
  /// A user who asks for the next frame as soon as they have one.
  struct Walker final : Job {
    Walker(WorkerPool& owner, const Traits& traits, std::function<bool(size_t)> work)
        : Job(traits), pool(owner), frame(std::move(work)) {}
    bool run(size_t part, Workspace& /*workspace*/) override { return again = frame(part), true; }
    void finish(std::exception_ptr /*error*/) override {
      if (again) pool.submit(std::make_shared<Walker>(pool, traits(), frame));
    }

    WorkerPool& pool;
    std::function<bool(size_t)> frame;
    bool again = false;
  };
  constexpr std::array kMilliseconds{6, 4, 8, 5, 60};
  std::array<std::atomic<int>, kMilliseconds.size()> frames{};
  std::atomic<bool> submitted = false;
  {
    WorkerPool pool(1, kScriptedClocks);
    for (size_t user = 0; user < frames.size(); ++user) {
      const Job::Traits traits{
          .account = std::make_shared<Account>(), .urgency = Urgency::Moving, .takesEvenTurns = true};
      pool.submit(std::make_shared<Walker>(pool, traits, [&, user](size_t) {
        await([&] { return submitted.load(); });
        spentSeconds += kMilliseconds[user] * 1e-3;
        return frames[0] < 200 && ++frames[user] > 0;
      }));
    }
    submitted = true;
    await([&] { return frames[0] == 200; });
  }
  for (const size_t user : {1, 2, 3}) EXPECT_NEAR(frames[user], 200, 3) << user;
  EXPECT_LT(frames[4], 30);
}

TEST(WorkerPool, TheBackgroundGetsAnEighthOfWhatMovingUsersGet) {
  std::atomic<int> moving = 0, background = 0, backgroundAtEnd = 0;
  std::atomic<bool> submitted = false;
  WorkerPool pool(1, kScriptedClocks);
  const auto job = submit(pool, Urgency::Moving, 4000, 1, [&](size_t part) {
    // The system may be slow to run a worker. This waits for one that the pool has chosen, and for no other.
    await([&] { return submitted && background >= moving / 8 - 15; });
    backgroundAtEnd = background.load();
    return costing(1, moving)(part);
  });
  submit(pool, Urgency::Background, 4000, 1, costing(1, background));
  submitted = true;
  EXPECT_FALSE(job->finished.get_future().get());
  EXPECT_NEAR(backgroundAtEnd, 4000 / 8.0, 25);
}

TEST(WorkerPool, AJobWaitsUntilAllPartsOfTheOneBeforeHaveBegun) {
  std::atomic<int> begun = 0, begunBeforeNext = -1;
  WorkerPool pool(3);
  const auto first =
      std::make_shared<ScriptedJob>(Job::Traits{.account = std::make_shared<Account>(), .parts = 5}, [&](size_t part) {
        ++begun;
        if (part == 4) await([&] { return begunBeforeNext >= 0; });  // It need not have ended.
        return true;
      });
  const auto next = std::make_shared<ScriptedJob>(
      Job::Traits{.account = std::make_shared<Account>(), .urgency = Urgency::Moving, .after = first}, [&](size_t) {
        begunBeforeNext = begun.load();
        return true;
      });
  pool.submit(next);
  EXPECT_FALSE(submit(pool, Urgency::Background, 1, 1, [](size_t) { return true; })->finished.get_future().get());
  pool.submit(first);
  EXPECT_FALSE(first->finished.get_future().get());
  EXPECT_GE(begunBeforeNext, 4);  // The last part may not have counted itself yet.
}

std::shared_ptr<ScriptedJob> jobHolding(uint64_t memory, std::function<bool(size_t)> script) {
  return std::make_shared<ScriptedJob>(Job::Traits{.account = std::make_shared<Account>(), .memory = memory},
                                       std::move(script));
}

TEST(WorkerPool, JobsWaitInTurnForMemoryAndHoldUpNoOthers) {
  std::atomic<bool> begun = false, mayEnd = false;
  WorkerPool pool(4);
  pool.setMemoryBudget(100);
  pool.submit(jobHolding(60, [&](size_t) {
    begun = true;
    await([&] { return mayEnd.load(); });
    return true;
  }));
  await([&] { return begun.load(); });
  std::vector<uint64_t> inUse;
  const auto record = [&](size_t) {
    inUse.push_back(pool.memoryInUse());
    return true;
  };
  const auto oversize = jobHolding(500, record), small = jobHolding(10, record), none = jobHolding(0, record);
  for (const auto& job : {oversize, small, none}) pool.submit(job);
  EXPECT_FALSE(none->finished.get_future().get());
  mayEnd = true;
  EXPECT_FALSE(small->finished.get_future().get());
  EXPECT_EQ(inUse, (std::vector<uint64_t>{60, 500, 10}));
}

TEST(Preparers, NobodyWaitsBehindAnotherUserAndUnwantedWorkEnds) {
  std::atomic<int> begun = 0, brokenOff = 0;
  std::atomic<bool> prepared = false;
  const auto endless = [&] {
    ++begun;
    Budget steps("test", UINT64_MAX, "steps");
    try {
      for (;; usleep(100)) steps.spend(1);
    } catch (const Error&) {
      ++brokenOff;
    }
  };
  WorkerPool pool(1);
  Preparers preparers(pool, 1);
  const auto greedy = jobHolding(0, nullptr),
             modest = jobHolding(0, [&](size_t) { return prepared ? true : throw Error("early", ""); });
  for (int task = 0; task < 3; ++task) preparers.prepare(greedy, endless);
  await([&] { return begun > 0; });
  preparers.prepare(modest, [&] { prepared = true; });
  pool.submit(modest);
  EXPECT_FALSE(modest->finished.get_future().get());
  pool.cancel(*greedy);
  await([&] { return brokenOff > 0; });
  preparers.stop();
  EXPECT_EQ(begun, 1);
}

TEST(Processors, TheQuotaIsTheLeastOfTheControlGroupsAbove) {
  std::string name = std::filesystem::temp_directory_path() / "scancast-test-XXXXXX";
  const std::filesystem::path root = mkdtemp(name.data());
  const auto write = [&](const char* path, const char* text) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  };
  write("proc/self/cgroup", "0::/a/b\n");
  write("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(cpuQuota(root), std::nullopt);
  write("sys/fs/cgroup/a/cpu.max", "250000 100000\n");
  write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  EXPECT_EQ(cpuQuota(root), 2.5);
  write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/1\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cpuQuota(root), 0.5);
  std::filesystem::remove_all(root);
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
