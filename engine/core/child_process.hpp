#pragma once

#include <sys/types.h>

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "engine/core/progress.hpp"

namespace backsight {

/// Another program, started without a shell. It and its own children end with this object, or with this
/// program if that is killed.
class ChildProcess {
 public:
  /// Where its standard output goes, besides a descriptor.
  static constexpr int kToRead = -1;
  static constexpr int kToMessages = -2;

  /// It starts in `folder`, if one is given.
  explicit ChildProcess(std::vector<std::string> command, int output = kToRead,
                        const std::filesystem::path& folder = {});
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Fewer than `count` bytes only at the end.
  void read(size_t count, std::string& bytes) const;
  /// False if it no longer listens.
  bool write(std::string_view bytes) const;
  /// Waits for the end. Returns its last line of messages if it failed, and else nothing.
  std::string wait(const Progress& progress = {});
  /// False if it still runs after so long. Its input ends here.
  bool ends_within(double seconds, const Progress& progress) const;
  /// The last few thousand bytes of them, without the final line break.
  std::string messages() const;

 private:
  std::string program_;
  pid_t process_ = -1;
  int channel_ = -1;
  int messages_ = -1;
  std::array<int, 2> lifeline_ = {-1, -1};
};

}  // namespace backsight
