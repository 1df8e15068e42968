// Keeps what an engine works out from a model, such as a BSP tree, within the process's budget for derived data.
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "core/error.hpp"
#include "core/scene/budget_cache.hpp"
#include "core/scene/derived.hpp"

namespace scancast {

template <class... Items>
size_t bytesIn(const std::vector<Items>&... lists) {
  return ((lists.capacity() * sizeof(Items)) + ...);
}

template <class T>
struct Preparation {
  std::variant<T, Error> value;
  size_t size;

  size_t bytes() const { return size; }
};

/// The owner's `T`, from `make()` if the budget has not kept one. A `T` tells its `bytes()`. A refusal is kept too.
template <class T, class Make>
std::shared_ptr<const T> prepareShared(const Derived& owner, Make make) {
  using Outcome = Preparation<T>;
  using Cache = BudgetCache<int, Outcome>;
  const auto outcome = owner.get<Cache>([] { return Cache(); }).get(0, [&]() -> Outcome {
    try {
      T made = make();
      const size_t size = made.bytes();
      return {std::move(made), size};
    } catch (const Error& error) {
      if (error.code() == "cancelled") throw;  // Someone else may still want it.
      return {error, sizeof(Outcome)};
    }
  });
  if (const Error* refusal = std::get_if<Error>(&outcome->value)) throw Error(*refusal);
  return {outcome, &std::get<T>(outcome->value)};
}

}  // namespace scancast
