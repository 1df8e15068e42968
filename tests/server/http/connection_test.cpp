// The limits on connections, with real sockets and a clock that only the test moves.

#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <thread>

#include "server/net/acceptor.hpp"
#include "server/net/address_limit.hpp"
#include "tests/server/support/wire.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;

class Echo final : public SocketListener {
  void onOpen(std::shared_ptr<Socket> socket) override { socket_ = std::move(socket); }
  void onText(std::string_view text) override { socket_->sendText(Bytes(std::string(text))); }
  void onBinary(std::span<const uint8_t> /*bytes*/) override {}
  void onClosed(const std::string& /*reason*/) override { socket_.reset(); }

  std::shared_ptr<Socket> socket_;
};

class Connections : public testing::Test {
 protected:
  ~Connections() override {
    loop.stop();
    thread.join();
  }

  static void answer(const std::shared_ptr<Exchange>& exchange) {
    const Request& request = exchange->request();
    if (request.wantsWebSocket) return exchange->upgrade(std::make_shared<Echo>());
    if (request.method == "PUT") return exchange->readBody([](std::span<const uint8_t>) {});
    exchange->respond({}, Bytes(findField(request.query, "large") ? std::string(32 << 20, 'x') : request.address));
  }

  /// Lets the loop do all that is ready, and counts the connections that are left.
  size_t settle() {
    size_t count = 0;
    for (int round = 0; round < 8; ++round) {
      std::promise<size_t> counted;
      loop.post([&] {
        loop.runDueTasks();
        counted.set_value(acceptor.connectionCount());
      });
      count = counted.get_future().get();
    }
    return count;
  }

  size_t connectionsAfter(std::chrono::seconds time) {
    settle();
    seconds += time.count();
    return settle();
  }

  std::atomic<int64_t> seconds = 0;
  Loop loop{[this] { return Clock::time_point(std::chrono::seconds(seconds)); }};
  Acceptor acceptor{loop, {.host = "127.0.0.1", .connectionsPerAddress = 2}};
  const int port = acceptor.port();
  std::thread thread{[this] {
    acceptor.start(answer);
    loop.run();
  }};
};

TEST_F(Connections, AHeadMayTakeTenSeconds) {
  wire::Connection slow(port);
  slow.write("GET / HTTP/1.1\r\n");
  while (settle() == 0) continue;
  EXPECT_EQ(connectionsAfter(9s), 1);
  slow.write("Host: localhost\r\n");
  EXPECT_EQ(connectionsAfter(2s), 0);
  EXPECT_EQ(slow.read(1), "");
}

TEST_F(Connections, EachRequestGivesTenSecondsForTheNext) {
  wire::Connection kept(port);
  for (int round = 0; round < 3; ++round) {
    kept.write(wire::requestText("GET /"));
    EXPECT_EQ(wire::readResponse(kept).body, "127.0.0.1");
    EXPECT_EQ(connectionsAfter(9s), 1);
  }
  EXPECT_EQ(connectionsAfter(2s), 0);
}

TEST_F(Connections, ABodyMayPauseForThirtySeconds) {
  wire::Connection upload(port);
  upload.write("PUT / HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: 9\r\n\r\n");
  EXPECT_EQ(wire::readHead(upload).status, 100);
  EXPECT_EQ(connectionsAfter(29s), 1);
  EXPECT_EQ(connectionsAfter(2s), 0);
}

TEST_F(Connections, APeerThatReadsNothingHasAMinute) {
  wire::Connection stalled(port);
  stalled.write(wire::requestText("GET /?large"));
  ASSERT_TRUE(stalled.readable(60'000));
  EXPECT_EQ(connectionsAfter(59s), 1);
  // The kernel may have taken a little more meanwhile, which starts the minute anew.
  EXPECT_EQ(connectionsAfter(61s), 0);
}

TEST_F(Connections, ASilentWebSocketIsPingedAndThenClosed) {
  wire::WebSocket socket(port);
  EXPECT_EQ(connectionsAfter(30s), 1);
  EXPECT_EQ(socket.receive().opcode, wire::kPing);
  socket.send("still here");
  EXPECT_EQ(socket.receive().bytes, "still here");
  EXPECT_EQ(connectionsAfter(59s), 1);
  EXPECT_EQ(socket.receive().opcode, wire::kPing);
  EXPECT_EQ(connectionsAfter(1s), 0);
}

TEST(AddressLimit, CountsAddressesAndIpv6NetworksButNotLoopback) {
  AddressLimit limit(2);
  std::vector<std::shared_ptr<void>> held;
  for (const char* address : {"192.0.2.1", "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::ffff:2",
                              "2001:db8:0:1::1", "127.0.0.1", "127.0.0.1", "127.0.0.1", "::1", "::1", "::1"}) {
    EXPECT_TRUE(held.emplace_back(limit.admit(address))) << address;
  }
  EXPECT_FALSE(limit.admit("192.0.2.1"));
  EXPECT_FALSE(limit.admit("2001:db8::3"));
  held.front().reset();
  EXPECT_TRUE(limit.admit("192.0.2.1"));
}

}  // namespace
}  // namespace scancast
