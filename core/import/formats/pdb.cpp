// The Protein Data Bank's column format, through gemmi.

#include <cmath>
#include <gemmi/pdb.hpp>

#include "core/import/files/text.hpp"
#include "core/import/formats/molecule.hpp"
#include "core/import/formats/readers.hpp"

namespace scancast::importing {
namespace {

/// gemmi reads a coordinate as far as it makes sense. This refuses a broken one and mends a decimal comma.
void checkAtomRecord(std::string& record, const LineReader& lines) {
  constexpr size_t kFirstColumn = 30, kWidth = 8;
  if (record.size() < kFirstColumn + 3 * kWidth) lines.reject("an atom's record is cut off");
  std::replace(&record[kFirstColumn], &record[kFirstColumn + 3 * kWidth], ',', '.');
  for (size_t axis = 0; axis < 3; ++axis) {
    const std::string_view field = trimmed(std::string_view(record).substr(kFirstColumn + axis * kWidth, kWidth));
    if (!std::isfinite(parseNumber(field).value_or(NAN))) {
      lines.reject(excerpt(field) + " is not a finite number; coordinates belong in columns 31 to 54");
    }
  }
}

/// The atoms of the first model. The other records do not change the picture, and are often malformed.
std::string atomRecords(std::string_view text, Context& context) {
  std::string records;
  bool ended = false;
  for (LineReader lines(text, context.progress); !ended && lines.next();) {
    std::string record(lines.rest());
    if (record.starts_with("ATOM") || record.starts_with("HETATM")) {
      checkAtomRecord(record, lines);
      records += record.substr(0, 78) + '\n';
    }
    ended = record.starts_with("END") && !records.empty();
  }
  if (records.empty()) fail("it has no ATOM or HETATM records");
  if (!ended && text.starts_with("HEADER")) context.warn("it has no END record; it may be cut off");
  return records;
}

}  // namespace

void readPdb(std::string bytes, Context& context) {
  const gemmi::Structure structure = gemmi::read_pdb_string(atomRecords(decodeText(std::move(bytes)), context), "");
  Molecule molecule(context);
  for (const gemmi::Chain& chain : structure.models.at(0).chains) {
    for (const gemmi::Residue& residue : chain.residues) {
      for (const gemmi::Atom& atom : residue.atoms) {
        molecule.add({chain.name,
                      residue.name,
                      residue.seqid.str(),
                      atom.element.name(),
                      atom.element.vdw_r(),
                      atom.altloc,
                      {atom.pos.x, atom.pos.y, atom.pos.z}});
      }
    }
  }
}

}  // namespace scancast::importing
