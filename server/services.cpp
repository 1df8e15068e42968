#include "server/services.hpp"

#include <spdlog/spdlog.h>

namespace scancast {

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
