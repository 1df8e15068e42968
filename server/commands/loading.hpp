// Loads the model that a command names, with progress and warnings on the terminal.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/import/import.hpp"
#include "core/scene/model.hpp"
#include "server/commands/progress.hpp"

namespace scancast {

/// Reads x, y or z, with or without a sign. Nothing for any other text.
std::optional<dvec3> parseAxis(std::string_view text);
/// Reads an axis or X,Y,Z. Nothing for empty text. Throws `Error`.
std::optional<dvec3> parseUp(const std::string& text);

/// Whether a model's argument means the built-in scene.
bool isMuseum(const std::string& model);

/// While it lives, a model that the user has named is being loaded: progress shows, and if a library crashes on the
/// file, the program fails with an error that names it. One at a time, on the thread that loads.
class Loading {
 public:
  Loading(const std::string& model, const std::optional<dvec3>& up);
  Loading(const Loading&) = delete;
  Loading& operator=(const Loading&) = delete;
  ~Loading();

  const ImportOptions& options() const { return options_; }

 private:
  Progress progress_;
  ImportOptions options_;
};

/// Imports and prepares a file or the museum, and prints its warnings. Throws `Error`.
Model loadModel(const std::string& model, const std::optional<dvec3>& up);

}  // namespace scancast
