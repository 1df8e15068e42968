// The picture of a molecule, which the PDB and mmCIF readers share.
#pragma once

#include "core/import/context.hpp"

namespace scancast::importing {

/// Makes a space-filling model: every atom is the same convex polyhedron, and every residue an object.
class Molecule {
 public:
  struct Atom {
    std::string chain, residue, number;
    std::string element;   ///< Its symbol, as in "Fe".
    double radius;         ///< Van der Waals, in ångströms.
    char alternative = 0;  ///< Which of several measured places this is, or 0.
    dvec3 position{0};
  };

  explicit Molecule(Context& context);
  /// Leaves out all but a residue's first alternative.
  void add(const Atom& atom);

 private:
  uint32_t chainOf(const std::string& id);

  Context& context_;
  uint32_t mesh_;
  std::map<std::string, uint32_t> materials_, chains_;
  char alternative_ = 0;
};

}  // namespace scancast::importing
