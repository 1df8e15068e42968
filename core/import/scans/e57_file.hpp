// The container of E57 (ASTM E2807): pages with checksums, XML, and records in streams of bits. e57.cpp has the
// meaning.
#pragma once

#include <functional>
#include <pugixml.hpp>
#include <span>
#include <vector>

#include "core/import/files/file_bytes.hpp"

namespace scancast::importing {

class E57File {
 public:
  /// Throws `Error`, as does `forEachRecord`, if the file is damaged or cut off.
  explicit E57File(FileBytes bytes);

  pugi::xml_node root() const { return xml_.child("e57Root"); }

  /// Calls `action` for each record of a compressed vector, with the values of `fields`. An absent field is 0.
  void forEachRecord(const pugi::xml_node& vector, std::span<const std::string_view> fields,
                     const std::function<void(std::span<const double>)>& action);

 private:
  /// Reads past the pages' checksums, and moves `place` on.
  std::string read(uint64_t& place, uint64_t size);

  FileBytes bytes_;
  uint64_t pageSize_ = 0;
  pugi::xml_document xml_;
};

}  // namespace scancast::importing
