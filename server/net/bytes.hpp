// Shared buffers, so that a strip that goes to many clients exists once.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace scancast {

/// Immutable bytes that any number of send queues can share.
struct Bytes {
  Bytes() = default;
  template <class Container>
  explicit Bytes(std::shared_ptr<const Container> container)
      : data(reinterpret_cast<const uint8_t*>(container->data()), container->size()), owner(std::move(container)) {}
  explicit Bytes(std::string text) : Bytes(std::make_shared<const std::string>(std::move(text))) {}
  explicit Bytes(std::vector<uint8_t> bytes) : Bytes(std::make_shared<const std::vector<uint8_t>>(std::move(bytes))) {}

  size_t size() const { return data.size(); }

  std::span<const uint8_t> data;
  std::shared_ptr<const void> owner;
};

}  // namespace scancast
