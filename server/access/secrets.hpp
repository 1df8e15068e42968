// Makes tokens, and hashes and compares them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace scancast {

/// 128 random bits, as hexadecimal digits.
std::string randomToken();

/// SHA-256, as hexadecimal digits. A random token is too long to guess, so it needs no slower hash.
std::string hashOfToken(std::string_view token);

/// It takes the same time whatever the two have in common, their lengths included.
bool sameSecret(std::string_view one, std::string_view other);

/// The token in `file`, which is made if there is none, for its owner's eyes only. Servers that share the file get the
/// same token. If it cannot be written, the log says so and the token lasts for this run. Throws `Error` if the file
/// holds something else.
std::string keptToken(const std::filesystem::path& file);

}  // namespace scancast
