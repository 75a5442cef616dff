#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <string>
#include <vector>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "common/address.h"
#include "common/numbers.h"

namespace twohop {

// Declares flags by what they hold. Values are parsed here, since CLI11 reads -1 as 2^64 - 1 and
// 010 as 8.
class Flags {
 public:
  Flags() {
    app_.option_defaults()->take_last();
    app_.set_version_flag("--version", "twohopd " TWOHOP_VERSION);
    app_.set_config("--config", "", "A file of 'flag = value' lines")
        ->type_name("FILE")
        ->take_last();
    // Or it would take a list of addresses for several values, and keep the last.
    app_.get_config_formatter_base()->arrayDelimiter('\0');
    app_.allow_config_extras(CLI::config_extras_mode::error);
    app_.footer("Every flag can also come from a variable: TWOHOP_DATA_DIR for --data-dir.");
    app_.get_formatter()->column_width(40);
  }

  void Group(const std::string& name) { app_.option_defaults()->group(name); }

  void Switch(const std::string& name, bool& value, const std::string& help) {
    app_.add_flag(name, value, help);
  }

  void Path(const std::string& name, std::string& value, const std::string& help) {
    Add(name, "PATH", value, value, help, [](std::string_view text) -> absl::StatusOr<std::string> {
      if (text.empty()) return absl::InvalidArgumentError("the path is empty");
      return std::string(text);
    });
  }

  void Endpoint(const std::string& name, Address& value, const std::string& help) {
    Add(name, "HOST:PORT", value.ToString(), value, help, Address::Parse);
  }

  template <typename T>
  void Number(const std::string& name, T& value, const std::string& help,
              T least = std::numeric_limits<T>::lowest(), T most = std::numeric_limits<T>::max()) {
    Add(name, "N", fmt::format("{}", value), value, help,
        [=](std::string_view text) { return ParseNumber(text, least, most); });
  }

  void Bytes(const std::string& name, uint64_t& value, const std::string& help, uint64_t least,
             uint64_t most = UINT64_MAX) {
    Add(name, "BYTES", fmt::format("{}MiB", value >> 20), value, help,
        [=](std::string_view text) { return ParseBytes(text, least, most); });
  }

  template <typename T, typename Parse>
  void Add(const std::string& name, const char* type, const std::string& shown_default, T& value,
           const std::string& help, Parse parse) {
    const auto set = [name, &value, parse](const std::string& text) {
      const absl::StatusOr<T> parsed = parse(text);
      if (!parsed.ok()) throw CLI::ValidationError(name, std::string(parsed.status().message()));
      value = *parsed;
    };
    app_.add_option_function<std::string>(name, set, help)
        ->type_name(type)
        ->default_str(shown_default);
  }

  // Returns false if it printed the help or the version.
  absl::StatusOr<bool> Parse(int argc, const char* const* argv) {
    // CLI11 would rank the file above the variables, so they go in as arguments before the real
    // ones.
    std::vector<std::string> arguments = FromEnvironment();
    arguments.insert(arguments.end(), argv + 1, argv + argc);
    std::ranges::reverse(arguments);
    try {
      app_.parse(arguments);
    } catch (const CLI::Success& request) {
      app_.exit(request);
      return false;
    } catch (const CLI::FileError& error) {
      return absl::InvalidArgumentError(fmt::format("--config: {}", error.what()));
    } catch (const CLI::ParseError& error) {
      return absl::InvalidArgumentError(error.what());
    }
    return true;
  }

  bool Given(const std::string& name) const { return app_.count(name) > 0; }

 private:
  std::vector<std::string> FromEnvironment() const {
    std::vector<std::string> arguments;
    for (const CLI::Option* option : app_.get_options()) {
      const std::string& name = option->get_lnames().front();
      if (name == "help" || name == "version") continue;
      const std::string variable =
          "TWOHOP_" + absl::AsciiStrToUpper(absl::StrReplaceAll(name, {{"-", "_"}}));
      const char* value = secure_getenv(variable.c_str());
      if (value != nullptr && *value != '\0') arguments.push_back("--" + name + "=" + value);
    }
    return arguments;
  }

  CLI::App app_{"Answers questions about the 2-hop neighbourhoods of a changing graph.", "twohopd"};
};

}  // namespace twohop
