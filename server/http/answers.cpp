#include "server/http/answers.hpp"

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/services.hpp"

namespace scancast {
namespace {

nlohmann::json parseBody(const std::string& text) {
  constexpr int kDeepest = 16;
  nlohmann::json value = nlohmann::json::parse(
      text,
      [](int depth, auto /*event*/, auto& /*parsed*/) {
        if (depth > kDeepest) throw Error("bad_request", "the body's JSON is nested too deeply");
        return true;
      },
      false);
  if (!value.is_object()) throw Error("bad_request", "the body must be a JSON object");
  return value;
}

struct JsonBody {
  Call call;
  size_t mostBytes = 0;
  std::function<void(const nlohmann::json&)> take;
  std::string text;
};

void readRest(const std::shared_ptr<JsonBody>& body) {
  body->call.exchange->readBody([body](std::span<const uint8_t> piece) {
    try {
      if (piece.empty()) return body->take(parseBody(body->text));
      body->text.append(piece.begin(), piece.end());
      if (body->text.size() > body->mostBytes)
        throw Error("too_large", "the body may have at most " + std::to_string(body->mostBytes) + " bytes");
      readRest(body);
    } catch (...) {
      body->call.fail(asError(std::current_exception()));
    }
  });
}

}  // namespace

void Call::readJson(size_t mostBytes, std::function<void(const nlohmann::json&)> take) const {
  readRest(std::make_shared<JsonBody>(JsonBody{*this, mostBytes, std::move(take)}));
}

ResponseHead Call::head(const std::string& contentType) const {
  ResponseHead result{200, headers};
  result.headers.emplace_back("Content-Type", contentType);
  result.headers.emplace_back("Cache-Control", "no-store");
  return result;
}

void Call::answer(const nlohmann::json& value, int status) const {
  answerJsonText(Bytes(jsonText(value)), status);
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
      {"unauthorized", 401},     {"forbidden", 403},    {"not_found", 404},  {"unknown_scene", 404},
      {"unknown_object", 404},   {"unknown_user", 404}, {"bad_method", 405}, {"too_large", 413},
      {"internal", 500},         {"storage", 507},      {"busy", 503},       {"server_full", 503},
      {"edits_unavailable", 503}};
  const auto found = statuses.find(error.code());
  answerJsonText(Bytes(jsonText({{"code", error.code()}, {"message", error.what()}})),
                 found == statuses.end() ? otherwise : found->second);
}

}  // namespace scancast
