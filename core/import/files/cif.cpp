#include "core/import/files/cif.hpp"

#include <gemmi/cif.hpp>

#include "core/error.hpp"

namespace scancast::importing {
namespace {

gemmi::cif::Document parseCif(const std::string& text) {
  try {
    return gemmi::cif::read_memory(text.data(), text.size(), "line");
  } catch (const std::runtime_error& error) {
    // gemmi writes "NAME:LINE:COLUMN: cause".
    std::string message = error.what();
    if (message.compare(0, 5, "line:") == 0) message[4] = ' ';
    throw Error("bad_model", message);
  }
}

}  // namespace

void forEachCifRow(const std::string& text, const std::string& table, const std::vector<std::string>& columns,
                   const std::function<void(const std::vector<std::string>&)>& action) {
  gemmi::cif::Document document = parseCif(text);
  if (document.blocks.empty()) return;
  std::vector<std::string> values(columns.size());
  gemmi::cif::Table rows = document.blocks[0].find(table + ".", columns);
  for (const gemmi::cif::Table::Row row : rows) {
    for (size_t column = 0; column < values.size(); ++column) values[column] = row.has2(column) ? row.str(column) : "";
    action(values);
  }
}

}  // namespace scancast::importing
