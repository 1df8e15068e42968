#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using Http = Served;
using wire::request;

constexpr const char* kTriangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

TEST_F(Http, ServesTheViewerAndScenesOnOneConnection) {
  wire::Connection connection(port);
  const auto get = [&](const std::string& path, const std::string& headers = "") {
    connection.write(wire::requestText("GET " + path, headers));
    return wire::readResponse(connection);
  };
  const wire::Response page = get("/");
  EXPECT_TRUE(page.has("text/html") && page.has("Content-Security-Policy: default-src 'self'"));
  const size_t tag = page.head.find("ETag: ") + 6;
  EXPECT_EQ(get("/", "If-None-Match: " + page.head.substr(tag, page.head.find('\n', tag) + 1 - tag)).status, 304);
  EXPECT_EQ(get("/healthz").status, 200);
  EXPECT_EQ(json::parse(get("/api/scenes").body)[0]["faces"], 2);
  EXPECT_EQ(json::parse(get("/api/scenes/w%61lls").body)["objects"], 2);
  const json page2 = json::parse(get("/api/scenes/walls/objects?offset=1&limit=1&q=OBJECT+").body);
  ASSERT_EQ(page2.size(), 1);
  EXPECT_EQ(page2[0]["name"], "object 1");
}

TEST_F(Http, ErrorsAreJsonWithAStatus) {
  const std::pair<std::string, int> cases[] = {{"GET /nothing", 404},
                                               {"GET /../../etc/passwd", 404},
                                               {"GET /api/scenes/%ff", 404},
                                               {"GET /api/scenes/walls/objects/none", 404},
                                               {"GET /api/scenes/walls/objects?limit=-1", 400},
                                               {"GET /api/scenes/walls/image.jpg?width=0", 400},
                                               {"GET /api/scenes/walls/image.svg?drawing=doodle", 400},
                                               {"GET /ws", 400},
                                               {"GET /%zz", 400},
                                               {"GET / with spaces", 400},
                                               {"GET /" + std::string(40000, 'a'), 431},
                                               {"DELETE /api/scenes/walls/objects", 405},
                                               {"PUT /api/scenes/new", 400}};
  for (const auto& [line, status] : cases) {
    const wire::Response response = request(port, line);
    EXPECT_EQ(response.status, status) << line.substr(0, 60);
    EXPECT_TRUE(json::parse(response.body).contains("message"));
  }
}

TEST_F(Http, TakesTheTargetsThatProxiesAndBrowsersSend) {
  catalogue->add("house [v2]", twoWalls());
  for (const char* target :
       {"/api/scenes/house%20[v2]", "/?a[]=1&b={|}", "http://localhost/api/scenes", "http://localhost?a"}) {
    EXPECT_EQ(request(port, std::string("GET ") + target).status, 200) << target;
  }
  EXPECT_EQ(request(port, "GET http://foe.example/api/scenes").status, 403);
}

TEST_F(Http, OnlyTheOperatorsEnginesAreOffered) {
  start({.engines = {"bsp"}});
  for (const auto& [engine, status] : {std::pair{"auto", 200}, {"bsp", 200}, {"zbuffer", 400}}) {
    EXPECT_EQ(request(port, std::string("GET /api/scenes/walls/image.jpg?size=32x32&engine=") + engine).status, status);
  }
}

TEST_F(Http, ImageUrlsAreSentInChunks) {
  const wire::Response jpeg =
      request(port, "GET /api/scenes/walls/image.jpg?width=301&height=200&style=unlit&target=0,0,9");
  EXPECT_TRUE(jpeg.has("Transfer-Encoding: chunked"));
  EXPECT_EQ(Canvas::decode(jpeg.body).hue(300, 199), 'b');
  const std::string png = request(port, "GET /api/scenes/walls/image.png?size=30x20").body;
  EXPECT_TRUE(png.starts_with("\x89PNG") && png.ends_with("IEND\xae\x42\x60\x82"));
  const wire::Response svg = request(port, "GET /api/scenes/walls/image.svg?eye=30,5,40&drawing=faces");
  EXPECT_TRUE(svg.has("image/svg+xml") && svg.body.find("</svg>") != std::string::npos);
}

