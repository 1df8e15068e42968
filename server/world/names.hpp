// Hashes, random names, and the rules for the names of scenes and files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace scancast {

/// XXH3. It is the same on all machines and in all versions, so it may be stored.
uint64_t stableHash(std::string_view bytes, uint64_t seed = 0);

/// Sixteen hexadecimal digits.
std::string hexadecimal(uint64_t number);
/// Nothing unless the text is just what `hexadecimal` writes.
std::optional<uint64_t> parseHexadecimal(std::string_view text);

/// Sixteen hexadecimal digits that no other call, here or elsewhere, is likely to return.
std::string randomName();

/// The file's name without its extension, as valid UTF-8.
std::string sceneName(const std::filesystem::path& file);

/// Throws `Error` unless `name` can be one part of a path and of a URL. `what` says what it is the name of.
void checkName(const std::string& name, std::string_view what);

}  // namespace scancast
