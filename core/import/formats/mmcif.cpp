// The atom sites of an mmCIF file.

#include <algorithm>
#include <cmath>
#include <gemmi/elem.hpp>

#include "core/import/files/cif.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/molecule.hpp"
#include "core/import/formats/readers.hpp"

namespace scancast::importing {

void readMmcif(std::string bytes, Context& context) {
  enum Column {
    CartesianX,
    CartesianY,
    CartesianZ,
    Symbol,
    Residue,
    Chain,
    LabelChain,
    Number,
    LabelNumber,
    Alternative,
    Model
  };
  const std::vector<std::string> columns{
      "Cartn_x",        "Cartn_y",      "Cartn_z",       "type_symbol",   "?label_comp_id",     "?auth_asym_id",
      "?label_asym_id", "?auth_seq_id", "?label_seq_id", "?label_alt_id", "?pdbx_PDB_model_num"};
  std::string text = decodeText(std::move(bytes));
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');

  Molecule molecule(context);
  std::string firstModel;
  size_t count = 0;
  forEachCifRow(text, "_atom_site", columns, [&](const std::vector<std::string>& site) {
    if (++count == 1) firstModel = site[Model];
    if (site[Model] != firstModel) return;
    const auto either = [&](Column column, Column fallback) { return site[site[column].empty() ? fallback : column]; };
    const auto coordinate = [&](Column column) {
      const double value = parseNumber(site[column].substr(0, site[column].find('('))).value_or(NAN);
      if (!std::isfinite(value)) fail("atom {}: {} is not a finite number", count, excerpt(site[column]));
      return value;
    };
    const gemmi::Element element(site[Symbol]);
    molecule.add({either(Chain, LabelChain),
                  either(Residue, Symbol),
                  either(Number, LabelNumber),
                  element.name(),
                  element.vdw_r(),
                  site[Alternative][0],
                  {coordinate(CartesianX), coordinate(CartesianY), coordinate(CartesianZ)}});
  });
  if (count == 0) fail("it has no _atom_site table with Cartesian coordinates");
}

}  // namespace scancast::importing
