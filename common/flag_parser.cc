#include "common/flag_parser.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <span>
#include <sstream>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/strip.h>

#include "common/secret_file.h"

namespace twohop {
namespace {

// CLI11 splits "[a,b]", and gives "++", "{}" and "%%" meanings of its own. An id may be any of
// these, so such arguments pass through CLI11 behind a byte that no real argument can hold.
constexpr char kEscape = '\0';

std::vector<std::string> Escaped(std::span<const char* const> given) {
  std::vector<std::string> arguments;
  bool only_operands = false;
  for (const std::string argument : given) {
    if (argument == "--" && !std::exchange(only_operands, true)) continue;
    const bool special = argument.empty() || argument.find_first_of("[{+%") == 0;
    arguments.push_back(only_operands || special ? kEscape + argument : argument);
  }
  return arguments;
}

std::string Unescaped(const std::string& argument) {
  return argument.substr(argument.starts_with(kEscape) ? 1 : 0);
}

// The variables become arguments before the real ones, which therefore win.
std::vector<std::string> AfterVariables(const CLI::App& app, std::span<const char* const> given) {
  std::vector<std::string> arguments;
  for (const CLI::Option* option : app.get_options()) {
    const std::string& name = option->get_lnames().front();
    if (name == "help" || name == "version") continue;
    const std::string variable =
        "TWOHOP_" + absl::AsciiStrToUpper(absl::StrReplaceAll(name, {{"-", "_"}}));
    const char* value = secure_getenv(variable.c_str());
    if (value != nullptr && *value != '\0') arguments.push_back("--" + name + "=" + value);
  }
  arguments.insert(arguments.end(), given.begin(), given.end());
  return arguments;
}

// Returns the value of the last --config among `arguments`, or an empty string.
std::string ConfigPath(std::span<const std::string> arguments) {
  std::string path;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--help" || arguments[i] == "-h" || arguments[i] == "--version") return "";
    if (arguments[i] == "--config" && i + 1 < arguments.size()) path = arguments[++i];
    if (arguments[i].starts_with("--config=")) path = arguments[i].substr(sizeof("--config"));
  }
  return path;
}

// For each flag whose value comes from the --config file, its "PATH:LINE".
using ConfigPlaces = std::map<std::string, std::string>;

// Adds an argument for each line of the --config file whose flag is not among `arguments` yet.
// CLI11 could read the file itself, but only in plain UTF-8, and its errors would name no line.
absl::StatusOr<ConfigPlaces> AddConfigFile(const CLI::App& app,
                                           std::vector<std::string>& arguments) {
  ConfigPlaces places;
  const std::string path = ConfigPath(arguments);
  if (path.empty()) return places;
  CLI::ConfigBase syntax;
  // Without this, CLI11 takes a list of addresses for several values.
  syntax.arrayDelimiter('\0');
  std::vector<std::string> added;
  TWOHOP_TRY(ForEachNumberedEntry(path, [&](absl::string_view entry, int line) {
    if (entry.front() == '[' && absl::AsciiStrToLower(entry) != "[default]") {
      return absl::InvalidArgumentError("expected 'flag = value'; the file has no sections");
    }
    std::istringstream text(std::string(entry.substr(0, entry.find_last_not_of(", \t") + 1)));
    for (const CLI::ConfigItem& item : syntax.from_config(text)) {
      const std::string flag = "--" + std::string(absl::StripPrefix(item.fullname(), "--"));
      if (app.get_option_no_throw(flag) == nullptr || flag == "--config") {
        return absl::InvalidArgumentError("expected 'flag = value', but there is no flag " + flag);
      }
      const auto is_flag = [&](const std::string& given) {
        return given == flag || given.starts_with(flag + "=");
      };
      if (std::ranges::any_of(arguments, is_flag)) continue;
      places[flag] = fmt::format("{}:{}", path, line);
      // CLI11 would read "--flag=" as if its value were the next argument.
      const std::string value = item.inputs.empty() ? "" : item.inputs.back();
      added.push_back(value.empty() ? flag : fmt::format("{}={}", flag, value));
      if (value.empty() && app.get_option(flag)->get_expected_min() > 0) added.emplace_back();
    }
    return absl::OkStatus();
  }));
  arguments.insert(arguments.begin(), added.begin(), added.end());
  return places;
}

// Puts the file and the line before a message about a flag that came from the --config file.
std::string WithConfigPlace(const std::string& message, const ConfigPlaces& places) {
  const size_t start = std::min(message.find("--"), message.size());
  const auto place = places.find(message.substr(start, message.find_first_of(": ", start) - start));
  return place == places.end() ? message : place->second + ": " + message;
}

// Reads a size such as 512MiB: a whole number, an optional K, M, G or T (powers of 1,024), and an
// optional "B" or "iB".
absl::StatusOr<uint64_t> ParseBytes(std::string_view text, uint64_t least, uint64_t most) {
  const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::string unit = absl::AsciiStrToLower(std::string(text.substr(digits)));
  int shift = 0;
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    if (digits > 0 && (unit == prefix || unit == prefix + "b" || unit == prefix + "ib")) {
      const auto count = ParseNumber<uint64_t>(text.substr(0, digits), 0, most >> shift);
      if (count.ok() && *count << shift >= least) return *count << shift;
      return absl::InvalidArgumentError(
          fmt::format("must be from {} to {} bytes, not {}", least, most, text));
    }
    shift += 10;
  }
  return absl::InvalidArgumentError(fmt::format("expected a size such as 512MiB, not '{}'", text));
}

}  // namespace

