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
  EXPECT_EQ(status("GET /", ""), 200);
}

TEST(Tokens, AreGeneratedWhereTheServerWouldBeOpen) {
  EXPECT_EQ(Access(withTokens({}, true), true).rightsOf(""), Rights::Edit);
  EXPECT_EQ(Access(withTokens({.viewToken = "look"}, true), true).rightsOf("look"), Rights::View);
  EXPECT_EQ(Access(withTokens({.publicView = true}, false), false).rightsOf(""), Rights::View);
  EXPECT_EQ(Access(withTokens({.editToken = "change"}, false), false).rightsOf(""), Rights::None);
  const ServeOptions made = withTokens({}, false);
  EXPECT_EQ(made.viewToken.size(), 32);
  EXPECT_NE(made.viewToken, made.editToken);
  EXPECT_EQ(Access(made, false).rightsOf(made.editToken), Rights::Edit);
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
  ASSERT_EQ(std::system(fmt::format("{} -out '{}' -keyout '{}' 2>/dev/null", command, certificate, key).c_str()), 0);
  EXPECT_THROW(start({.tlsCertificate = certificate, .tlsKey = certificate}), Error);
  setenv("SSL_CERT_FILE", certificate.c_str(), 1);
  start({.tlsCertificate = certificate, .tlsKey = key});
  EXPECT_TRUE(server->url().starts_with("https://"));
  EXPECT_GT(runLoad({.url = server->url(), .users = 2, .seconds = 1.5, .view = {{"size", "64x48"}}}).frames, 0);
  EXPECT_THROW(wire::request(port, "GET /"), std::exception);
}

}  // namespace
}  // namespace scancast
