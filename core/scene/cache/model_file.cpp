#include "core/scene/cache/model_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <unordered_map>
#include <utility>

#include "core/error.hpp"
#include "core/scene/cache/checked_file.hpp"
#include "core/scene/prepare/mesh_block.hpp"

namespace scancast {

/// Stands for the code that imports, prepares and stores models. The build writes it.
extern const char* const kModelSignature;

namespace {

// The content is a run of plain values and of lengths followed by bytes, each padded to 8 bytes.
constexpr uint32_t kNoTexture = ~0U;
using Bytes = std::span<const std::byte>;
using File = std::unique_ptr<FILE, int (*)(FILE*)>;

constexpr std::array kTextureUses = {&Material::baseColorMap, &Material::emissionMap, &Material::normalMap,
                                     &Material::metalRoughnessMap, &Material::opacityMap};

struct StoredInstance {
  dmat4 toWorld;
  uint32_t mesh, material, object, inCrowd;
};

/// Changes when a file is written, replaced, made or removed.
std::array<int64_t, 3> stamp(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {-1, 0, 0};
  return {status.st_size, status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec,
          status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec};
}

/// Numbers shared things in the order in which they are met.
template <class Thing>
struct Numbering {
  std::vector<const Thing*> things;
  std::unordered_map<const Thing*, uint32_t> numbers;

  uint32_t add(const std::shared_ptr<const Thing>& thing) {
    const auto [entry, isNew] = numbers.try_emplace(thing.get(), things.size());
    if (isNew) things.push_back(thing.get());
    return entry->second;
  }
};

class ModelWriter {
 public:
  explicit ModelWriter(FILE* file) : file_(file) {}

  /// Returns false, with the cause in `errno`, if that fails.
  bool write(const Model& model, std::string_view key) {
    text(kModelSignature);
    text(key);
    list(model.sources, [&](const std::string& source) {
      text(source);
      value(stamp(source));
    });
    bytes(model.objects.block());
    value(model.unit.value_or(0));
    value(model.formerScale);
    value(model.pointCount);
    list(model.warnings, [&](const std::string& warning) { text(warning); });
    list(model.viewpoints, [&](const Viewpoint& viewpoint) {
      text(viewpoint.name);
      value(viewpoint.pose);
    });
    value(model.faceCount);
    value(model.start);
    value(model.startsInside);
    const Environment& environment = model.scene->environment();
    value(environment.up);
    value(environment.focus);
    list(environment.lights, [&](const Light& light) { value(light); });
    writeInstances(model.scene->layers()[0].group->instances());
    return file_.finish();
  }

 private:
  void writeInstances(const std::vector<Instance>& instances) {
    Numbering<Mesh> meshes;
    Numbering<Material> materials;
    Numbering<Texture> textures;
    for (const Instance& instance : instances) {
      meshes.add(instance.mesh);
      materials.add(instance.material);
      for (const auto use : kTextureUses) {
        if (const auto& texture = (*instance.material.*use).texture) textures.add(texture);
      }
    }
    list(textures.things, [&](const Texture* texture) {
      text(texture->name);
      bytes(std::as_bytes(texture->bytes));
    });
    list(materials.things, [&](const Material* material) {
      value<MaterialFactors>(*material);
      for (const auto use : kTextureUses) {
        value<TextureMapping>(material->*use);
        value((material->*use).texture ? textures.add((material->*use).texture) : kNoTexture);
      }
    });
    list(meshes.things, [&](const Mesh* mesh) { writeMesh(*mesh); });
    list(instances, [&](const Instance& instance) {
      value(StoredInstance{instance.toWorld, meshes.add(instance.mesh), materials.add(instance.material),
                           instance.object, instance.inCrowd});
    });
  }

  /// Nothing is looked up by a point's position or colour, so these are bulk.
  void writeMesh(const Mesh& mesh) {
    if (!mesh.isPointCloud()) return bytes(mesh.block);
    value<uint64_t>(mesh.block.size());
    const std::byte* written = mesh.block.data();
    for (const Bytes array :
         {std::as_bytes(mesh.x), std::as_bytes(mesh.y), std::as_bytes(mesh.z), std::as_bytes(mesh.colors)}) {
      file_.write({written, array.data()});
      file_.write(array, FileContent::Bulk);
      written = array.data() + array.size();
    }
    file_.write(mesh.block.subspan(written - mesh.block.data()));
    padAfter(mesh.block);
  }

  void padAfter(Bytes data) {
    static constexpr std::array<std::byte, 8> kZeros{};
    file_.write(Bytes(kZeros).first(-data.size() % 8));
  }
  void put(Bytes data) {
    file_.write(data);
    padAfter(data);
  }
  template <class Value>
  void value(const Value& plain) {
    static_assert(std::is_trivially_copyable_v<Value>);
    put(std::as_bytes(std::span(&plain, 1)));
  }
  void bytes(Bytes data) {
    value<uint64_t>(data.size());
    put(data);
  }
  void text(std::string_view characters) { bytes(std::as_bytes(std::span(characters))); }
  template <class Item, class Write>
  void list(const std::vector<Item>& items, Write writeItem) {
    value<uint64_t>(items.size());
    for (const Item& item : items) writeItem(item);
  }