Flag Flag::Required() const { return {option->required()}; }
Flag Flag::Excludes(Flag other) const { return {option->excludes(other.option)}; }
Flag Flag::Needs(Flag other) const { return {option->needs(other.option)}; }
Flag Flag::FromVariable(const std::string& name) const { return {option->envname(name)}; }

Flags::Flags(Style style, const std::string& program, const std::string& description)
    : Flags(style, std::make_shared<CLI::App>(description, program)) {
  if (style == Style::kDaemon) app_->option_defaults()->take_last();
  app_->set_version_flag("--version", program + " " TWOHOP_VERSION);
  if (style == Style::kTool) {
    app_->fallthrough()->require_subcommand(0, 1);
    return;
  }
  app_->add_option("--config")->description("A file of 'flag = value' lines")->type_name("FILE");
  app_->footer("Every flag can also come from a variable: TWOHOP_DATA_DIR for --data-dir.");
  app_->get_formatter()->column_width(40);
}

Flags Flags::Command(const std::string& name, const std::string& help) {
  return {style_, std::shared_ptr<CLI::App>(app_, app_->add_subcommand(name, help))};
}

void Flags::Group(const std::string& heading) { app_->option_defaults()->group(heading); }

Flag Flags::Switch(const std::string& name, bool& value, const std::string& help) {
  return {app_->add_flag(name, value, help)};
}

Flag Flags::Switch(const std::string& name, std::function<void()> on_given,
                   const std::string& help) {
  return {app_->add_flag_callback(name, std::move(on_given), help)};
}

Flag Flags::Path(const std::string& name, std::string& value, const std::string& help) {
  const auto parse = [](const std::string& text) -> absl::StatusOr<std::string> {
    if (text.empty()) return absl::InvalidArgumentError("the path is empty");
    return text;
  };
  return Add(name, style_ == Style::kDaemon ? "PATH" : "FILE", value, value, help, parse);
}

Flag Flags::Bytes(const std::string& name, uint64_t& value, const std::string& help, uint64_t least,
                  uint64_t most) {
  return Add(name, "BYTES", fmt::format("{}MiB", value >> 20), value, help,
             [=](std::string_view text) { return ParseBytes(text, least, most); });
}

Flag Flags::Choice(const std::string& name, std::string& value, const std::string& help,
                   const std::vector<std::string>& choices, bool ignore_case) {
  CLI::Option* option = app_->add_option(name, value, help);
  return {ignore_case ? option->transform(CLI::IsMember(choices, CLI::ignore_case))
                      : option->check(CLI::IsMember(choices))};
}

Flag Flags::Operands(const std::string& name, std::vector<std::string>& values,
                     const std::string& help) {
  const auto set = [&values](const std::vector<std::string>& arguments) {
    for (const std::string& argument : arguments) values.push_back(Unescaped(argument));
  };
  return {app_->add_option_function<std::vector<std::string>>(name, set, help)->type_name("")};
}

Flag Flags::Repeated(const std::string& name, const char* type, std::vector<std::string>& values,
                     const std::string& help,
                     std::function<absl::Status(const std::string&)> check) {
  const Flag flag =
      AddText(name, type, "", help, [&values, check = std::move(check)](const std::string& text) {
        values.push_back(text);
        return check(text);
      });
  return {flag.option->trigger_on_parse()};
}

Flag Flags::AddText(const std::string& name, const char* type, const std::string& shown_default,
                    const std::string& help, std::function<absl::Status(const std::string&)> set) {
  const bool is_tool = style_ == Style::kTool;
  const auto set_or_throw = [name, is_tool, set = std::move(set)](const std::string& text) {
    const absl::Status status = set(is_tool ? Unescaped(text) : text);
    if (!status.ok()) throw CLI::ValidationError(name, std::string(status.message()));
  };
  CLI::Option* option = app_->add_option_function<std::string>(name, set_or_throw, help);
  return {option->type_name(type)->default_str(is_tool ? "" : shown_default)};
}

void Flags::SetCheck(std::function<absl::Status()> check) {
  app_->final_callback([check = std::move(check)] {
    const absl::Status status = check();
    if (!status.ok()) throw CLI::ValidationError(std::string(status.message()));
  });
}

absl::StatusOr<bool> Flags::Parse(int argc, const char* const* argv) {
  const std::span given(argv + 1, argv + argc);
  std::vector<std::string> arguments =
      style_ == Style::kTool ? Escaped(given) : AfterVariables(*app_, given);
  ConfigPlaces places;
  if (style_ == Style::kDaemon) {
    absl::StatusOr<ConfigPlaces> read = InContext("--config", AddConfigFile(*app_, arguments));
    if (!read.ok()) return absl::InvalidArgumentError(read.status().message());
    places = *std::move(read);
  }
  std::ranges::reverse(arguments);  // CLI11 takes them from the back.
  try {
    app_->parse(arguments);
  } catch (const CLI::Success& request) {
    app_->exit(request);
    return false;
  } catch (const CLI::ExtrasError& error) {
    if (style_ == Style::kDaemon) return absl::InvalidArgumentError(error.what());
    return absl::InvalidArgumentError(
        fmt::format("did not expect '{}'", Unescaped(app_->remaining(true).front())));
  } catch (const CLI::ParseError& error) {
    return absl::InvalidArgumentError(WithConfigPlace(error.what(), places));
  }
  return true;
}

bool Flags::Given(const std::string& name) const { return app_->count(name) > 0; }
bool Flags::Chosen() const { return app_->parsed(); }
const std::string& Flags::name() const { return app_->get_name(); }

}  // namespace twohop
