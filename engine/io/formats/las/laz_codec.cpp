#include "engine/io/formats/las/laz_codec.hpp"

#include <fmt/format.h>

#include "engine/core/installation.hpp"
#include "engine/core/temporary.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "laz_codec_source.hpp"

namespace backsight {
namespace {

constexpr const char* kSystemPython = "/usr/bin/python3";

std::string hex_of(std::string_view bytes) {
  std::string hex;
  for (const char byte : bytes) hex += fmt::format("{:02x}", static_cast<uint8_t>(byte));
  return hex;
}

std::filesystem::path codec_folder() {
  return user_folder("XDG_DATA_HOME", ".local/share") / "laz";
}

std::vector<std::string> codec_command(const std::string& python, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {python, "-c", kLazCodecSource});
  return arguments;
}

std::string fault_of_codec(const std::string& python) {
  return ChildProcess(codec_command(python, {"describe", "0", "0"})).wait();
}

std::unique_ptr<ChildProcess> run_codec(const LasHeader& header, const std::vector<std::string>& arguments,
                                        int output = ChildProcess::kToRead) {
  std::vector<std::string> candidates = {library_folder() / "../../../laz/bin/python",
                                         codec_folder() / "bin/python", "python3", kSystemPython};
  if (const char* const chosen = std::getenv("BACKSIGHT_LAZ_PYTHON")) candidates = {chosen};
  for (const std::string& python : candidates) {
    if (fault_of_codec(python).empty())
      return std::make_unique<ChildProcess>(codec_command(python, arguments), output);
  }
  throw MissingCodec(header.file);
}

}  // namespace

std::filesystem::path set_up_laz_codec(const std::filesystem::path& wheel, const Progress& progress) {
  const std::filesystem::path folder = codec_folder();
  const std::string python = folder / "bin/python";
  if (!wheel.empty()) const InputFile probe(wheel);
  const auto run = [&](const std::vector<std::string>& command, const char* advice) {
    ChildProcess program(command, ChildProcess::kToMessages);
    const std::string fault = program.wait(progress);
    if (fault.empty()) return;
    // The cause comes before pip's last line, which only says that nothing was found.
    const std::string messages = program.messages();
    throw InputError(folder, fmt::format("the LAZ codec could not be set up; {}. The cause:\n{}", advice,
                                         messages.ends_with(fault) ? messages : fault));
  };
  progress.report(0, "Making a place for the codec");
  run({kSystemPython, "-I", "-m", "venv", folder},
      "it needs Debian's package python3-venv, and a folder that can be written");
  progress.report(0.5, wheel.empty() ? "Downloading the codec" : "Installing the codec");
  std::vector<std::string> install = {python,
                                      "-I",
                                      "-m",
                                      "pip",
                                      "install",
                                      "--quiet",
                                      "--no-color",
                                      "--no-deps",
                                      "--retries=1",
                                      "--only-binary=:all:",
                                      "--disable-pip-version-check"};
  const TemporaryFolder scratch(folder);
  if (wheel.empty()) {
    // Only a file can give pip hashes.
    write_atomically(scratch / "requirements.txt", kLazCodecRequirements);
    install.insert(install.end(), {"--require-hashes", "--requirement", scratch / "requirements.txt"});
  } else {
    install.insert(install.end(), {"--no-index", std::filesystem::absolute(wheel)});
  }
  run(install, "without a network, give `backsight-cli set-up-laz --from` a wheel of lazrs for this machine");
  if (const std::string fault = fault_of_codec(python); !fault.empty())
    throw InputError(folder, "the LAZ codec was installed, but does not run (" + fault + ")");
  return folder;
}

std::string describe_laz(const LasHeader& header) {
  const std::unique_ptr<ChildProcess> codec =
      run_codec(header, {"describe", std::to_string(header.point_format),
                         std::to_string(header.record_size - kLasRecordSizes.at(header.point_format))});
  std::string record;
  codec->read(0xFFFF, record);
  if (const std::string fault = codec->wait(); !fault.empty())
    throw InputError(header.file, "these points cannot be compressed (" + fault + ")");
  return record;
}

std::unique_ptr<ChildProcess> unpack_laz(const LasHeader& header) {
  return run_codec(header,
                   {"unpack", header.file, std::to_string(header.points_place), std::to_string(header.points),
                    std::to_string(header.record_size), hex_of(header.compression)});
}

std::unique_ptr<ChildProcess> pack_laz(const LasHeader& header, int descriptor) {
  return run_codec(header, {"pack", std::to_string(header.points_place), hex_of(header.compression)},
                   descriptor);
}

}  // namespace backsight
