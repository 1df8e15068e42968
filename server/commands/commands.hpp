// What the commands do once their flags are read. All throw `Error`; its code is `usage` or `bad_view` for a flag that
// makes no sense.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "protocol/view_fields.hpp"
#include "server/serve.hpp"
#include "server/world/catalogue/catalogue.hpp"

namespace scancast {

struct ServeCommand {
  std::vector<std::string> models;
  std::string up;
  ServeOptions server;
  CatalogueOptions catalogue;
};
void runServe(ServeCommand command);

struct RenderCommand {
  std::string model;
  std::filesystem::path output;
  TextFields view;  ///< Its `up` may also name an axis, which is then the model's.
  std::string drawing = "lines";
  int threads = 0;
  bool stats = false;
};
void runRender(RenderCommand command);

struct LinksCommand {
  std::string action;  ///< "create", "list" or "revoke".
  std::string scene, link, role = "view", name, expires;
  std::string publicUrl = "http://127.0.0.1:8080/";
  CatalogueOptions storage;
};
void runLinks(const LinksCommand& command);

void runInfo(const std::string& model, const std::string& up);

std::filesystem::path defaultDataFolder();

/// Writes to the standard output, and fails if that does.
void printResult(std::string_view text);

}  // namespace scancast
