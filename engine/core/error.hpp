#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace backsight {

/// A file that cannot be read or written, or data that cannot be worked on.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::filesystem::path& file, const std::string& cause)
      : std::runtime_error(file.string() + ": " + cause) {}
};

/// A request that makes no sense: an unknown method, a value out of range.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Unwinds a long call whose stop token was triggered.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace backsight
