// A server in the test's own process, and the scene that it shows.
#pragma once

#include <gtest/gtest.h>
#include <spdlog/spdlog.h>

#include <thread>

#include "server/serve.hpp"
#include "server/world/catalogue/catalogue.hpp"
#include "tests/server/support/client.hpp"
#include "tests/support/models.hpp"

namespace scancast {

/// A green wall in the plane z = 0, 20 wide, and a blue one behind the start view at z = 10.
inline Model twoWalls() {
  ModelData model;
  Material green, blue;
  green.baseColor = {0, 0.8, 0, 1};
  blue.baseColor = {0, 0, 0.8, 1};
  models::addObject(model, models::square(10, 0), green);
  models::addObject(model, models::square(10, 10), blue);
  model.start = Pose{.eye = {0, 0, 5}};
  return prepareModel(std::move(model));
}

/// Fields with which the first frame of a view is final.
inline json plain(int width = 640, int height = 360) {
  return {{"width", width}, {"height", height}, {"quality", 80}, {"samples", 1}, {"style", "unlit"}};
}

inline json redBox(const std::string& object, const json& position) {
  return {{"op", "add"},          {"object", object}, {"shape", "box"},
          {"position", position}, {"size", 0.5},      {"color", "ff0000"}};
}

/// Runs a command of the test's own making, and returns its status.
inline int shell(const std::string& command) {
  return std::system(command.c_str());  // NOLINT(bugprone-command-processor)
}

/// A server in this process, with the scene "walls".
class Served : public testing::Test {
 protected:
  Served() {
    spdlog::set_level(spdlog::level::err);
    catalogue->add("walls", twoWalls());
    start({});
  }
  ~Served() override {
    server.reset();
    catalogue.reset();
    std::filesystem::remove_all(folder);
  }

  void start(ServeOptions options) {
    options.port = 0;
    if (options.threads == 0) options.threads = 2;
    server.reset();
    port = server.emplace(options, *catalogue).port();
  }

  double metric(const std::string& name) const {
    const std::string text = wire::request(port, "GET /metrics").body;
    return std::stod(text.substr(text.find("\n" + name + " ") + name.size() + 2));
  }

  void awaitMetric(const std::string& name, double value) const {
    for (int tries = 0; tries < 6000 && metric(name) != value; ++tries) usleep(10'000);
    EXPECT_EQ(metric(name), value) << name;
  }

  static std::filesystem::path makeFolder() {
    std::string name = std::filesystem::temp_directory_path() / "scancast-test-XXXXXX";
    return mkdtemp(name.data());
  }

  std::filesystem::path folder = makeFolder();
  std::unique_ptr<Catalogue> catalogue =
      std::make_unique<Catalogue>(CatalogueOptions{.data = folder, .importer = {.program = SCANCAST_PROGRAM}});
  std::optional<Server> server;
  int port = 0;
};

}  // namespace scancast
