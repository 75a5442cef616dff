// Kinds of argument, read strictly and kept from CLI11's own interpretations.

#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include <CLI/App.hpp>

#include "common/numbers.h"

namespace twohop {

// CLI11 splits "[a,b]", and gives "++", "{}" and "%%" meanings of its own. Ids
// may be any of these, so they pass through it behind a byte that no argument can hold.
inline constexpr char kShield = '\0';

inline std::vector<std::string> ShieldedArguments(int argc, const char* const* argv) {
  std::vector<std::string> arguments;
  bool only_operands = false;
  for (const std::string argument : std::span(argv + 1, argv + argc)) {
    if (argument == "--" && !only_operands) {
      only_operands = true;
      continue;
    }
    const bool odd =
        argument.empty() || std::string_view("[{+%").find(argument[0]) != std::string::npos;
    arguments.push_back(only_operands || odd ? kShield + argument : argument);
  }
  std::ranges::reverse(arguments);
  return arguments;
}

inline std::string Unshielded(const std::string& argument) {
  return argument.substr(argument.starts_with(kShield) ? 1 : 0);
}

template <typename T, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& name, const char* type, T& value,
                       const char* help, Parse parse) {
  const auto set = [name, &value, parse](const std::string& text) {
    const auto parsed = parse(Unshielded(text));
    if (!parsed.ok()) throw CLI::ValidationError(name, std::string(parsed.status().message()));
    value = *parsed;
  };
  return app.add_option_function<std::string>(name, set, help)->type_name(type);
}

inline CLI::Option* AddFile(CLI::App& app, const std::string& name, std::string& value,
                            const char* help) {
  return AddParsed(app, name, "FILE", value, help,
                   [](std::string text) -> absl::StatusOr<std::string> {
                     if (text.empty()) return absl::InvalidArgumentError("the path is empty");
                     return text;
                   });
}

template <typename T>
CLI::Option* AddNumber(CLI::App& app, const std::string& name, T& value, const char* help, T least,
                       T most) {
  return AddParsed(app, name, "N", value, help,
                   [=](const std::string& text) { return ParseNumber(text, least, most); });
}

}  // namespace twohop
