#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "server/world/notes/export.hpp"

namespace scancast {
namespace {

/// Spreadsheets skip blanks before such a sign, and some take its full-width form too.
bool beginsFormula(std::string_view text) {
  constexpr std::array<std::string_view, 8> kSigns{"=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20"};
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return std::ranges::any_of(kSigns, [&](std::string_view sign) { return text.starts_with(sign); });
}

std::string textCell(std::string_view text) {
  std::string cell = beginsFormula(text) ? "\"'" : "\"";
  for (size_t at = 0; at < text.size(); ++at) {
    // A spreadsheet that expects semicolons or tabs between cells would begin a new cell here.
    if (text[at] == '=' && at > 0 && std::string_view(";\t\r\n").find(text[at - 1]) != std::string_view::npos)
      cell += '\'';
    if (text[at] == '"') cell += '"';
    if (text[at] != '\0') cell += text[at];
  }
  return cell + '"';
}

/// The cells from `object` on.
std::string placeCells(const Snapshot& snapshot, const Note& note) {
  const std::optional<ObjectNumber> about = snapshot.findObject(note.annotation->about);
  const ObjectCatalog& objects = snapshot.model->objects;
  const ObjectInfo info = about && *about < objects.size() ? objects[*about] : ObjectInfo();
  return fmt::format("{},{},{},{},{},{},{}", textCell(about ? snapshot.objectName(*about) : ""),
                     textCell(info.className), textCell(info.sourceId),
                     textCell(fmt::to_string(fmt::join(objects.path(info.container), " / "))), note.position.x,
                     note.position.y, note.position.z);
}

}  // namespace

std::string notesCsv(const Snapshot& snapshot) {
  std::string csv = "\ufeffnote,kind,status,author,time,text,object,class,source_id,path,x,y,z\r\n";
  size_t number = 0;
  for (const Note& note : *snapshot.notes) {
    ++number;
    const std::string place = placeCells(snapshot, note);
    const auto addRow = [&](const char* kind, const std::string& author, int64_t time, const std::string& text) {
      csv += fmt::format("{},{},{},{},{},{},{}\r\n", number, kind, note.annotation->resolved ? "resolved" : "open",
                         textCell(author), time == 0 ? "" : timeText(time), textCell(text), place);
    };
    addRow("note", note.author, note.annotation->time, note.text);
    for (const Reply& reply : note.annotation->replies) addRow("reply", reply.author, reply.time, reply.text);
  }
  return csv;
}

}  // namespace scancast
