#include "app/cli/command.hpp"
#include "engine/io/formats/las/laz_codec.hpp"

namespace backsight {
namespace {

class SetUpLazCommand : public Command {
 public:
  std::string name() const override { return "set-up-laz"; }
  std::string summary() const override { return "Download and install the codec that LAZ files need"; }
  void declare(Arguments& arguments) override {
    arguments.add("--from", "WHEEL", wheel_, "Install this wheel of lazrs, without a network");
  }

  Answer run(const Progress& progress) const override {
    const std::string folder = set_up_laz_codec(wheel_, progress);
    return {{{"folder", folder}}, "LAZ files can now be read and written. The codec is in " + folder + "\n"};
  }

 private:
  std::string wheel_;
};

}  // namespace

std::unique_ptr<Command> make_set_up_laz_command() {
  return std::make_unique<SetUpLazCommand>();
}

}  // namespace backsight