  CheckedFileWriter file_;
};

/// Throws `std::out_of_range` where the file makes no sense.
class ModelReader {
 public:
  ModelReader(Bytes content, std::shared_ptr<const void> storage) : rest_(content), storage_(std::move(storage)) {}

  std::optional<Model> read(int file, std::string_view key) {
    const Bytes all = rest_;
    if (text() != kModelSignature || text() != key) return std::nullopt;
    Model model;
    bool fresh = true;
    model.sources = list([&] {
      std::string source = text();
      fresh &= value<std::array<int64_t, 3>>() == stamp(source);
      return source;
    });
    if (!fresh || !isIntactFile(file, all)) return std::nullopt;
    model.objects = ObjectCatalog(bytes(), storage_);
    model.doors = findDoors(model.objects);
    if (const auto unit = value<double>(); unit > 0) model.unit = unit;
    model.formerScale = value<double>();
    model.pointCount = value<uint64_t>();
    model.warnings = list([&] { return text(); });
    model.viewpoints = list([&] { return Viewpoint{text(), value<Pose>()}; });
    model.faceCount = value<uint64_t>();
    model.start = value<Pose>();
    model.startsInside = value<bool>();
    Environment environment;
    environment.unit = model.unit;
    environment.up = value<dvec3>();
    environment.focus = value<Box>();
    environment.lights = list([&] { return value<Light>(); });
    model.scene = std::make_shared<Scene>(std::make_shared<Group>(readInstances()), std::move(environment));
    return model;
  }

 private:
  std::vector<Instance> readInstances() {
    const auto textures = list([&] {
      std::string name = text();
      const Bytes data = bytes();
      return std::make_shared<Texture>(
          Texture{std::move(name), {reinterpret_cast<const uint8_t*>(data.data()), data.size()}, storage_});
    });
    const auto materials = list([&] {
      Material material{value<MaterialFactors>()};
      for (const auto use : kTextureUses) {
        material.*use = {value<TextureMapping>()};
        if (const auto number = value<uint32_t>(); number != kNoTexture) (material.*use).texture = textures.at(number);
      }
      return std::make_shared<Material>(std::move(material));
    });
    const auto meshes = list([&] { return viewMesh(bytes(), storage_); });
    return list([&] {
      const auto stored = value<StoredInstance>();
      return Instance{meshes.at(stored.mesh), materials.at(stored.material), stored.toWorld, stored.object, false,
                      stored.inCrowd != 0};
    });
  }

  Bytes take(size_t size) {
    if (size > rest_.size() / 8 * 8) throw std::out_of_range("the file ends early");
    return std::exchange(rest_, rest_.subspan(size + -size % 8)).first(size);
  }
  template <class Value>
  Value value() {
    Value plain{};
    std::memcpy(&plain, take(sizeof plain).data(), sizeof plain);
    return plain;
  }
  Bytes bytes() { return take(value<uint64_t>()); }
  std::string text() {
    const Bytes data = bytes();
    return {reinterpret_cast<const char*>(data.data()), data.size()};
  }
  template <class Read>
  std::vector<std::invoke_result_t<Read>> list(Read readItem) {
    std::vector<std::invoke_result_t<Read>> items;
    for (auto left = value<uint64_t>(); left > 0; --left) items.push_back(readItem());
    return items;
  }

  Bytes rest_;
  std::shared_ptr<const void> storage_;
};

}  // namespace

void saveModel(const Model& model, std::string_view key, const std::filesystem::path& path) {
  std::string draft = path.string() + ".XXXXXX";
  const File file(fdopen(mkostemp(draft.data(), O_CLOEXEC), "wb"), std::fclose);
  if (file && ModelWriter(file.get()).write(model, key) && std::rename(draft.c_str(), path.c_str()) == 0) return;
  const std::string cause = std::generic_category().message(errno);
  if (file) std::remove(draft.c_str());
  throw Error("write_failed", fmt::format("cannot write {}: {}", path.string(),
                                          file ? cause : "its folder is missing, full or read-only"));
}

std::optional<Model> mapModel(const std::filesystem::path& path, std::string_view key) {
  const File file(std::fopen(path.c_str(), "rbe"), std::fclose);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) return std::nullopt;
  const auto size = static_cast<size_t>(status.st_size);
  void* const address = mmap(nullptr, size, PROT_READ, MAP_SHARED, fileno(file.get()), 0);
  if (address == MAP_FAILED) return std::nullopt;
  const std::shared_ptr<void> mapping(address, [size](void* start) { munmap(start, size); });
  try {
    return ModelReader({static_cast<const std::byte*>(address), size}, mapping).read(fileno(file.get()), key);
  } catch (const std::out_of_range&) {
    return std::nullopt;
  }
}

}  // namespace scancast
