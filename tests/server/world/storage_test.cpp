#include <gtest/gtest.h>
#include <sqlite3.h>
#include <sys/resource.h>

#include "server/world/storage/copy_edits.hpp"
#include "server/world/storage/nats/nats.hpp"
#include "tests/server/world/nats_process.hpp"

namespace scancast::worlds {
namespace {

/// What must hold for both kinds of log. The parameter is true for NATS.
class AnyLog : public testing::TestWithParam<bool> {
 protected:
  std::unique_ptr<EditLog> log() const {
    return nats ? openNatsLog(connectToNats({nats->url()}), "scene", {"model"}) : openSqliteLog(data.path(), "scene");
  }
  std::string place() const { return nats ? nats->url() : data.path().string(); }

  Folder data;
  std::unique_ptr<NatsProcess> nats = GetParam() ? std::make_unique<NatsProcess>() : nullptr;
};
INSTANTIATE_TEST_SUITE_P(, AnyLog, testing::Bool(), [](const auto& info) { return info.param ? "Nats" : "Sqlite"; });

json numberedBox(int index) {
  json message = addBox(std::to_string(index), {index % 50, 3, index / 50});
  message["id"] = "edit " + std::to_string(index);
  return message;
}

TEST_P(AnyLog, KeepsOnlyTheFirstOfferOfARevision) {
  const auto one = log(), other = log();
  one->append(0, {"a", "b"});
  other->append(0, {"c"});
  other->append(2, {"d"});
  EXPECT_EQ(one->read(0).records, (std::vector<std::string>{"a", "b", "d"}));
}

TEST_P(AnyLog, GivesTwoRacingServersOneOrderAndOneWinnerOfEachConflict) {
  const std::array servers{openWorld(log()), openWorld(log())};
  std::array<std::vector<std::string>, 2> told;
  std::array<int, 2> won{};
  {
    std::array<Subscription, 2> listening;
    std::array<std::jthread, 2> users;
    for (const int side : {0, 1}) {
      listening[side] =
          servers[side]->listen([&, side](const Change& change) { told[side].push_back(*change.message); });
    }
    for (const int side : {0, 1}) {
      users[side] = std::jthread([&, side] {
        for (int index = 0; index < 40; ++index)
          won[side] += edit(*servers[side], addBox(std::to_string(index), {side, 3, 0})) == "ok";
      });
    }
  }
  EXPECT_EQ(won[0] + won[1], 40);
  EXPECT_EQ(told[0].size(), 40);
  EXPECT_EQ(told[0], told[1]);
  EXPECT_EQ(allObjects(*servers[0]), allObjects(*servers[1]));
}

TEST_P(AnyLog, IsCompactedWithoutLosingObjectsIdsOrUndo) {
  const auto behind = log();
  auto world = openWorld(log());
  ASSERT_EQ(editMany(*world, 4500, numberedBox), 4500);
  const json objects = allObjects(*world);
  world.reset();

  const LogTail tail = behind->read(0);
  EXPECT_TRUE(tail.checkpoint);
  EXPECT_LT(tail.records.size(), 2000);
  world = openWorld(log());
  EXPECT_EQ(allObjects(*world), objects);
  EXPECT_EQ(edit(*world, numberedBox(0)), "repeated");
  EXPECT_EQ(editMany(*world, 1, [](int) { return json{{"op", "undo"}}; }), 1);
  EXPECT_FALSE(world->snapshot()->findObject("4499"));
}

TEST_P(AnyLog, IsBackedUpAndRestoredUnderARunningServer) {
  const Folder backup;
  const auto world = openWorld(log());
  EXPECT_EQ(errorOf([&] { copyEdits("scene", place(), backup.path(), false); }), "no_edits");
  ASSERT_EQ(editMany(*world, 5, numberedBox), 5);
  const json saved = allObjects(*world);
  EXPECT_EQ(copyEdits("scene", place(), backup.path(), false), 5);
  EXPECT_EQ(allObjects(*openWorld(backup)), saved);

  ASSERT_EQ(edit(*world, {{"op", "remove"}, {"object", "2"}}), "ok");
  EXPECT_EQ(errorOf([&] { copyEdits("scene", backup.path(), place(), false); }), "edits_exist");
  EXPECT_EQ(copyEdits("scene", backup.path(), place(), true), 7);
  EXPECT_TRUE(eventually([&] { return allObjects(*world) == saved; }));
  EXPECT_EQ(edit(*world, numberedBox(5)), "ok");
  EXPECT_EQ(allObjects(*openWorld(log())), allObjects(*world));
}

TEST_P(AnyLog, TakesABackupWhenItIsEmpty) {
  const Folder backup;
  ASSERT_EQ(editMany(*openWorld(backup), 5, numberedBox), 5);
  EXPECT_EQ(copyEdits("scene", backup.path(), place(), false), 5);
  const auto world = openWorld(log());
  EXPECT_EQ(allObjects(*world), allObjects(*openWorld(backup)));
  EXPECT_EQ(edit(*world, numberedBox(4)), "repeated");
}

TEST(Storage, AChangedModelGetsTheEditsThatStillFitAndLosesNone) {
  const Folder data;
  auto world = openWorld(data);
  for (const char* name : {"left", "right"})
    ASSERT_EQ(edit(*world, {{"op", "hide"}, {"object", idOf(*world, name)}}), "ok");

  world = openWorld(data, cubes({"new", "right"}));
  EXPECT_EQ(nameAt(*world->snapshot(), 0, 0), "new");
  EXPECT_EQ(nameAt(*world->snapshot(), 2, 0), "");
  EXPECT_TRUE(sceneJson(*world->snapshot(), "")["warnings"].at(0).get<std::string>().ends_with(": left"));
  ASSERT_EQ(editMany(*world, 2100, numberedBox), 2100);

  world = openWorld(data);
  EXPECT_EQ(nameAt(*world->snapshot(), 0, 0), "");
  EXPECT_TRUE(sceneJson(*world->snapshot(), "")["warnings"].empty());
}

TEST(Storage, ADiskThatTakesNoMoreRefusesEditsUntilItDoes) {
  const Folder data;
  auto world = openWorld(data);
  ASSERT_EQ(edit(*world, numberedBox(0)), "ok");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit nothing{0, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &nothing);
  const std::string refusal = edit(*world, numberedBox(1));
  setrlimit(RLIMIT_FSIZE, &usual);

  EXPECT_EQ(refusal, "storage");
  EXPECT_EQ(world->snapshot()->revision, 1);
  EXPECT_EQ(edit(*world, numberedBox(1)), "ok");
}

TEST(Storage, ALogThatIsNewerOrDamagedIsRefused) {
  for (const char* change :
       {"PRAGMA user_version = 3", "UPDATE edits SET record = '{}'", "DELETE FROM edits WHERE revision = 1"}) {
    const Folder data;
    ASSERT_EQ(editMany(*openWorld(data), 2, numberedBox), 2);
    sqlite3* database = nullptr;
    sqlite3_open((data.path() / "edits.sqlite").c_str(), &database);
    EXPECT_EQ(sqlite3_exec(database, change, nullptr, nullptr, nullptr), SQLITE_OK);
    sqlite3_close(database);
    EXPECT_EQ(errorOf([&] { openWorld(data); }), "storage") << change;
  }
}

}  // namespace
}  // namespace scancast::worlds
