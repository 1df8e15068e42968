// The parts of a 3MF archive: its models, and what slicers keep beside them.
#pragma once

#include <map>
#include <pugixml.hpp>

#include "core/import/files/file_tree.hpp"

namespace scancast::importing {

/// A part of an object as a slicer knows it.
struct SlicerVolume {
  std::string name;
  bool solid = true;                  ///< False for a modifier, a negative volume or a mark for supports.
  size_t first = 0, last = SIZE_MAX;  ///< Its triangles, where all volumes are in one mesh.
};

struct SlicerObject {
  std::string name;
  std::map<unsigned, SlicerVolume> components;  ///< By object id, as Bambu Studio and OrcaSlicer save them.
  std::vector<SlicerVolume> ranges;             ///< As PrusaSlicer saves them.
};

class Package3mf {
 public:
  /// One XML file. Its elements have lost their namespace prefixes.
  struct Part {
    pugi::xml_document document;
    std::map<unsigned, pugi::xml_node> resources;
    unsigned formerShift = 0;  ///< What version 0.1 added to these ids, in the names of objects that have none.
  };

  /// Throws `Error`, as do all other functions, if the archive is broken or beyond the limits.
  explicit Package3mf(std::string bytes);

  const Part& main() const { return *main_; }
  /// The part in which a build item or a component in `from` has its object.
  const Part& partFor(const pugi::xml_node& reference, const Part& from);
  /// Empty if there is no such file.
  std::string file(const std::string& name);

  std::map<unsigned, SlicerObject> slicerObjects;  ///< By their ids in the main part.

 private:
  const Part& load(const std::string& name);
  void readSlicerSettings(const std::string& name);

  std::unique_ptr<FileTree> archive_;
  std::map<std::string, Part> parts_;
  const Part* main_ = nullptr;
  unsigned highestId_ = 0;
};

}  // namespace scancast::importing
