// The table of formats, and the choice of one by a file's name and first bytes.
#pragma once

#include <variant>

#include "core/import/formats/readers.hpp"

namespace scancast::importing {

struct ModelFormat {
  std::string_view name;
  std::string_view extensions;                              ///< Each with a space after it.
  std::variant<std::nullptr_t, Reader*, ScanReader*> read;  ///< Null for an archive.
  dvec3 up;                                                 ///< The usual axis. A reader may find another in the file.

  bool isArchive() const { return read.index() == 0; }
};

/// In the order in which they are preferred within an archive.
std::span<const ModelFormat> formats();

/// By the extension, in any letter case, and before a last ".gz". Null if there is none.
const ModelFormat* formatOf(const Path& file);

/// For a file of a well-known format that is not read: what it is, and how to convert it. Else empty.
std::string adviceFor(const Path& file);

/// Throws `Error` if the file is empty, or starts like something other than `format`.
void requireRightLabel(std::string_view bytes, const ModelFormat& format);

}  // namespace scancast::importing
