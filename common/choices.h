// A stop is the error for a file that could be read in several ways. It has the options for each.

#pragma once

#include <string>
#include <vector>

#include <absl/status/status.h>
#include <absl/strings/cord.h>
#include <absl/strings/str_split.h>

#include "common/status.h"

namespace twohop {

// One way to read a file.
struct Choice {
  std::string options;  // As a shell takes them: "--columns 2,3".
  std::string meaning;  // Follows them in the message: "for 'user' and 'item'".
};

inline constexpr const char* kChoicesPayload = "twohop/choices";

// Adds the choices to the message of `error`, and keeps their options for ChoicesIn.
inline absl::Status WithChoices(const absl::Status& error, const std::vector<Choice>& choices) {
  std::string message(MessageOf(error));
  std::string lines;
  for (const auto& [options, meaning] : choices) {
    message += (lines.empty() ? "; pass " : ", or ") + options;
    if (!meaning.empty()) message += " " + meaning;
    lines += options + '\0';
  }
  absl::Status stop(error.code(), message);
  stop.SetPayload(kChoicesPayload, absl::Cord(lines));
  return stop;
}

// The options of each choice. There are none unless `status` is a stop.
inline std::vector<std::string> ChoicesIn(const absl::Status& status) {
  const std::string lines(status.GetPayload(kChoicesPayload).value_or(absl::Cord()));
  return absl::StrSplit(lines, '\0', absl::SkipEmpty());
}

}  // namespace twohop
