#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/io/export.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

class ConvertCommand : public Command {
 public:
  std::string name() const override { return "convert"; }
  std::string summary() const override {
    return "Write a scan in another format, at full resolution and with its attributes";
  }

  void declare(Arguments& arguments) override {
    arguments.add("IN", "", input_, "The scan to read");
    arguments.add("OUT", "", output_, "The file to write; its ending chooses the format");
    arguments.add("--transform", "MATRIX", transform_, "Move the points by this pose");
  }

  Answer run(const Progress& progress) const override {
    const Pose pose = transform_.empty() ? Pose::Identity() : read_matrix(transform_);
    const uint64_t points = export_scan(source_at(input_), pose, output_, progress);
    return {{{"points", points}, {"file", output_}},
            fmt::format("{} points written to {}\n", points, output_)};
  }

 private:
  std::string input_;
  std::string output_;
  std::string transform_;
};

}  // namespace

std::unique_ptr<Command> make_convert_command() {
  return std::make_unique<ConvertCommand>();
}

}  // namespace backsight
