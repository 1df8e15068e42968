#include "core/visibility/common/budget.hpp"

#include <string>

namespace scancast {

void Budget::refuse() const {
  if (spent_ <= limit_) throw Error("cancelled", "the picture is no longer wanted");
  std::string limit = std::to_string(limit_);
  for (size_t end = limit.size(); end > 3; end -= 3) limit.insert(end - 3, 1, ',');
  throw Error("engine_limit", std::string("the engine ") + engine_ + " is limited to " + limit + " " + things_ +
                                  ", and this takes more; the engine sbuffer has no such limit");
}

}  // namespace scancast
