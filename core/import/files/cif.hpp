// Reads the tables of a CIF file, through gemmi.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace scancast::importing {

/// Calls `action` with each row of a table in the first block of a CIF file. Columns that start with "?" may be absent.
/// Values that are absent or unknown are empty. Throws `Error`, with the line, if the text is not CIF.
void forEachCifRow(const std::string& text, const std::string& table, const std::vector<std::string>& columns,
                   const std::function<void(const std::vector<std::string>&)>& action);

}  // namespace scancast::importing
