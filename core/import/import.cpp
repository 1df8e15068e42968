#include "core/import/import.hpp"

#include <algorithm>

#include "core/import/files/gzip.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/model_format.hpp"

namespace scancast {
namespace importing {
namespace {

/// Calls `action`, and puts `name` in front of whatever goes wrong.
template <class Action>
ModelData naming(const std::string& name, Action action) {
  const auto message = [&](const char* cause) { return printable(name) + ": " + printable(cause); };
  try {
    return action();
  } catch (const Error& error) {
    throw Error(error.code(), message(error.what()));
  } catch (const std::bad_alloc&) {
    throw Error("model_too_large", message("there is not enough memory to read it"));
  } catch (const std::exception& error) {
    throw Error("bad_model", message(error.what()));
  }
}

[[noreturn]] void refuseFormat(std::string_view cause) {
  std::string extensions;
  for (const ModelFormat& format : formats()) extensions += format.extensions;
  throw Error("unsupported_format", fmt::format("{}; the supported extensions are {}", cause, trimmed(extensions)));
}

[[noreturn]] void refuseUnknown(FileTree& tree, const Path& file) {
  const FileBytes bytes = tree.map(file);  // That it is not there would matter more.
  const bool isCityGml = bytes.view().substr(0, 4096).find("opengis.net/citygml") != std::string_view::npos;
  const std::string advice = adviceFor(isCityGml ? "a.gml" : file);
  if (advice.empty()) refuseFormat("its format is not known");
  throw Error("unsupported_format", "it is " + advice);
}

/// The models in an archive. The first is of the best format and, among those, the shallowest.
std::vector<Path> modelsIn(const FileTree& archive) {
  std::vector<Path> models = filesBelow(archive, "/", 2 * kMaxArchiveEntries);
  const auto foreign = std::ranges::find_if(models, [](const Path& file) { return !adviceFor(file).empty(); });
  const std::string advice = foreign == models.end() ? "" : adviceFor(*foreign);
  std::erase_if(models, [](const Path& file) { return !formatOf(file) || formatOf(file)->isArchive(); });
  if (models.empty() && !advice.empty()) throw Error("unsupported_format", "the archive holds " + advice);
  std::ranges::stable_sort(models, {}, formatOf);
  if (models.empty()) refuseFormat("the archive holds no model");
  return models;
}

void reportReading(const ImportOptions& options, double share) {
  if (options.progress) options.progress("reading", share);
}

ModelData readArchive(std::string bytes, const ImportOptions& options);

ModelData readFile(FileTree& tree, const Path& file, const Path& top, const ImportOptions& options) {
  const ModelFormat* format = formatOf(file);
  if (!format) refuseUnknown(tree, file);
  Context context(tree, file, top, [&](double share) { reportReading(options, share); });
  context.converters = options.converters;
  context.model.up = format->up;
  if (ScanReader* const* read = std::get_if<ScanReader*>(&format->read)) {
    FileBytes bytes = tree.map(file);
    if (hasGzip(bytes.view())) bytes = withoutGzip(tree.read(file));
    requireRightLabel(bytes.view(), *format);
    (*read)(bytes, context);
  } else {
    std::string bytes = withoutGzip(tree.read(file));
    requireRightLabel(bytes, *format);
    if (format->isArchive()) return readArchive(std::move(bytes), options);
    std::get<Reader*>(format->read)(std::move(bytes), context);
  }
  return context.finish();
}

ModelData readArchive(std::string bytes, const ImportOptions& options) {
  const std::unique_ptr<FileTree> archive = openZip(std::move(bytes));
  const std::vector<Path> models = modelsIn(*archive);
  const std::string name = printable(models[0].relative_path());
  ModelData model = naming(name, [&] { return readFile(*archive, models[0], "/", options); });
  if (std::ranges::count(models, formatOf(models[0]), formatOf) > 1) {
    model.warnings.push_back(fmt::format("the archive holds several models; only \"{}\" is shown", name));
  }
  model.sources.clear();
  return model;
}

}  // namespace
}  // namespace importing

ModelData importModel(const std::filesystem::path& path, const ImportOptions& options) {
  using namespace importing;
  // The folders above an upload are the server's own business.
  return naming(options.root ? path.filename() : path, [&] {
    const Path file = std::filesystem::absolute(path);
    reportReading(options, 0);
    ModelData model = readFile(*openDisk(options.root), file, file.parent_path(), options);
    reportReading(options, 1);
    model.sources.insert(model.sources.begin(), file.lexically_normal());
    if (options.up) model.up = glm::normalize(*options.up);
    return model;
  });
}

}  // namespace scancast
