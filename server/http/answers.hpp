// The answers that all routes share: JSON, and errors with the right status.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/error.hpp"
#include "server/access/grant.hpp"
#include "server/net/exchange.hpp"

namespace scancast {

/// A request, with the headers that any answer to it has.
struct Call {
  std::shared_ptr<Exchange> exchange;
  TextFields headers;
  Grant grant;  ///< Set for the routes under /api.

  const Request& request() const { return exchange->request(); }
  /// Reads the body, which must be a JSON object, and gives it to `take`. Any failure, `take`'s too, is answered.
  void readJson(size_t mostBytes, std::function<void(const nlohmann::json&)> take) const;
  /// Of a successful answer that is not to be cached.
  ResponseHead head(const std::string& contentType) const;
  void answer(const nlohmann::json& value, int status = 200) const;
  void answerJsonText(Bytes text, int status = 200) const;
  /// The status follows from the error's code, and is `otherwise` for codes that are not about HTTP.
  void fail(const Error& error, int otherwise = 400) const;
};

}  // namespace scancast
