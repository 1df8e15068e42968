#include "server/world/notes/annotation.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <openssl/sha.h>

#include <array>
#include <nlohmann/json.hpp>

namespace scancast {

using nlohmann::json;

size_t Annotation::bytes() const {
  constexpr size_t kOtherFields = 200;
  size_t sum = kOtherFields + about.size() + view.size();
  for (const Reply& reply : replies) sum += kOtherFields + reply.id.size() + reply.text.size() + reply.author.size();
  return sum;
}

json annotationJson(const Annotation& annotation) {
  json replies = json::array();
  for (const Reply& reply : annotation.replies) {
    replies.push_back({reply.id, reply.text, reply.author, reply.person, reply.time, reply.reworded});
  }
  return {annotation.person, annotation.time,     annotation.reworded, annotation.about,
          annotation.view,   annotation.resolved, std::move(replies)};
}

Annotation parseAnnotation(const json& stored) {
  Annotation annotation{stored.at(0), stored.at(1), stored.at(2), stored.at(3), stored.at(4), stored.at(5)};
  for (const json& reply : stored.at(6)) {
    annotation.replies.push_back({reply.at(0), reply.at(1), reply.at(2), reply.at(3), reply.at(4), reply.at(5)});
  }
  return annotation;
}

std::string personOf(const std::string& key) {
  const std::string text = "scancast person " + key;
  std::array<uint8_t, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const uint8_t*>(text.data()), text.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest.begin(), digest.begin() + 12, ""));
}

std::string timeText(int64_t time) {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(static_cast<std::time_t>(time)));
}

}  // namespace scancast