TEST_F(Http, APicturesFieldsMayComeAsJsonAndHideObjects) {
  const json front = json::parse(request(port, "GET /api/scenes/walls/objects").body)[0]["object"];
  const auto picture = [&](const std::string& name, const json& hide) {
    const json fields{{"eye", {0, 0, -5}}, {"target", {0, 0, 0}}, {"hide", hide}, {"drawing", "faces"}};
    return request(port, "POST /api/scenes/walls/" + name, "", with(plain(64, 64), fields).dump()).body;
  };
  EXPECT_EQ(Canvas::decode(picture("image.jpg", json::array())).hue(32, 32), 'g');
  EXPECT_EQ(Canvas::decode(picture("image.jpg", json::array({front}))).hue(32, 32), 'b');
  EXPECT_NE(picture("image.svg", json::array()), picture("image.svg", json::array({front})));
}

TEST_F(Http, APosterLetsUsersWalkAndEndsWithItsConnection) {
  start({.threads = 1});
  {
    wire::Connection download(port);
    download.write(wire::requestText("GET /api/scenes/walls/image.jpg?size=8000x65500&style=unlit&samples=2"));
    EXPECT_EQ(wire::readHead(download).status, 200);
    Client client(port);
    for (int step = 0; step < 3; ++step) client.frame(plain());
    EXPECT_GE(metric("scancast_jobs"), 1);
  }
  awaitMetric("scancast_jobs", 0);
}

TEST_F(Http, AnUploadAddsASceneAndAFailedOneLeavesIt) {
  const std::string padded = kTriangle + std::string(700'000, '\n');
  EXPECT_EQ(json::parse(request(port, "PUT /api/scenes/new?file=a.obj", "", padded).body)["faces"], 1);
  Client visitor(port, {{"scene", "new"}}), bystander(port);
  EXPECT_EQ(request(port, "PUT /api/scenes/new?file=a.glb", "", "not a model").status, 422);
  visitor.frame(plain());
  EXPECT_EQ(request(port, "PUT /api/scenes/new?file=a.obj", "", std::string(kTriangle) + "v 1 1 1\nf 2 3 4\n").status,
            200);
  EXPECT_EQ(visitor.awaitClose(), 1012);
  EXPECT_EQ(Client(port, {{"scene", "new"}}).welcome["scene"]["faces"], 2);
  bystander.frame(plain());
}

TEST_F(Http, UploadsHaveALimitAndLeaveNothingWhenCutOff) {
  start({.largestUpload = 1000});
  const auto partCount = [&] {
    return std::ranges::count_if(std::filesystem::recursive_directory_iterator(folder),
                                 [](const auto& entry) { return entry.path().extension() == ".part"; });
  };
  EXPECT_EQ(request(port, "PUT /api/scenes/new?file=a.obj", "", std::string(1001, '\n')).status, 413);
  {
    wire::Connection chunked(port), cut(port);
    const std::string head = "PUT /api/scenes/new?file=a.obj HTTP/1.1\r\nHost: localhost\r\n";
    chunked.write(head + "Transfer-Encoding: chunked\r\n\r\n400\r\n" + std::string(1024, '\n') + "\r\n0\r\n\r\n");
    EXPECT_EQ(wire::readResponse(chunked).status, 413);
    cut.write(head + "Expect: 100-continue\r\nContent-Length: 500\r\n\r\n");
    EXPECT_EQ(wire::readHead(cut).status, 100);
    cut.write(kTriangle);
    EXPECT_GE(partCount(), 1);
  }
  awaitMetric("scancast_connections", 1);
  server.reset();
  EXPECT_EQ(partCount(), 0);
}

TEST_F(Http, SocketThreadsKeepTheOrderOfMessagesAndCountConnections) {
  start({.socketThreads = 2});
  {
    Client first(port), second(port), third(port);
    for (Client* client : {&first, &second, &third}) client->frame(plain(1280, 720));
    for (int each = 0; each < 500; ++each) first.send({{"type", "nonsense"}, {"id", std::to_string(each)}});
    for (int each = 0; each < 500; ++each) ASSERT_EQ(first.take("error")["id"], std::to_string(each));
    awaitMetric("scancast_connections", 4);
  }
  awaitMetric("scancast_connections", 1);
  EXPECT_EQ(metric("scancast_users"), 0);
  Client last(port);
  server.reset();
  EXPECT_EQ(last.awaitClose(), 1012);
}

TEST_F(Http, ATakenPortIsNamed) {
  try {
    const Server second({.port = port}, *catalogue);
    ADD_FAILURE();
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find(std::to_string(port) + ": Address already in use"), std::string::npos);
  }
}

}  // namespace
}  // namespace scancast
