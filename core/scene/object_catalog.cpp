#include "core/scene/object_catalog.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <unordered_map>

#include "core/error.hpp"

namespace scancast {
namespace {

/// The block starts with the numbers of containers, objects and former names. Those follow, and then the texts.
using CatalogCounts = std::array<uint64_t, 3>;

/// Gives each distinct text a place. The texts must outlive it.
class TextPlaces {
 public:
  uint32_t add(std::string_view text) {
    if (text.empty()) return 0;
    const auto [entry, isNew] = places_.try_emplace(text, static_cast<uint32_t>(words_));
    if (isNew) words_ += 1 + (text.size() + 3) / 4;
    if (words_ > UINT32_MAX || text.size() > UINT32_MAX) {
      throw Error("scene_too_large", "the model's names and properties take more than 16 GiB");
    }
    return entry->second;
  }
  size_t size() const { return 4 * words_; }
  void copyTo(std::byte* start) const {
    for (const auto& [text, place] : places_) {
      const auto length = static_cast<uint32_t>(text.size());
      std::memcpy(start + size_t{4} * place, &length, 4);
      std::memcpy(start + size_t{4} * place + 4, text.data(), length);
    }
  }

 private:
  std::unordered_map<std::string_view, uint32_t> places_;
  size_t words_ = 1;  ///< The first is the empty text.
};

}  // namespace

ObjectCatalog::ObjectCatalog(const ModelData& data) {
  const auto block = std::make_shared<std::vector<std::byte>>();
  const auto append = [&](const auto& plain) {
    const auto bytes = std::as_bytes(std::span(&plain, 1));
    block->insert(block->end(), bytes.begin(), bytes.end());
  };
  TextPlaces texts;
  const auto textsOf = [&](const auto& thing) {
    return Texts{texts.add(thing.name), texts.add(thing.className), texts.add(thing.sourceId)};
  };
  // Properties come after all names, so that a search reads few pages.
  for (const ContainerData& container : data.containers) textsOf(container);
  for (const ObjectData& object : data.objects) textsOf(object);
  const auto withProperties = [&](const auto& thing) {
    Texts places = textsOf(thing);
    places.properties = texts.add(thing.properties);
    return places;
  };
  append(CatalogCounts{data.containers.size(), data.objects.size(), data.formerNames.size()});
  for (const ContainerData& container : data.containers) {
    append(StoredContainer{withProperties(container), container.parent, static_cast<uint32_t>(container.kind),
                           container.bounds, container.elevation.value_or(NAN)});
  }
  for (const ObjectData& object : data.objects) {
    append(StoredObject{withProperties(object), object.container, object.former});
  }
  for (const std::string& name : data.formerNames) append(texts.add(name));
  const size_t start = block->size();
  block->resize(start + texts.size());
  block->shrink_to_fit();
  texts.copyTo(block->data() + start);
  *this = ObjectCatalog(*block, block);
}

ObjectCatalog::ObjectCatalog(std::span<const std::byte> block, std::shared_ptr<const void> storage)
    : block_(block), storage_(std::move(storage)) {
  if (block.empty()) return;
  const auto& counts = *reinterpret_cast<const CatalogCounts*>(block.data());
  containers_ = {reinterpret_cast<const StoredContainer*>(&counts + 1), counts[0]};
  objects_ = {reinterpret_cast<const StoredObject*>(containers_.data() + counts[0]), counts[1]};
  formerNames_ = {reinterpret_cast<const Text*>(objects_.data() + counts[1]), counts[2]};
  texts_ = formerNames_.data() + counts[2];
}

ObjectInfo ObjectCatalog::operator[](ObjectNumber object) const {
  const auto& [texts, container, former] = objects_[object];
  return {text(texts.name), text(texts.className), text(texts.sourceId), text(texts.properties), container, former};
}

ContainerInfo ObjectCatalog::container(uint32_t index) const {
  const auto& [texts, parent, kind, bounds, elevation] = containers_[index];
  return {text(texts.name),
          text(texts.className),
          text(texts.sourceId),
          text(texts.properties),
          parent,
          static_cast<ContainerData::Kind>(kind),
          bounds,
          std::isnan(elevation) ? std::nullopt : std::optional(elevation)};
}

std::vector<std::string_view> ObjectCatalog::path(uint32_t container) const {
  std::vector<std::string_view> names;
  for (; container != kNoIndex; container = containers_[container].parent) {
    names.push_back(text(containers_[container].texts.name));
  }
  std::ranges::reverse(names);
  return names;
}

std::string_view ObjectCatalog::text(Text place) const {
  return {reinterpret_cast<const char*>(texts_ + place + 1), texts_[place]};
}

}  // namespace scancast
