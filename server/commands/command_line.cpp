// The one translation unit that includes CLI11, which is slow to compile.

#include "server/commands/command_line.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "core/render/frame.hpp"
#include "core/scene/derived_memory.hpp"
#include "server/commands/commands.hpp"
#include "server/commands/config_file.hpp"
#include "server/load/load.hpp"
#include "server/world/catalogue/importer.hpp"
#include "server/world/storage/copy_edits.hpp"

namespace scancast {
namespace {

/// The name by which the environment and a configuration file know an option: `max-users` or `models`.
std::string settingName(const CLI::Option& option) {
  if (option.get_name() == "MODEL") return "models";
  return option.get_lnames().empty() ? "" : option.get_lnames().front();
}

std::string variableName(const CLI::Option& option) {
  std::string name = "SCANCAST_" + settingName(option);
  for (char& letter : name) letter = letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
  return name;
}

void setUnlessGiven(CLI::Option& option, const std::vector<std::string>& values, const std::string& source) {
  if (option.count() > 0) return;
  try {
    option.add_result(values)->run_callback();
  } catch (const CLI::Error& error) {
    throw Error("usage", fmt::format("{}: {}", source, error.what()));
  }
}

/// Fills in the options that no flag has set. Lists have commas between their values.
void readEnvironment(CLI::App& command) {
  for (CLI::Option* option : command.get_options()) {
    const std::string name = variableName(*option);
    const char* value = std::getenv(name.c_str());
    if (!value || !*value || option == command.get_help_ptr() || option->get_required()) continue;
    setUnlessGiven(*option,
                   option->get_expected_max() > 1 ? CLI::detail::split(value, ',') : std::vector<std::string>{value},
                   name);
  }
}

/// The values for an option that takes one. Those of `nats` and `up` have commas inside.
std::vector<std::string> singleValue(const Setting& setting, const CLI::Option& option) {
  if (setting.integer && option.get_type_name().starts_with("INT")) return {std::to_string(*setting.integer)};
  if (setting.name == "nats" || setting.name == "up") return {CLI::detail::join(setting.values)};
  if (setting.values.size() == 1) return setting.values;
  throw Error("usage", fmt::format("{}: {} takes one value; put it in quotes if it has blanks or commas", setting.place,
                                   setting.name));
}

/// Fills in the options that neither a flag nor the environment has set. A list may be added to by later lines.
/// The file is `serve`'s, and another command takes from it what it knows.
void readConfiguration(CLI::App& command, const std::string& path) {
  CLI::App& serve = *command.get_parent()->get_subcommand("serve");
  std::map<CLI::Option*, Setting> settings;
  for (Setting& setting : readConfigFile(path)) {
    const auto named = [&](const CLI::Option* option) { return settingName(*option) == setting.name; };
    if (serve.get_options(named).empty() || setting.name == "config" || setting.name == "help") {
      throw Error("usage", fmt::format("{}: there is no setting \"{}\"", setting.place, setting.name));
    }
    const auto options = command.get_options(named);
    if (options.empty()) continue;
    const bool isList = options.front()->get_expected_max() > 1;
    if (!isList) setting.values = singleValue(setting, *options.front());
    const auto [entry, isNew] = settings.try_emplace(options.front(), setting);
    std::vector<std::string>& values = entry->second.values;
    if (isNew || values == setting.values) continue;
    if (!isList) {
      throw Error("usage",
                  fmt::format("{}: {} is set already, at {}", setting.place, setting.name, entry->second.place));
    }
    values.insert(values.end(), setting.values.begin(), setting.values.end());
  }
  for (const auto& [option, setting] : settings) {
    if (option->count() > 0) spdlog::info("{}: a flag or a variable overrides {}", setting.place, setting.name);
    if (!setting.values.empty()) setUnlessGiven(*option, setting.values, setting.place);
  }
}

/// A misspelt variable is not an error, since other programs may have set it.
void warnOfUnknownVariables(CLI::App& command) {
  for (char** entry = environ; *entry; ++entry) {
    const std::string name(*entry, std::strcspn(*entry, "="));
    const auto named = [&](const CLI::Option* option) { return variableName(*option) == name; };
    if (name.starts_with("SCANCAST_") && command.get_options(named).empty())
      spdlog::warn("{} is not a setting of serve", name);
  }
}

void addThreads(CLI::App& command, int& threads) {
  command.add_option("--threads", threads, "Threads that render (default: one for each processor)")
      ->option_text("N")
      ->check(CLI::Range(1, 1024));
}

/// From MiB, or from a number with a unit such as 512K or 1.5GiB.
std::string sizeInBytes(const std::string& text) {
  double number = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  const std::string unit = CLI::detail::to_lower(CLI::detail::trim_copy(end));
  const size_t power = unit.empty() ? 2 : std::string_view("bkmgtp").find(unit.front());
  const bool known = power != std::string_view::npos &&
                     (unit.size() <= 1 || unit.substr(1) == "b" || unit.substr(1) == "ib" || unit.substr(1) == "i");
  const double bytes = known ? std::ldexp(number, 10 * static_cast<int>(power)) : 0;
  if (!(bytes >= 1 && bytes <= 0x1p50)) throw CLI::ValidationError("a size is in MiB, or like 512K or 1.5G, and not 0");
  return std::to_string(static_cast<uint64_t>(bytes));
}

void addSize(CLI::App& command, const std::string& flag, const std::string& meaning,
             const std::function<void(uint64_t)>& set) {
  command.add_option_function<uint64_t>(flag, set, meaning)->option_text("SIZE")->transform(sizeInBytes);
}

void addCacheSizes(CLI::App& command) {
  addSize(command, "--texture-memory",
          fmt::format("Memory for decoded textures, in MiB or as 2G (default: {})", kDefaultTextureMemory >> 20),
          setTextureMemory);
  addSize(command, "--derived-memory",
          fmt::format("Memory for light buffers and all else that is worked out from scenes (default: {})",
                      kDefaultDerivedMemory >> 20),
          setDerivedMemory);
}

void addModelUp(CLI::App& command, std::string& up) {
  command.add_option("--up", up, "The model's up axis: x, y, z, -x, -y or -z (default: its format's)")
      ->option_text("AXIS");
}

void addViewFlags(CLI::App& command, TextFields& fields) {
  std::vector<ViewFieldHelp> all = viewFieldHelp();
  all.insert(all.begin(), {"size", "WxH", "The picture's size (default: 1280x720)"});
  for (const ViewFieldHelp& field : all) {
    std::string name(field.name);
    std::ranges::replace(name, '_', '-');
    const std::string alias = name == field.name ? "" : fmt::format(",--{}", field.name);
    const auto set = [&fields, name](const std::string& value) { fields.emplace_back(name, value); };
    command.add_option_function<std::string>(fmt::format("--{}{}", name, alias), set, std::string(field.meaning))
        ->option_text(std::string(field.values))
        ->group("View");
  }
}

void addAccessFlags(CLI::App& command, ServeOptions& server) {
  command.option_defaults()->group("Access");
  command.add_option("--view-token", server.viewToken, "Needed to look (generated if the host is not loopback)")
      ->option_text("TOKEN");
  command.add_option("--edit-token", server.editToken, "Needed to edit and upload (generated likewise)")
      ->option_text("TOKEN");
  command
      .add_option("--public-url", server.publicUrl,
                  "The address that users open, such as https://example.org/scancast/")
      ->option_text("URL");
  command.add_flag("--trust-proxy", server.trustProxy,
                   "Take users' addresses from X-Forwarded-For, for limits and the log");
  command.add_flag("--public", server.publicView, "Let anyone look without a token");
  command
      .add_option("--allow-origin", server.allowedOrigins,
                  "Another site that may connect and embed the viewer; repeatable")
      ->option_text("ORIGIN")
      ->allow_extra_args(false)
      ->take_all();
  command
      .add_option("--max-per-address", server.connectionsPerAddress,
                  fmt::format("Connections from one address (default: {})", server.connectionsPerAddress))
      ->option_text("N")
      ->check(CLI::Range(1, 1'000'000));
  command.add_option("--tls-cert", server.tlsCertificate, "Serve HTTPS with this PEM certificate chain")
      ->option_text("FILE");
  command.add_option("--tls-key", server.tlsKey, "The certificate's PEM key")->option_text("FILE");
}

void addNatsCa(CLI::App& command, std::filesystem::path& file) {
  command.add_option("--nats-ca", file, "PEM certificates to check NATS against (default: the system's)")
      ->option_text("FILE");
}

void addStoragePlace(CLI::App& command, CatalogueOptions& catalogue) {
  command.option_defaults()->group("Storage");
  command.add_option("--data", catalogue.data, "For edits, uploads and the cache (default: ~/.local/share/scancast)")
      ->option_text("DIR");
  command.add_option("--nats", catalogue.nats, "Share edits and users with other servers through NATS JetStream")
      ->option_text("URL[,URL]");
  addNatsCa(command, catalogue.natsCa);
}

void addStorageFlags(CLI::App& command, ServeCommand& serve) {
  CatalogueOptions& catalogue = serve.catalogue;
  addStoragePlace(command, catalogue);
  command.add_flag("--adopt-models", catalogue.adoptModels, "With --nats: make this server's model files those of all");
  addSize(command, "--max-upload", fmt::format("The largest upload (default: {}G)", serve.server.largestUpload >> 30),
          [&](uint64_t bytes) { serve.server.largestUpload = bytes; });
  addSize(command, "--import-memory",
          fmt::format("Memory for importing an upload (default: {}G)", catalogue.importer.memory >> 30),
          [&](uint64_t bytes) { catalogue.importer.memory = bytes; });
}

/// Adds a command whose flags fill an `Options` that lives as long as the command.
template <class Options>
std::pair<CLI::App&, Options&> addCommand(CLI::App& program, const char* name, const char* meaning,
                                          const std::function<void(CLI::App&, Options&)>& run) {
  const auto options = std::make_shared<Options>();
  CLI::App* command = program.add_subcommand(name, meaning);
  command->callback([=] { run(*command, *options); });
  return {*command, *options};
}

void addServe(CLI::App& program) {
  struct Options : ServeCommand {
    std::string configuration;
  };
  auto [command, options] =
      addCommand<Options>(program, "serve", "Serve models to browsers", [](CLI::App& self, Options& given) {
        warnOfUnknownVariables(self);
        readEnvironment(self);
        if (!given.configuration.empty()) readConfiguration(self, given.configuration);
        runServe(given);
      });
  command.footer(
      "Each option can also be set as SCANCAST_MAX_USERS=50 in the environment or as max-users = 50 in the\n"
      "configuration file, and the models as SCANCAST_MODELS or models = [...]. Flags win, then variables.");
  command
      .add_option("MODEL", options.models, "Model files, each a scene named after it (default: the built-in museum)")
      ->option_text("...")
      ->take_all();
  command.add_option("--config", options.configuration, "Read settings from this file")->option_text("FILE");
  command.add_option("--host", options.server.host, "The address to listen on (default: 127.0.0.1)")
      ->option_text("ADDRESS");
  command.add_option("--port", options.server.port, "The port; 0 takes a free one (default: 8080)")
      ->option_text("N")
      ->check(CLI::Range(0, 65535));
  command
      .add_option("--max-users", options.server.maxUsers,
                  fmt::format("Users at once (default: {})", options.server.maxUsers))
      ->option_text("N")
      ->check(CLI::Range(1, 1'000'000));
  addThreads(command, options.server.threads);
  command
      .add_option("--socket-threads", options.server.socketThreads,
                  "Threads for WebSockets and their TLS (default: one for eight that render)")
      ->option_text("N")
      ->check(CLI::Range(0, 256));
  addCacheSizes(command);
  addSize(command, "--frame-memory",
          fmt::format("Memory for whole-frame engines and drawings (default: {})", options.server.frameMemory >> 20),
          [&server = options.server](uint64_t bytes) { server.frameMemory = bytes; });
  command
      .add_option("--engines", options.server.engines,
                  "The engines that users may choose beside sbuffer (default: all)")
      ->option_text("NAME[,NAME]")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all();
  command.add_flag_function(
      "--no-depth", [&server = options.server](int64_t set) { server.sendsDepth = set <= 0; },
      "Send viewers no depth, from which they could rebuild the model");
  addModelUp(command, options.up);
  addAccessFlags(command, options.server);
  addStorageFlags(command, options);
}

void addRender(CLI::App& program) {
  auto [command, options] = addCommand<RenderCommand>(program, "render", "Render one view to a file",
                                                      [](CLI::App& self, RenderCommand& given) {
                                                        readEnvironment(self);
                                                        runRender(given);
                                                      });
  command.footer(
      "Without --eye and --target, the camera is the model's start view. --up also takes an axis, such as z,\n"
      "for a model that lies on its side.");
  command.add_option("MODEL", options.model, "A model file, or museum")->option_text(" ")->required();
  command.add_option("-o,--output", options.output, "A .jpg or .png picture, an .svg drawing or .pfm depths")
      ->option_text("FILE")
      ->required();
  command.add_option("--drawing", options.drawing, "What an .svg holds (default: lines)")
      ->option_text("lines|faces")
      ->check(CLI::IsMember({"lines", "faces"}));
  command.add_flag("--stats", options.stats, "Print times and counts as JSON");
  addThreads(command, options.threads);
  addCacheSizes(command);
  addViewFlags(command, options.view);
}

void addInfo(CLI::App& program) {
  struct Options {
    std::string model, up;
  };
  auto [command, options] =
      addCommand<Options>(program, "info", "Describe a model as JSON", [](CLI::App& self, Options& given) {
        readEnvironment(self);
        runInfo(given.model, given.up);
      });
  command.add_option("MODEL", options.model, "A model file, or museum")->option_text(" ")->required();
  addModelUp(command, options.up);
}

void addLoad(CLI::App& program) {
  struct Options : LoadOptions {
    bool json = false;
  };
  auto [command, options] = addCommand<Options>(
      program, "load", "Walk many users through a server and report how they fare", [](CLI::App& self, Options& given) {
        readEnvironment(self);
        const LoadReport report = runLoad(given);
        printResult(given.json ? loadJson(report) : loadTable(report));
      });
  command.add_option("URL", options.url, "The server's address, or a link to its viewer")->option_text(" ")->required();
  command.add_option("--users", options.users, "How many walk (default: 10)")
      ->option_text("N")
      ->check(CLI::Range(1, 100'000));
  command.add_option("--seconds", options.seconds, "For how long (default: 10)")
      ->option_text("S")
      ->check(CLI::Range(0.01, 1e6));
  command.add_option("--rate", options.rate, "Views a second from each; with 0 they stand still (default: 30)")
      ->option_text("N")
      ->check(CLI::Range(0.0, 1000.0));
  command.add_option("--scene", options.scene, "The scene (default: the server's first)")->option_text("NAME");
  command.add_option("--token", options.token, "The server's view token")->option_text("TOKEN");
  command.add_flag("--reproject", options.reproject, "Behave as viewers that reproject, and so need fewer frames");
  command.add_flag("--json", options.json, "Report as JSON");
  addViewFlags(command, options.view);
}

void addLinks(CLI::App& program) {
  struct Options : LinksCommand {
    std::string configuration;
  };
  auto [command, options] = addCommand<Options>(program, "links", "Make, list and revoke links that open one scene",
                                                [](CLI::App& self, Options& given) {
                                                  readEnvironment(self);
                                                  if (!given.configuration.empty())
                                                    readConfiguration(self, given.configuration);
                                                  runLinks(given);
                                                });
  command.add_option("ACTION", options.action, "create, list or revoke")
      ->option_text(" ")
      ->required()
      ->check(CLI::IsMember({"create", "list", "revoke"}));
  command.add_option("SCENE", options.scene, "The scene's name")->option_text(" ")->required();
  command.add_option("LINK", options.link, "The id of the link to revoke")->option_text(" ");
  command.add_option("--role", options.role, "What a new link allows (default: view)")
      ->option_text("view|comment|edit")
      ->check(CLI::IsMember({"view", "comment", "edit"}));
  command.add_option("--name", options.name, "Who or what it is for")->option_text("TEXT");
  command
      .add_option("--expires", options.expires,
                  "How long it lasts: seconds, or as 90m, 12h or 14d (default: until revoked)")
      ->option_text("TIME");
  command
      .add_option("--public-url", options.publicUrl, "The address that users open (default: " + options.publicUrl + ")")
      ->option_text("URL");
  command.add_option("--config", options.configuration, "The server's configuration file")->option_text("FILE");
  addStoragePlace(command, options.storage);
}

void addCopyEdits(CLI::App& program) {
  struct Options {
    std::string scene, from, to;
    bool replace = false;
    std::filesystem::path natsCa;
  };
  auto [command, options] = addCommand<Options>(
      program, "copy-edits", "Move, back up or restore a scene's edits", [](CLI::App&, Options& given) {
        const uint64_t revision = copyEdits(given.scene, given.from, given.to, given.replace, given.natsCa);
        printResult(fmt::format("copied {} at revision {}\n", given.scene, revision));
      });
  command.footer("A place is a data folder or a nats:// URL. The source is not changed, and may be in use.");
  command.add_option("SCENE", options.scene, "The scene's name")->option_text(" ")->required();
  command.add_option("--from", options.from, "Where its edits are")->option_text("PLACE")->required();
  command.add_option("--to", options.to, "Where to put them")->option_text("PLACE")->required();
  command.add_flag("--replace", options.replace, "Discard the scene's edits that are there already");
  addNatsCa(command, options.natsCa);
}

}  // namespace

int runCommandLine(int count, const char* const* arguments) {
  if (count == 5 && std::string_view(arguments[1]) == kImporterCommand) {
    return importConfined(arguments[2], arguments[3], std::stoull(arguments[4]));
  }
  CLI::App program("Scancast lets many people walk through one 3D scene from any browser.", "scancast");
  program.set_version_flag("--version", "scancast " SCANCAST_VERSION, "Print the version and exit");
  program.option_defaults()->take_last();
  program.require_subcommand(0, 1);
  for (const auto add : {addServe, addRender, addInfo, addLoad, addLinks, addCopyEdits}) add(program);
  program.footer(
      "Examples:\n"
      "  scancast serve                     the built-in museum, at http://127.0.0.1:8080/\n"
      "  scancast serve house.glb           your own model\n"
      "  scancast render house.glb -o house.jpg --size 3840x2160\n"
      "  scancast serve --help              all options of a command");
  try {
    program.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : kWrongUsage;
  }
  if (!program.get_subcommands().empty()) return 0;
  std::cerr << program.help();
  return kWrongUsage;
}

}  // namespace scancast
