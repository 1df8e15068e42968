// The one exception for all that a user can get wrong or must be told of.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace scancast {

/// A failure that a user can cause and should read about. Broken contracts are asserted instead.
class Error : public std::runtime_error {
 public:
  /// `code` is a stable snake_case word for programs; `message` names the cause for people.
  Error(std::string code, const std::string& message) : std::runtime_error(message), code_(std::move(code)) {}
  const std::string& code() const { return code_; }

 private:
  std::string code_;
};

}  // namespace scancast
