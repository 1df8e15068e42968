#include "core/import/converters/converter.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <sstream>

#include "core/import/files/binary.hpp"
#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr int kRecordDescriptor = 3, kCannotStart = 127;

/// Beside the program in a build, and in libexec once installed.
Path converterFolder(const ConverterOptions& options) {
  if (!options.folder.empty()) return options.folder;
  std::error_code ignored;
  const Path home = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  return fs::exists(home / "converters", ignored) ? home / "converters" : home.parent_path() / "libexec/scancast";
}

/// Empty if there is none.
Path findNode() {
  const char* given = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe): nothing changes the environment.
  std::istringstream folders(std::string(given ? given : "") + ":/usr/local/bin:/usr/bin");
  std::error_code ignored;
  for (std::string folder; std::getline(folders, folder, ':');) {
    const Path node = Path(folder) / "node";
    if (node.is_absolute() && access(node.c_str(), X_OK) == 0) return fs::canonical(node, ignored);
  }
  return {};
}

[[noreturn]] void refuseWithout(const Converter& converter, std::string_view missing) {
  throw Error("unsupported_format", fmt::format("the {} converter is not installed: {}", converter.title, missing));
}

std::vector<std::string> commandOf(const Converter& converter, const ConverterOptions& options) {
  const Path file = converterFolder(options) / converter.file;
  if (std::error_code ignored; !fs::exists(file, ignored))
    refuseWithout(converter, fmt::format("{} is missing from libexec/scancast", converter.file));
  if (file.extension() != ".js") return {file, converter.argument};
  const Path node = findNode();
  if (node.empty()) refuseWithout(converter, "it needs Node.js 18 or later (the package nodejs)");
  return {node, fmt::format("--max-old-space-size={}", options.memory >> 20), file, converter.argument};
}

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("busy", "too many files are open to start a converter");
    reading = Descriptor(ends[0]);
    writing = Descriptor(ends[1]);
  }
  Descriptor reading, writing;
};

/// The child's side of `fork`, where nothing may allocate. `streams` become its descriptors 0 to 3.
[[noreturn]] void becomeConverter(char* const* command, std::array<int, 4> streams, const Landlock& rules,
                                  uint64_t memory) {
  for (int& stream : streams) stream = fcntl(stream, F_DUPFD, kRecordDescriptor + 1);
  for (int number = 0; number <= kRecordDescriptor; ++number) dup2(streams[number], number);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  rules.enforce();
  closefrom(kRecordDescriptor + 1);
  // V8 reserves gigabytes of address space, so the bound is on what can be written.
  const rlimit heap{memory, memory}, none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  setrlimit(RLIMIT_DATA, &heap);
  const std::array<const char*, 3> environment{"OPENSSL_CONF=/dev/null", "LC_ALL=C"};
  execve(command[0], command, const_cast<char* const*>(environment.data()));
  _exit(kCannotStart);
}

class ConverterProcess {
 public:
  ConverterProcess(const Converter& converter, const FileBytes& input, const ConverterOptions& options)
      : converter_(converter),
        memory_(options.memory),
        time_(options.time + options.timePerMebibyte * static_cast<int64_t>(input.view().size() >> 20)),
        deadline_(Clock::now() + time_) {
    std::vector<std::string> words = commandOf(converter, options);
    std::vector<char*> command(words.size() + 1);
    std::ranges::transform(words, command.begin(), [](std::string& word) { return word.data(); });
    Landlock rules;
    allowConverters(rules, options);
    const Descriptor file = input.open();
    const int log = log_.writing.number();
    child_ = fork();
    if (child_ == 0)
      becomeConverter(command.data(), {file.number(), log, log, records_.writing.number()}, rules, memory_);
    if (child_ < 0) throw Error("busy", "cannot start a converter: " + std::generic_category().message(errno));
    records_.writing = Descriptor();
    log_.writing = Descriptor();
  }
  ConverterProcess(const ConverterProcess&) = delete;
  ConverterProcess& operator=(const ConverterProcess&) = delete;
  ~ConverterProcess() {
    if (child_ > 0) end();
  }

