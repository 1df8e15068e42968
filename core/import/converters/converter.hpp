// Runs a converter: a confined child process that reads one file and answers with records.
// docs/internals/import.md describes the records.
#pragma once

#include <functional>

#include "core/import/context.hpp"
#include "core/import/converters/landlock.hpp"
#include "core/import/files/json.hpp"

namespace scancast::importing {

struct Converter {
  std::string_view title;  ///< For errors, as in "the IFC converter".
  std::string_view file;   ///< A program in the converters' folder, or a script for Node.js.
  std::string argument{};
};

struct Record {
  Json fields;
  std::string bytes;
};

/// Calls `take` with each record, other than those for progress, warnings and failure. Throws `Error` if the converter
/// is not installed, refuses the file, dies, or passes a limit.
void runConverter(const Converter& converter, const FileBytes& input, Context& context,
                  const std::function<void(Record&)>& take);

/// Allows what converters need: themselves, Node.js and the system's libraries.
void allowConverters(Landlock& rules, const ConverterOptions& options = {});

}  // namespace scancast::importing
