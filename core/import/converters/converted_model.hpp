// Builds a model from a converter's records, and trusts none of them.
#pragma once

#include "core/import/converters/converter.hpp"

namespace scancast::importing {

/// Fills `context.model`, which must be empty, with what the converter makes of `input`. Throws `Error`.
void readConverted(const Converter& converter, const FileBytes& input, Context& context);

}  // namespace scancast::importing
