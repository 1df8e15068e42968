#include "server/access/access.hpp"

#include "server/load/load.hpp"
#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using Guarded = Served;

TEST_F(Guarded, TokensOpenViewingAndEditing) {
  start({.viewToken = "look", .editToken = "change"});
  for (const char* token : {"", "loo", "look "}) EXPECT_THROW(Client(port, {{"token", token}}), std::runtime_error);
  Client viewer(port, {{"token", "look"}}), editor(port, {{"token", "change"}});
  EXPECT_EQ(viewer.welcome["can_edit"], false);
  viewer.send(with({{"type", "edit"}, {"id", "e"}}, redBox("b", {0, 0, 1})));
  EXPECT_EQ(viewer.take("error")["code"], "forbidden");
  EXPECT_EQ(editor.edit(redBox("b", {0, 0, 1}))["revision"], 1);

  const auto status = [&](const std::string& line, const std::string& authorization) {
    return wire::request(port, line, "Authorization: " + authorization + "\r\n").status;
  };
  EXPECT_EQ(status("GET /api/scenes", "Bearer wrong"), 401);
  EXPECT_EQ(status("GET /api/scenes/walls/image.jpg", ""), 401);
  EXPECT_EQ(status("GET /api/scenes", "bearer look"), 200);
  EXPECT_EQ(status("GET /api/scenes", "Basic YW55Omxvb2s="), 200);
  EXPECT_EQ(status("PUT /api/scenes/new?file=a.obj", "Bearer look"), 403);
  EXPECT_EQ(status("GET /api/scenes", "Basic YTpi\r\nScancast-Token: look"), 200);
  EXPECT_EQ(status("GET /", ""), 200);
}

TEST_F(Guarded, TokensAreGeneratedWhereTheServerWouldBeOpen) {
  const auto access = [&](const ServeOptions& options, bool loopback) {
    return Access(options, loopback, catalogue->links(), {});
  };
  const auto ofAStranger = [&](const ServeOptions& options, bool loopback, bool local = true) {
    return access(withTokens(options, loopback), loopback).grantOf("", local).rights;
  };
  EXPECT_EQ(ofAStranger({}, true), Rights::Edit);
  EXPECT_EQ(ofAStranger({}, true, false), Rights::View);
  EXPECT_EQ(ofAStranger({.allowedOrigins = {"http://localhost:3000"}}, true), Rights::Edit);
  EXPECT_EQ(ofAStranger({.allowedOrigins = {"https://example.org"}}, true), Rights::View);
  EXPECT_EQ(ofAStranger({.allowedOrigins = {"*"}}, true), Rights::View);
  EXPECT_EQ(ofAStranger({.publicUrl = "https://example.org/3d"}, true), Rights::None);
  EXPECT_EQ(ofAStranger({.trustProxy = true}, true), Rights::None);
  EXPECT_EQ(ofAStranger({.publicView = true}, false), Rights::View);
  EXPECT_EQ(ofAStranger({.editToken = "change"}, false), Rights::None);
  const ServeOptions made = withTokens({}, false);
  EXPECT_EQ(made.viewToken.size(), 32);
  EXPECT_EQ(access(made, false).grantOf(made.viewToken, true).rights, Rights::View);
  EXPECT_TRUE(access(made, false).grantOf(made.editToken, false).manages);
}

TEST_F(Guarded, GeneratedTokensAreKeptForTheirOwnerAlone) {
  namespace fs = std::filesystem;
  const ServeOptions first = withTokens({.data = folder}, false), second = withTokens({.data = folder}, false);
  EXPECT_EQ(first.editToken, second.editToken);
  EXPECT_EQ(first.viewToken, second.viewToken);
  EXPECT_EQ(fs::status(folder / "edit-token").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  fs::remove(folder / "edit-token");
  EXPECT_NE(withTokens({.data = folder}, false).editToken, first.editToken);
  fs::resize_file(folder / "edit-token", 1);
  EXPECT_THROW(withTokens({.data = folder}, false), Error);
  EXPECT_EQ(withTokens({.data = folder / "missing"}, false).editToken.size(), 32);
}

TEST_F(Guarded, BehindAProxyTheLimitCountsForwardedAddresses) {
  start({.connectionsPerAddress = 1, .publicView = true, .trustProxy = true});
  const auto status = [&](const std::string& addresses) {
    return wire::request(port, "GET /healthz", "X-Forwarded-For: " + addresses + "\r\n").status;
  };
  wire::Connection held(port);
  held.write(wire::requestText("GET /ws", wire::kUpgrade + std::string("X-Forwarded-For: 192.0.2.1\r\n")));
  ASSERT_EQ(wire::readHead(held).status, 101);
  for (const char* same : {"192.0.2.1", "127.0.0.1, 192.0.2.1", "192.0.2.1:50", "[::ffff:192.0.2.1]:50"})
    EXPECT_EQ(status(same), 429) << same;
  EXPECT_EQ(status("192.0.2.1, 192.0.2.2"), 200);
  EXPECT_EQ(status("unknown"), 200);
}

TEST_F(Guarded, ForeignPagesAndHostNamesAreRefused) {
  start({.allowedOrigins = {"HTTPS://Friend.example:443/"}});
  const auto ask = [&](const std::string& headers) { return wire::request(port, "GET /ws", wire::kUpgrade + headers); };
  EXPECT_EQ(ask("Origin: http://localhost\r\n").status, 101);
  EXPECT_EQ(ask("Origin: https://friend.example\r\n").status, 101);
  EXPECT_EQ(ask("Host: friend.example\r\n").status, 101);
  EXPECT_EQ(ask("Origin: http://localhost:81\r\n").status, 403);
  EXPECT_EQ(ask("Origin: null\r\n").status, 403);
  EXPECT_EQ(ask("Host: 127.0.0.1.foe.example\r\nOrigin: http://127.0.0.1.foe.example\r\n").status, 403);
  const wire::Response page = wire::request(port, "GET /", "Origin: https://friend.example\r\n");
  EXPECT_TRUE(page.has("frame-ancestors 'self' https://friend.example\r\n") && page.has("Access-Control-Allow-Origin"));
  EXPECT_THROW(start({.allowedOrigins = {"https://a.example; script-src *"}}), Error);
}

TEST_F(Guarded, TlsCarriesSessions) {
  const std::string certificate = folder / "certificate.pem", key = folder / "key.pem";
  const std::string command =
      "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  ASSERT_EQ(shell(fmt::format("{} -out '{}' -keyout '{}' 2>/dev/null", command, certificate, key)), 0);
  EXPECT_THROW(start({.tlsCertificate = certificate, .tlsKey = certificate}), Error);
  setenv("SSL_CERT_FILE", certificate.c_str(), 1);
  for (const int socketThreads : {0, 2}) {
    start({.socketThreads = socketThreads, .tlsCertificate = certificate, .tlsKey = key});
    EXPECT_TRUE(server->url().starts_with("https://"));
    EXPECT_GT(runLoad({.url = server->url(), .users = 2, .seconds = 1.5, .view = {{"size", "64x48"}}}).frames, 0);
    EXPECT_THROW(wire::request(port, "GET /"), std::exception);
  }
}

}  // namespace
}  // namespace scancast
