// The table of formats, and the choice of one by a file's name and first bytes.
#pragma once

#include "core/import/formats/readers.hpp"

namespace scancast::importing {

struct ModelFormat {
  std::string_view name;
  std::string_view extensions;  ///< Each with a space after it.
  Reader* read;                 ///< Null for an archive.
  dvec3 up;                     ///< The usual axis. A reader may find another in the file.
};

/// In the order in which they are preferred within an archive.
std::span<const ModelFormat> formats();

/// By the extension, in any letter case, and before a last ".gz". Null if there is none.
const ModelFormat* formatOf(const Path& file);

/// Throws `Error` if the file is empty, or starts like something other than `format`.
void requireRightLabel(std::string_view bytes, const ModelFormat& format);

}  // namespace scancast::importing