  /// The next bytes of its records. They are allocated as they come, whatever `size` claims.
  std::string read(size_t size) {
    std::string bytes;
    for (size_t done = 0; done < size;) {
      if (done == bytes.size()) bytes.resize(std::min(size, 2 * done + (1 << 20)));
      awaitRecords();
      const ssize_t got = ::read(records_.reading.number(), &bytes[done], bytes.size() - done);
      if (got <= 0) reportDeath();
      done += got;
    }
    return bytes;
  }

  [[noreturn]] void reportNoMemory() const {
    throw Error("model_too_large", fmt::format("the {} converter needs more than its limit of {} MiB of memory",
                                               converter_.title, memory_ >> 20));
  }

 private:
  void awaitRecords() {
    for (;;) {
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - Clock::now()).count();
      if (left <= 0) fail("the {} converter took longer than its limit of {} s", converter_.title, time_.count());
      std::array<pollfd, 2> streams{{{records_.reading.number(), POLLIN, 0}, {log_.reading.number(), POLLIN, 0}}};
      if (poll(streams.data(), streams.size(), static_cast<int>(std::min<int64_t>(left, 60'000))) <= 0) continue;
      if (streams[1].revents != 0) {
        readLog();
      } else if (streams[0].revents != 0) {
        return;
      }
    }
  }

  /// Libraries print much. Only the end is kept, for the cause of a death.
  void readLog() {
    std::array<char, 8192> block;
    const ssize_t got = ::read(log_.reading.number(), block.data(), block.size());
    if (got <= 0) {
      log_.reading = Descriptor();
      return;
    }
    lastWords_.erase(0, lastWords_.size() - std::min(lastWords_.size(), block.size()));
    lastWords_.append(block.data(), got);
  }

  /// Returns the wait status.
  int end() {
    int status = 0;
    kill(child_, SIGKILL);
    waitpid(std::exchange(child_, 0), &status, 0);
    return status;
  }

  [[noreturn]] void reportDeath() {
    const int status = end();
    const std::string words = lowerCase(lastWords_);
    const auto says = [&](std::string_view phrase) { return words.find(phrase) != std::string::npos; };
    if (says("out of memory") || says("bad_alloc") || says("oom") || says("cannot allocate") || says("failed to map"))
      reportNoMemory();
    if (says("error while loading shared libraries") || says("err_module_not_found") || says("cannot find module"))
      refuseWithout(converter_, "a library that it needs is missing");
    if (WIFEXITED(status) && WEXITSTATUS(status) == kCannotStart) refuseWithout(converter_, "it cannot be started");
    fail("the {} converter died on this file ({}); it is damaged or too large", converter_.title,
         WIFEXITED(status) ? fmt::format("status {}", WEXITSTATUS(status)) : sigdescr_np(WTERMSIG(status)));
  }

  const Converter& converter_;
  uint64_t memory_;
  std::chrono::seconds time_;
  Clock::time_point deadline_;
  Pipe records_, log_;
  pid_t child_ = 0;
  std::string lastWords_;
};

}  // namespace

void allowConverters(Landlock& rules, const ConverterOptions& options) {
  rules.allowRunning(converterFolder(options));
  rules.allowRunning(findNode());
  for (const char* libraries : {"/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib"})
    rules.allowRunning(libraries);
  for (const char* data : {"/usr/share", "/etc/ld.so.cache", "/dev/null"}) rules.allowReading(data);
}

void runConverter(const Converter& converter, const FileBytes& input, Context& context,
                  const std::function<void(Record&)>& take) try {
  ConverterProcess process(converter, input, context.converters);
  for (;;) {
    const std::string sizes = process.read(8);
    Record record{parseJson(decodeText(process.read(load<uint32_t>(sizes.data()))))};
    record.bytes = process.read(load<uint32_t>(&sizes[4]));
    const std::string type = record.fields.at("type");
    if (type == "end") return;
    if (type == "no_memory") process.reportNoMemory();
    if (type == "failure") {
      throw Error(record.fields.value("too_large", false) ? "model_too_large" : "bad_model",
                  record.fields.value("text", "").substr(0, 500));
    }
    if (type == "progress") {
      context.progress(record.fields.at("share"));
    } else if (type == "warning") {
      context.warn(record.fields.at("text"));
    } else {
      take(record);
    }
  }
} catch (const Json::exception& error) {
  fail("the {} converter gave a wrong answer: {}", converter.title, causeOf(error));
}

}  // namespace scancast::importing
