// Links to one scene, and deleting scenes.

#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

class Links : public Served {
 protected:
  Links() {
    catalogue->add("other", twoWalls());
    start({.viewToken = "look", .editToken = "own"});
  }

  wire::Response ask(const std::string& token, const std::string& method, const std::string& path,
                     const std::string& body = "") const {
    return wire::request(port, method + " /api/scenes" + path, "Scancast-Token: " + token + "\r\n", body);
  }

  json make(const json& request, const std::string& scene = "other") const {
    const wire::Response response = ask("own", "POST", "/" + scene + "/links", request.dump());
    EXPECT_EQ(response.status, 201) << response.body;
    return json::parse(response.body);
  }
};

TEST_F(Links, OpenOneSceneInOneRole) {
  for (const std::string role : {"view", "comment", "edit"}) {
    Client client(port, {{"token", make({{"role", role}})["token"]}});
    EXPECT_EQ(client.welcome["scene"]["name"], "other");
    client.send(
        {{"type", "edit"}, {"id", role}, {"op", "note"}, {"object", role}, {"text", "?"}, {"position", {0, 0, 0}}});
    EXPECT_EQ(client.take(role == "view" ? "error" : "edited")["id"], role);
    client.send(with({{"type", "edit"}, {"id", "box"}}, redBox("b", {0, 0, 1})));
    EXPECT_EQ(client.take(role == "edit" ? "edited" : "error")["id"], "box");
  }
}

TEST_F(Links, TellNothingOfOtherScenesAndManageNothing) {
  const json link = make({{"role", "edit"}});
  const std::string token = link["token"];
  const json scenes = json::parse(ask(token, "GET", "").body);
  ASSERT_EQ(scenes.size(), 1);
  EXPECT_EQ(scenes[0]["name"], "other");
  EXPECT_THROW(Client(port, {{"token", token}, {"scene", "walls"}}), std::runtime_error);
  for (const std::string route :
       {"", "/objects", "/image.jpg", "/stream.mjpg?follow=a", "/notes", "/links", "/progress"}) {
    for (const char* method : {"GET", "POST", "PUT", "DELETE"}) {
      const wire::Response real = ask(token, method, "/walls" + route), absent = ask(token, method, "/wools" + route);
      EXPECT_GE(real.status, 400) << method << route;
      EXPECT_EQ(real.status, absent.status) << method << route;
      EXPECT_EQ(real.body.size(), absent.body.size()) << method << route;
    }
  }
  for (const std::string& each : {token, std::string("look")}) {
    EXPECT_EQ(ask(each, "GET", "/other/links").status, 403);
    EXPECT_EQ(ask(each, "POST", "/other/links", R"({"role":"view"})").status, 403);
    EXPECT_EQ(ask(each, "DELETE", "/other/links/" + link["link"].get<std::string>()).status, 403);
    EXPECT_EQ(ask(each, "PUT", "/other?file=a.obj", "v 0 0 0").status, 403);
    EXPECT_EQ(ask(each, "DELETE", "/other").status, 403);
  }
}

TEST_F(Links, AreListedWithoutTokensAndRevokedWithTheirSessions) {
  json link = make({{"role", "view"}, {"name", "<b>Zoë</b>"}, {"expires", 3600}});
  const std::string token = link["token"], id = link["link"];
  link.erase("token");
  EXPECT_EQ(json::parse(ask("own", "GET", "/other/links").body), json::array({link}));
  EXPECT_EQ(link["name"], "<b>Zoë</b>");
  EXPECT_GT(link["expires_at"], link["created_at"]);

  Client guest(port, {{"token", token}}), bystander(port, {{"token", make({{"role", "view"}})["token"]}});
  bystander.frame(plain(64, 64));
  wire::Connection player(port);
  player.write(wire::requestText(
      "GET /api/scenes/other/stream.mjpg?size=64x64&follow=" + bystander.welcome["user"].get<std::string>(),
      "Scancast-Token: " + token + "\r\n"));
  ASSERT_EQ(wire::readHead(player).status, 200);
  EXPECT_EQ(ask("own", "DELETE", "/walls/links/" + id).status, 404);
  EXPECT_EQ(ask("own", "DELETE", "/other/links/" + id).status, 200);
  EXPECT_EQ(guest.awaitClose(), 1008);
  awaitMetric("scancast_users", 1);
  EXPECT_EQ(ask(token, "GET", "/other").status, 401);
  bystander.frame(plain());
}

TEST_F(Links, EndTheirSessionsWhenTheyExpire) {
  const std::string token = make({{"role", "view"}, {"expires", 2}})["token"];
  wire::WebSocket socket(port);
  socket.send(json{{"type", "hello"}, {"protocol", 1}, {"token", token}}.dump());
  while (socket.receive().opcode != wire::kClose) continue;
  EXPECT_EQ(ask(token, "GET", "/other").status, 401);
}

TEST_F(Links, ThatMakeNoSenseAreRefused) {
  for (const char* body :
       {"", "[]", "{}", R"({"role":"owner"})", R"({"role":""})", R"({"role":"view","name":5})",
        R"({"role":"view","expires":0})", R"({"role":"view","expires":1e300})", R"({"role":"view","expire":60})"}) {
    EXPECT_EQ(ask("own", "POST", "/other/links", body).status, 400) << body;
  }
  EXPECT_EQ(ask("own", "POST", "/other/links", std::string(5000, ' ')).status, 413);
  EXPECT_EQ(ask("own", "POST", "/none/links", R"({"role":"view"})").status, 404);
  EXPECT_EQ(ask("own", "GET", "/other/links").body, "[]");
}

TEST_F(Links, GoWithTheirSceneWhenThatIsDeleted) {
  const auto upload = [&] {
    return ask("own", "PUT", "/new?file=a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").status;
  };
  ASSERT_EQ(upload(), 200);
  const std::string token = make({{"role", "view"}}, "new")["token"];
  ASSERT_EQ(upload(), 200);
  Client guest(port, {{"token", token}});
  EXPECT_EQ(ask("own", "DELETE", "/new").status, 200);
  guest.awaitClose();
  EXPECT_EQ(ask("own", "GET", "/new").status, 404);
  ASSERT_EQ(upload(), 200);
  EXPECT_EQ(ask(token, "GET", "/new").status, 401);
  EXPECT_EQ(ask("own", "DELETE", "/walls").status / 100, 4);
  EXPECT_EQ(ask("own", "GET", "/walls").status, 200);
}

}  // namespace
}  // namespace scancast
