#include "server/world/objects/imported_ids.hpp"

#include <algorithm>
#include <numeric>

#include "server/world/names.hpp"

namespace scancast {
namespace {

/// Hashes names, each together with how many before it were the same.
class Namesakes {
 public:
  explicit Namesakes(uint64_t seed = 0) : seed_(seed) {}
  uint64_t hash(std::string_view name) { return stableHash(name, seed_ + counts_[name]++); }

 private:
  uint64_t seed_;
  std::unordered_map<std::string_view, uint64_t> counts_;
};

}  // namespace

ImportedIds::ImportedIds(const Model& model) : hashes_(model.objects.size()), byHash_(hashes_.size()) {
  const ObjectCatalog& objects = model.objects;
  std::vector<std::vector<ObjectNumber>> successors(objects.formerCount());
  // Objects that format 1 did not have get a seed of their own, so that none takes the id of another that it had.
  Namesakes present(successors.empty() ? 0 : uint64_t{1} << 32), former;
  for (ObjectNumber number = 0; number < count(); ++number) {
    const ObjectInfo object = objects[number];
    hashes_[number] = present.hash(successors.empty() || object.sourceId.empty() ? object.name : object.sourceId);
    if (object.former < successors.size()) successors[object.former].push_back(number);
  }
  for (uint32_t index = 0; index < successors.size(); ++index) {
    const uint64_t hash = former.hash(objects.formerName(index));
    if (successors[index].size() == 1) hashes_[successors[index].front()] = hash;
    if (successors[index].size() > 1) lumps_[hash] = std::move(successors[index]);
  }
  std::iota(byHash_.begin(), byHash_.end(), 0);
  std::ranges::stable_sort(byHash_, {}, [&](ObjectNumber number) { return hashes_[number]; });
  fingerprint_ = stableHash({reinterpret_cast<const char*>(hashes_.data()), hashes_.size() * sizeof(uint64_t)});
}

std::string ImportedIds::id(ObjectNumber number) const {
  return hexadecimal(hashes_[number]);
}

std::optional<ObjectNumber> ImportedIds::find(std::string_view id) const {
  const std::optional<uint64_t> hash = parseHexadecimal(id);
  if (!hash) return std::nullopt;
  const auto found = std::ranges::lower_bound(byHash_, *hash, {}, [&](ObjectNumber number) { return hashes_[number]; });
  return found != byHash_.end() && hashes_[*found] == *hash ? std::optional(*found) : std::nullopt;
}

std::span<const ObjectNumber> ImportedIds::lump(std::string_view id) const {
  const std::optional<uint64_t> hash = parseHexadecimal(id);
  const auto found = hash ? lumps_.find(*hash) : lumps_.end();
  return found == lumps_.end() ? std::span<const ObjectNumber>() : found->second;
}

}  // namespace scancast
