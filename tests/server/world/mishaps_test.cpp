// What a bad day does to a log: NATS that loses data or refuses us, and a data folder that is copied or damaged.
#include <gtest/gtest.h>
#include <sqlite3.h>

#include <array>
#include <numeric>
#include <set>

#include "server/world/edits/journal.hpp"
#include "server/world/links.hpp"
#include "server/world/storage/nats/connection.hpp"
#include "tests/server/world/nats_process.hpp"

namespace scancast::worlds {
namespace {

namespace fs = std::filesystem;

std::unique_ptr<World> natsWorld(const NatsProcess& nats) {
  return openWorld(openNatsLog(connectToNats({nats.url()}), "scene", {"model"}));
}

bool comesToAdd(World& world, const std::string& object) {
  json message = addBox(object);
  message["id"] = object;
  return eventually([&] { return !outcomeOf(world, message).error; });
}

std::string addedNames(const World& world) {
  std::set<std::string> ids;
  for (const json& object : objectsJson(*world.snapshot(), "Box", 0, 100))
    ids.insert(object["object"].get<std::string>());
  return std::accumulate(ids.begin(), ids.end(), std::string());
}

/// The parameter tells whether NATS loses all, or only its newest messages.
class NatsLoss : public testing::TestWithParam<bool> {
 protected:
  void rememberStore() {
    nats.stop();
    if (!GetParam()) fs::copy(nats.store(), older.path(), fs::copy_options::recursive);
    nats.start();
  }
  void goBack() {
    nats.stop();
    fs::remove_all(nats.store());
    fs::copy(older.path(), nats.store(), fs::copy_options::recursive);
    nats.start();
  }

