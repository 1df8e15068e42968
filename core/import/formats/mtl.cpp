#include "core/import/formats/mtl.hpp"

#include <algorithm>

#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

std::string_view withoutComment(std::string_view text) {
  return unquoted(text.substr(0, std::min(text.find(" #"), text.find("\t#"))));
}

/// Up to three numbers; those left out keep their values.
vec3 optionalNumbers(LineReader& lines, vec3 values) {
  for (int index = 0; index < 3 && parseNumber(lines.peek()); ++index) values[index] = lines.finiteNumber();
  return values;
}

vec3 mtlColor(LineReader& lines) {
  const auto red = static_cast<float>(lines.finiteNumber());
  if (!lines.hasWord()) return vec3(red);
  const vec3 color{red, lines.finiteNumber(), lines.finiteNumber()};
  return color;
}

/// Blender writes normal maps as `map_Bump`, where others write heights. Only the name tells them apart.
bool namesNormalMap(std::string_view name) {
  const std::string lower = lowerCase(name);
  return std::ranges::any_of(std::array{"normal", "nrm", "_nor_", "_n.", "_ddn"},
                             [&](const char* hint) { return lower.find(hint) != std::string::npos; });
}

}  // namespace

void MaterialLibrary::load(std::string_view names) {
  if (names.empty() || loadFile(names) || loadFile(withoutComment(names))) return;
  // A list: each name ends in .mtl.
  const std::string list(withoutComment(names)), lower = lowerCase(list);
  for (size_t start = 0, end = 0; start < list.size(); start = end) {
    end = std::min(lower.find(".mtl", start), list.size()) + 4;
    std::string name = list.substr(start, end - start);
    std::erase(name, '"');
    if (trimmed(name).empty() || loadFile(name)) continue;
    context_.warn(fmt::format("the material file \"{}\" is missing", trimmed(name)));
    incomplete_ = true;
  }
}

bool MaterialLibrary::loadFile(std::string_view name) {
  const std::optional<Path> file = context_.find(name, context_.folder());
  if (!file) return false;
  if (!loaded_.insert(*file).second) return true;
  const std::string text = decodeText(context_.read(*file));
  Entry* entry = nullptr;
  for (LineReader lines(text); lines.next();) {
    const std::string keyword = lowerCase(lines.word());
    try {
      if (keyword == "newmtl") {
        entry = &(entries_[std::string(unquoted(lines.rest()))] = {});
      } else if (entry) {
        readStatement(keyword, lines, *entry, file->parent_path());
      }
    } catch (const Error& error) {
      context_.warn(fmt::format("{}: {}", file->filename().native(), error.what()));
    }
  }
  return true;
}

void MaterialLibrary::readStatement(const std::string& keyword, LineReader& lines, Entry& entry, const Path& folder) {
  PhongMaterial& phong = entry.phong;
  if (keyword == "kd") phong.diffuse = mtlColor(lines);
  if (keyword == "ks") phong.specular = mtlColor(lines);
  if (keyword == "ke") phong.emission = mtlColor(lines);
  if (keyword == "ns") phong.exponent = lines.finiteNumber();
  if (keyword == "pr") phong.roughness = lines.finiteNumber();
  if (keyword == "pm") phong.metalness = lines.finiteNumber();
  if (keyword == "d") {
    if (lines.peek() == "-halo") lines.word();
    phong.opacity = lines.finiteNumber();
    entry.hasDissolve = true;
  }
  if (keyword == "tr" && !entry.hasDissolve) {
    // Some programs write opacity here, and nobody means a material to be invisible.
    const double transparency = lines.finiteNumber();
    phong.opacity = transparency < 1 ? 1 - transparency : 1;
  }
  if (keyword == "map_kd") phong.diffuseMap = readMap(lines, folder);
  if (keyword == "map_ke") phong.emissionMap = readMap(lines, folder);
  if (keyword == "map_d") phong.opacityMap = readMap(lines, folder);
  if (keyword == "norm") phong.normalMap = readMap(lines, folder);
  if (keyword == "map_bump" || keyword == "bump") phong.normalMap = readMap(lines, folder, true);
}

TextureUse MaterialLibrary::readMap(LineReader& lines, const Path& folder, bool onlyNormals) {
  static const std::set<std::string> kOptionsOfOneWord{"-blendu",  "-blendv", "-bm",   "-boost",     "-cc",
                                                       "-imfchan", "-texres", "-type", "-colorspace"};
  vec3 scale(1), offset(0);
  bool clamp = false;
  for (;;) {
    const std::string option = lowerCase(lines.peek());
    const bool ofNumbers = option == "-s" || option == "-o" || option == "-t" || option == "-mm";
    if (!ofNumbers && option != "-clamp" && !kOptionsOfOneWord.contains(option)) break;
    lines.word();
    if (ofNumbers) {
      const vec3 numbers = optionalNumbers(lines, vec3(option == "-s"));
      if (option == "-s") scale = numbers;
      if (option == "-o") offset = numbers;
    } else if (lowerCase(lines.word()) == "on" && option == "-clamp") {
      clamp = true;
    }
  }
  std::string_view name = lines.rest();
  if (name.empty() || (onlyNormals && !namesNormalMap(name))) return {};
  if (!context_.find(name, folder)) name = withoutComment(name.substr(0, name.find(" -bm ")));
  TextureUse use{upwardMapping(scale, offset), context_.loadTexture(name, folder)};
  if (clamp) use.wrapU = use.wrapV = Wrap::Clamp;
  return use;
}

std::optional<uint32_t> MaterialLibrary::use(const std::string& name) {
  const auto [known, isNew] = used_.try_emplace(name);
  if (isNew) known->second = resolve(name);
  return known->second;
}

std::optional<uint32_t> MaterialLibrary::resolve(const std::string& name) {
  // An OBJ whose material file is not named usually has one of its own name.
  if (loaded_.empty() && !name.empty()) loadFile(context_.modelName() + ".mtl");
  auto entry = entries_.find(name);
  if (entry == entries_.end() && !name.empty()) {
    const std::string wanted = foldName(withoutComment(name));
    entry = std::ranges::find_if(entries_,
                                 [&](const auto& other) { return foldName(withoutComment(other.first)) == wanted; });
  }
  if (entry == entries_.end()) {
    const bool meansNone = name.empty() || name == "(null)" || name == "None" || lowerCase(name) == "default";
    if (!meansNone && !incomplete_) context_.warn(fmt::format("the material \"{}\" is not defined", name));
    return std::nullopt;
  }
  return context_.addMaterial(toMaterial(entry->second.phong));
}

}  // namespace scancast::importing
