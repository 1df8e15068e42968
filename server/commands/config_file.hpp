// Reads the configuration file: TOML, and beside it the looser lines that older files have.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace scancast {

struct Setting {
  std::string name;                 ///< With "-" for "_", and without its table, which means nothing.
  std::vector<std::string> values;  ///< What was not in quotes is as it was written.
  std::optional<int64_t> integer;   ///< If TOML reads it as one, such as 8_080.
  std::string place;                ///< "FILE:LINE", for errors.
};

/// In the order of their lines. Throws `Error`, whose message has the line and never a value, which may be secret.
std::vector<Setting> readConfigFile(const std::string& path);

}  // namespace scancast
