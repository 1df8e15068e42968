#include "server/services.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "protocol/view_fields.hpp"

namespace scancast {
namespace {

std::vector<EngineKind> enginesNamed(const std::vector<std::string>& names) {
  std::vector<EngineKind> engines;
  engines.reserve(names.size());
  for (const std::string& name : names)
    engines.push_back(ViewChange::fromText({{"engine", name}}).appliedTo({}).engine);
  return engines;
}

}  // namespace

Services::Services(const ServeOptions& options)
    : sendsDepth(options.sendsDepth),
      engines(enginesNamed(options.engines)),
      preparation(pool, options.threads),
      pool(options.threads) {
  pool.setMemoryBudget(options.frameMemory);
}

// Workers and preparers call each other, so neither can simply go first.
Services::~Services() {
  preparation.stop();
}

void Services::checkEngine(const View& view) const {
  if (view.engine == EngineKind::Auto || view.engine == EngineKind::SBuffer) return;
  if (engines.empty() || std::ranges::count(engines, view.engine) > 0) return;
  throw Error("bad_view", "this server does not offer that engine; choose auto");
}

Error asError(const std::exception_ptr& exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const Error& error) {
    return error;
  } catch (const std::exception& error) {
    spdlog::error("unexpected failure: {}", error.what());
    return {"internal", "the server failed; its log has the cause"};
  }
}

}  // namespace scancast
