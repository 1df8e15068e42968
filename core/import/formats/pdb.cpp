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

/// The element that an atom's name stands for. The format tells "CA" the calcium from "CA" the alpha carbon by its
/// column, but programs that leave out the element seldom keep to that.
std::string elementByName(std::string_view record) {
  static const std::map<std::string_view, std::string_view> kIons{
      {"SOD", "NA"}, {"POT", "K"}, {"CLA", "CL"}, {"CAL", "CA"}};
  static const std::set<std::string_view> kInLigands{"CL", "BR", "FE", "ZN", "MG", "MN", "CU", "CO", "NI",
                                                     "SE", "SI", "MO", "PT", "AU", "AL", "AS", "RU"};
  const auto letters = [](std::string_view field) {
    std::string text(field);
    std::erase_if(text, [](char letter) { return letter < 'A' || letter > 'Z'; });
    return text;
  };
  std::string name = letters(record.substr(12, 4));
  const std::string residue = letters(record.substr(17, 3));
  if (name == residue && kIons.contains(name)) return std::string(kIons.at(name));
  if (name == residue && name.size() <= 2) return name;
  const bool twoLetters =
      kInLigands.contains(name) && (record[12] != ' ' || name == "CL" || name == "BR" || name == "FE");
  return twoLetters ? name : name.substr(0, 1);
}

void addMissingElement(std::string& record) {
  constexpr size_t kColumn = 76, kWidth = 2;
  record.resize(kColumn + kWidth, ' ');
  if (gemmi::Element(std::string(trimmed(record.substr(kColumn)))) == gemmi::El::X ||
      std::isalpha(static_cast<uint8_t>(trimmed(record).back())) == 0) {
    record.replace(kColumn, kWidth, fmt::format("{:>2}", elementByName(record)));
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
      addMissingElement(record);
      records += record + '\n';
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
