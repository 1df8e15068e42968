#include "core/visibility/common/handover.hpp"

namespace scancast {

Handover::Handover(const Sweep& sweep, const SBuffer::Filter& declines) {
  const bool allFragments = sweep.transparency == Transparency::All || sweep.coverageMasks;
  for (const Layer& layer : sweep.scene->layers()) {
    const auto layerIndex = static_cast<uint32_t>(fates_.size());
    std::vector<Fate>& fates = fates_.emplace_back(layer.group->instances().size(), Fate::LeftOut);
    for (uint32_t index = 0; index < fates.size(); ++index) {
      const Instance& instance = layer.group->instances()[index];
      const bool opaque = instance.material->opaque() || sweep.transparency == Transparency::None;
      const bool skipped = !opaque && sweep.transparency == Transparency::Skip;
      if (!layer.shows(index) || skipped || index == layer.group->crowd()) continue;
      const bool handedOver =
          allFragments || !opaque || instance.mesh->isPointCloud() || (declines && declines(layerIndex, index));
      fates[index] = handedOver ? Fate::HandedOver : Fate::Taken;
      handedOverCount_ += handedOver;
    }
  }
}

}  // namespace scancast
