#include <gtest/gtest.h>

#include "protocol/client_messages.hpp"
#include "protocol/strip.hpp"

namespace scancast {
namespace {

TEST(Strip, HasTheDocumentedLayout) {
  const StripHeader header{true, true, 0x01020304, 0x85060708, 0x0500, 0x02d0, {0x40, 0x80, 0x140, 0x90}};
  const std::array<uint8_t, 24> bytes{24, 3, 0,    0, 4,    3, 2,    1, 8, 7, 6,    0x85,
                                      0,  5, 0xd0, 2, 0x40, 0, 0x80, 0, 0, 1, 0x10, 0};
  EXPECT_EQ(writeStripHeader(header), bytes);
  EXPECT_EQ(readStripHeader(bytes), header);
  EXPECT_THROW(readStripHeader(std::span(bytes).first(23)), Error);
}

TEST(ClientMessages, AnAckMayBeSpelledInAnyWay) {
  for (const char* text : {R"({"type":"ack","strips":12})", R"({"type": "ack", "strips": 12})",
                           R"({"strips":12.0,"type":"ack","more":[]})", R"({"type":"ack","strips":12,"more":{}})"}) {
    EXPECT_EQ(std::get<AckMessage>(parseClientMessage(text).body).strips, 12) << text;
  }
}

TEST(ClientMessages, BadOnesBecomeErrors) {
  const std::vector<std::string> bad{"",
                                     "{",
                                     "[]",
                                     R"({"type":7})",
                                     R"({"type":"dance"})",
                                     R"({"type":"ack","strips":-1})",
                                     R"({"type":"ack","strips":012})",
                                     R"({"type":"ack","strips":})",
                                     R"({"type":"hello","protocol":2})",
                                     R"({"type":"view"})",
                                     R"({"type":"pick","id":{},"x":1,"y":1})",
                                     R"({"type":"pick","x":1e999,"y":1})",
                                     R"({"type":"probe","rays":[3]})",
                                     R"({"type":"profile","name":")" + std::string(129, 'n') + "\"}",
                                     R"({"type":"follow","x":)" + std::string(20, '[') + std::string(20, ']') + "}",
                                     R"({"type":"follow"})" + std::string(kLongestMessage, ' '),
                                     std::string(60000, '[')};
  for (const std::string& text : bad) {
    EXPECT_TRUE(std::holds_alternative<Error>(parseClientMessage(text).body)) << text.substr(0, 60);
  }
}

TEST(ClientMessages, ABadOneKeepsItsIdAndSeq) {
  EXPECT_EQ(parseClientMessage(R"({"type":"pick","id":"a\"b"})").id, R"("a\"b")");
  EXPECT_EQ(parseClientMessage(R"({"type":"view","seq":9,"fov":0})").seq, 9);
}

TEST(ClientMessages, NamesLoseControlCharacters) {
  const ClientMessage message = parseClientMessage(R"({"type":"profile","name":"<b>\n\u001bé"})");
  EXPECT_EQ(std::get<ProfileMessage>(message.body).name, "<b>é");
}

}  // namespace
}  // namespace scancast
