// The wrapper of CLI11 that twohopd and twohop share. CLI11 takes about nine seconds to compile, so
// only flag_parser.cc includes it.

#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "common/numbers.h"
#include "common/status.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

namespace twohop {

// A flag that has been declared. Each method adds a rule to it, and returns it.
struct Flag {
  Flag Required() const;
  Flag Excludes(Flag other) const;
  Flag Needs(Flag other) const;
  Flag FromVariable(const std::string& name) const;

  CLI::Option* option;
};

// The flags of a program, or of one of its commands. Each declaration binds a variable, which must
// live until Parse has returned. A name without a leading dash declares a positional argument.
class Flags {
 public:
  // A daemon's flags can also come from TWOHOP_* variables and then from a --config file, and its
  // help shows their defaults. A tool has commands, whose operands may be any text.
  enum class Style : uint8_t { kDaemon, kTool };

  Flags(Style style, const std::string& program, const std::string& description);

  // Declares a command. The program's own flags may come before or after its name.
  Flags Command(const std::string& name, const std::string& help);
  // Sets the heading in the help for the flags that are declared next.
  void Group(const std::string& heading);

  Flag Switch(const std::string& name, bool& value, const std::string& help);
  Flag Switch(const std::string& name, std::function<void()> on_given, const std::string& help);
  Flag Path(const std::string& name, std::string& value, const std::string& help);
  Flag Bytes(const std::string& name, uint64_t& value, const std::string& help, uint64_t least,
             uint64_t most = UINT64_MAX);
  Flag Choice(const std::string& name, std::string& value, const std::string& help,
              const std::vector<std::string>& choices, bool ignore_case = false);
  Flag Operands(const std::string& name, std::vector<std::string>& values, const std::string& help);
  // A flag that may be repeated. `check` sees each value.
  Flag Repeated(const std::string& name, const char* type, std::vector<std::string>& values,
                const std::string& help, std::function<absl::Status(const std::string&)> check);

  // Numbers are parsed here, because CLI11 reads -1 as 2^64 - 1 and 010 as 8.
  template <typename T>
  Flag Number(const std::string& name, T& value, const std::string& help,
              std::type_identity_t<T> least = std::numeric_limits<T>::lowest(),
              std::type_identity_t<T> most = std::numeric_limits<T>::max()) {
    return Add(name, "N", fmt::format("{}", value), value, help,
               [=](std::string_view text) { return ParseNumber(text, least, most); });
  }

  // Declares a flag of any other type. `parse` turns its text into a StatusOr.
  template <typename T, typename Parse>
  Flag Add(const std::string& name, const char* type, const std::string& shown_default, T& value,
           const std::string& help, Parse parse) {
    return AddText(name, type, shown_default, help, [&value, parse](const std::string& text) {
      TWOHOP_ASSIGN(value, parse(text));
      return absl::OkStatus();
    });
  }

  // If this command is chosen, Parse runs `check` last and returns its failure. A command has one.
  void SetCheck(std::function<absl::Status()> check);

  // Sets the variables. Returns false if it printed the help or the version instead.
  absl::StatusOr<bool> Parse(int argc, const char* const* argv);
  // After Parse, these tell whether the user gave a flag of this object, and chose this command.
  bool Given(const std::string& name) const;
  bool Chosen() const;

  const std::string& name() const;

 private:
  Flags(Style style, std::shared_ptr<CLI::App> app) : style_(style), app_(std::move(app)) {}

  Flag AddText(const std::string& name, const char* type, const std::string& shown_default,
               const std::string& help, std::function<absl::Status(const std::string&)> set);

  Style style_;
  std::shared_ptr<CLI::App> app_;
};

}  // namespace twohop
