// The atom sites of an mmCIF file, through gemmi.

#include <cmath>
#include <gemmi/cif.hpp>
#include <gemmi/elem.hpp>

#include "core/import/files/text.hpp"
#include "core/import/formats/molecule.hpp"
#include "core/import/formats/readers.hpp"

namespace scancast::importing {
namespace {

gemmi::cif::Document parseCif(std::string text) {
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  try {
    return gemmi::cif::read_memory(text.data(), text.size(), "line");
  } catch (const std::runtime_error& error) {
    // gemmi writes "NAME:LINE:COLUMN: cause".
    std::string message = error.what();
    if (message.starts_with("line:")) message[4] = ' ';
    fail("{}", message);
  }
}

}  // namespace

void readMmcif(std::string bytes, Context& context) {
  enum Column { X, Y, Z, Symbol, Residue, Chain, LabelChain, Number, LabelNumber, Alternative, Model };
  gemmi::cif::Document document = parseCif(decodeText(std::move(bytes)));
  if (document.blocks.empty()) fail("it has no data block");
  gemmi::cif::Table sites = document.blocks[0].find(
      "_atom_site.", {"Cartn_x", "Cartn_y", "Cartn_z", "type_symbol", "?label_comp_id", "?auth_asym_id",
                      "?label_asym_id", "?auth_seq_id", "?label_seq_id", "?label_alt_id", "?pdbx_PDB_model_num"});
  if (sites.length() == 0) fail("it has no _atom_site table with Cartesian coordinates");

  Molecule molecule(context);
  for (int index = 0; index < static_cast<int>(sites.length()); ++index) {
    gemmi::cif::Table::Row site = sites[index];
    if (site.has(Model) && site[Model] != sites[0][Model]) continue;
    const auto text = [&](Column column, Column fallback) {
      return site.has2(column) ? site.str(column) : site.has2(fallback) ? site.str(fallback) : "";
    };
    const auto coordinate = [&](Column column) {
      const double value = parseNumber(site[column].substr(0, site[column].find('('))).value_or(NAN);
      if (!std::isfinite(value)) fail("atom {}: {} is not a finite number", index + 1, excerpt(site[column]));
      return value;
    };
    const gemmi::Element element(site.str(Symbol));
    molecule.add({text(Chain, LabelChain),
                  text(Residue, Symbol),
                  text(Number, LabelNumber),
                  element.name(),
                  element.vdw_r(),
                  text(Alternative, Alternative)[0],
                  {coordinate(X), coordinate(Y), coordinate(Z)}});
  }
}

}  // namespace scancast::importing
