#include "server/http/answers.hpp"

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"

namespace scancast {

ResponseHead Call::head(const std::string& contentType) const {
  ResponseHead result{200, headers};
  result.headers.emplace_back("Content-Type", contentType);
  result.headers.emplace_back("Cache-Control", "no-store");
  return result;
}

void Call::answer(const nlohmann::json& value) const {
  answerJsonText(Bytes(jsonText(value)));
}

void Call::answerJsonText(Bytes text, int status) const {
  ResponseHead result = head("application/json");
  result.status = status;
  if (status == 401) {
    // Players send a password only when asked for one. Elsewhere, asking would make browsers show a dialog.
    const bool player = !request().path.empty() && request().path.back() == "stream.mjpg";
    result.headers.emplace_back("WWW-Authenticate", player ? "Basic realm=\"scancast\"" : "Bearer");
  }
  if (status == 503) result.headers.emplace_back("Retry-After", "5");
  exchange->respond(result, std::move(text));
}

void Call::fail(const Error& error, int otherwise) const {
  static const std::map<std::string, int> statuses{
      {"unauthorized", 401},   {"forbidden", 403},    {"not_found", 404},  {"unknown_scene", 404},
      {"unknown_object", 404}, {"unknown_user", 404}, {"bad_method", 405}, {"too_large", 413},
      {"internal", 500},       {"storage", 507},      {"busy", 503},       {"server_full", 503}};
  const auto found = statuses.find(error.code());
  answerJsonText(Bytes(jsonText({{"code", error.code()}, {"message", error.what()}})),
                 found == statuses.end() ? otherwise : found->second);
}

}  // namespace scancast
