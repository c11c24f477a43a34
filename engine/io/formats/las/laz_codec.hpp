#pragma once

#include <sys/types.h>

#include "engine/io/formats/las/header.hpp"

namespace backsight {

/// A run of the LAZ codec, laz-rs, which is a program of its own: a Python with the package lazrs. Where
/// there is none, each of these throws an `InputError` that says what to install.
class LazCodec {
 public:
  /// The record that tells readers how such points will be compressed.
  static std::string describe(const LasHeader& header);
  /// The file's records are then to be had from `read`.
  static std::unique_ptr<LazCodec> unpack(const LasHeader& header);
  /// What is given to `write` goes to `descriptor`, from the header's `points_place` on.
  static std::unique_ptr<LazCodec> pack(const LasHeader& header, int descriptor);

  LazCodec(std::filesystem::path file, const std::string& python, std::vector<std::string> arguments,
           int output = -1);
  LazCodec(const LazCodec&) = delete;
  LazCodec& operator=(const LazCodec&) = delete;
  ~LazCodec();

  /// Fewer than `count` bytes only at the end.
  void read(size_t count, std::string& bytes);
  void write(std::string_view bytes);
  /// Waits for the end. Returns the codec's last words if it failed, and else nothing.
  std::string wait();
  /// The same, but throws them. `what` says what could not be done.
  void finish(const std::string& what);

 private:
  std::filesystem::path file_;
  pid_t process_ = -1;
  int channel_ = -1;
  int messages_ = -1;
};

}  // namespace backsight