  NatsProcess nats;
  Folder older;
};
INSTANTIATE_TEST_SUITE_P(, NatsLoss, testing::Bool(), [](const auto& info) { return info.param ? "All" : "Newest"; });

TEST_P(NatsLoss, IsMadeGoodByTheServersThatRun) {
  const auto one = natsWorld(nats), other = natsWorld(nats);
  ASSERT_TRUE(comesToAdd(*one, "a"));
  rememberStore();
  ASSERT_TRUE(comesToAdd(*other, "b"));
  goBack();
  ASSERT_TRUE(comesToAdd(*one, "c"));
  ASSERT_TRUE(comesToAdd(*other, "d"));
  EXPECT_EQ(addedNames(*natsWorld(nats)), "abcd");
  EXPECT_TRUE(eventually([&] { return allObjects(*one) == allObjects(*other); }));
  EXPECT_GE(other->health().restores, 1);
  EXPECT_EQ(other->health().problem, "");
}

TEST_P(NatsLoss, KeepsWhatANewServerTookBeforeAnOldOneNoticed) {
  const auto journal = std::make_shared<Journal>(openNatsLog(connectToNats({nats.url()}), "scene", {"model"}));
  const auto reopen = [&] { return std::make_unique<World>("scene", std::make_shared<Model>(cubes()), journal); };
  ASSERT_TRUE(comesToAdd(*reopen(), "a"));
  rememberStore();
  ASSERT_TRUE(comesToAdd(*reopen(), "b"));
  goBack();
  const auto newcomer = natsWorld(nats);
  for (const char* object : {"c", "d", "e"}) ASSERT_TRUE(comesToAdd(*newcomer, object));
  ASSERT_TRUE(comesToAdd(*reopen(), "f"));
  EXPECT_EQ(addedNames(*natsWorld(nats)), "abcdef");
  EXPECT_TRUE(eventually([&] { return addedNames(*newcomer) == "abcdef"; }));
}

TEST_P(NatsLoss, BringsNoRevokedLinkBack) {
  const auto links = openLinkStore({}, nats.url(), {});
  const auto comesTo = [](const std::function<void(LinkStore::Done)>& change) {
    return eventually([&] { return failureOfCall(change).empty(); });
  };
  ASSERT_TRUE(comesTo([&](const auto& done) { links->add({"1", "scene", "", "view", "old"}, done); }));
  rememberStore();
  ASSERT_TRUE(comesTo([&](const auto& done) { links->add({"2", "scene", "", "view", "new"}, done); }));
  ASSERT_TRUE(comesTo([&](const auto& done) { links->revoke("scene", "1", done); }));
  goBack();
  ASSERT_TRUE(comesTo([&](const auto& done) { links->add({"3", "scene", "", "view", "newest"}, done); }));
  EXPECT_FALSE(links->find("old"));
  EXPECT_EQ(links->list("scene").size(), 2);
  EXPECT_EQ(openLinkStore({}, nats.url(), {})->list("scene"), links->list("scene"));
}

TEST(NatsPassword, MayHaveEscapesAndIsTriedUntilItIsTakenAgain) {
  const std::vector<std::string> right{"--user", "u", "--pass", "p@ss,/:%zz"};
  NatsProcess nats(right);
  const std::string host = nats.url().substr(nats.url().rfind('/') + 1);
  EXPECT_THROW(connectToNats({"nats://u:wrong@" + host}), Error);
  const auto connection = connectToNats({"nats://u:p%40ss%2C%2f%3A%zz@" + host});
  const auto world = openWorld(openNatsLog(connection, "scene", {"model"}));
  nats.stop();
  nats.start({"--user", "u", "--pass", "another"});
  EXPECT_TRUE(eventually([&] { return healthOf(*connection).problem.ends_with("refuses the user or password"); }));
  EXPECT_NE(world->health().problem, "");
  nats.stop();
  nats.start(right);
  EXPECT_TRUE(comesToAdd(*world, "a"));
  EXPECT_TRUE(eventually([&] { return healthOf(*connection).problem.empty(); }));
}

TEST(NatsTls, IsDemandedByTheUrlAndChecksTheCertificate) {
  const auto withTls = [](const NatsProcess& nats) { return "tls://" + nats.url().substr(nats.url().rfind('/') + 1); };
  const NatsProcess plain;
  EXPECT_THROW(connectToNats({withTls(plain)}), Error);

  const Folder folder;
  const std::string certificate = folder.path() / "certificate.pem", key = folder.path() / "key.pem";
  const std::array<const char*, 17> arguments{"openssl",
                                              "req",
                                              "-x509",
                                              "-newkey",
                                              "ec",
                                              "-pkeyopt",
                                              "ec_paramgen_curve:P-256",
                                              "-nodes",
                                              "-subj",
                                              "/CN=test",
                                              "-addext",
                                              "subjectAltName=IP:127.0.0.1",
                                              "-out",
                                              certificate.c_str(),
                                              "-keyout",
                                              key.c_str()};
  pid_t openssl = 0;
  int status = -1;
  ASSERT_EQ(posix_spawnp(&openssl, "openssl", nullptr, nullptr, const_cast<char* const*>(arguments.data()), environ),
            0);
  waitpid(openssl, &status, 0);
  ASSERT_EQ(status, 0);
  const NatsProcess secure({"--tls", "--tlscert", certificate, "--tlskey", key});
  EXPECT_THROW(connectToNats({withTls(secure)}), Error);
  EXPECT_THROW(connectToNats({withTls(secure), key}), Error);
  EXPECT_EQ(edit(*openWorld(openNatsLog(connectToNats({withTls(secure), certificate}), "scene", {})), addBox("a")),
            "ok");
}

TEST(SqliteFile, IsTheWholeLogAtAnyTime) {
  const Folder data, backup;
  {
    const auto world = openWorld(data);
    ASSERT_EQ(edit(*world, addBox("a")), "ok");
    fs::copy(data.path() / "edits.sqlite", backup.path());
    ASSERT_EQ(edit(*world, addBox("b")), "ok");
  }
  fs::copy(backup.path() / "edits.sqlite", data.path(), fs::copy_options::overwrite_existing);
  EXPECT_EQ(addedNames(*openWorld(data)), "a");
}

TEST(SqliteFile, IsRefusedWithAChangedDigitOrCutToNothing) {
  const Folder data;
  const fs::path file = data.path() / "edits.sqlite";
  ASSERT_EQ(edit(*openWorld(data), addBox("a", {1234, 0, 0})), "ok");
  sqlite3* database = nullptr;
  sqlite3_open(file.c_str(), &database);
  sqlite3_exec(database, "PRAGMA journal_mode = TRUNCATE; UPDATE edits SET record = replace(record, '1234', '1284')",
               nullptr, nullptr, nullptr);
  sqlite3_close(database);
  EXPECT_EQ(errorOf([&] { openWorld(data); }), "storage");
  fs::resize_file(file, 0);
  EXPECT_EQ(errorOf([&] { openWorld(data); }), "storage");
  fs::remove(file);
  EXPECT_EQ(edit(*openWorld(data), addBox("a")), "ok");
}

TEST(Links, AreSharedWithOtherProcessesAndEndWhenRevokedOrExpired) {
  const Folder data;
  const auto one = openLinkStore(data.path(), "", {}), other = openLinkStore(data.path(), "", {});
  std::atomic<int> ended = 0;
  const Subscription listening = other->listen([&](const SceneLink&) { ++ended; });
  const SceneLink lasting{"1", "house", "client", "comment", "b"},
      brief{"2", "house", "", "view", "a", 0, time(nullptr) + 3};
  for (const SceneLink& link : {lasting, brief})
    ASSERT_EQ(failureOfCall([&](const auto& done) { other->add(link, done); }), "");
  EXPECT_TRUE(eventually([&] { return one->find("b") == lasting; }));
  EXPECT_EQ(failureOfCall([&](const auto& done) { one->revoke("shed", "1", done); }), "not_found");
  EXPECT_EQ(failureOfCall([&](const auto& done) { one->revoke("house", "1", done); }), "");
  EXPECT_FALSE(one->find("b"));
  EXPECT_TRUE(eventually([&] { return ended == 2; }));
  EXPECT_TRUE(other->list("house").empty());
}

}  // namespace
}  // namespace scancast::worlds
