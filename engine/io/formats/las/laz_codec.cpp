#include "engine/io/formats/las/laz_codec.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "engine/core/installation.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "laz_codec_source.hpp"

namespace backsight {
namespace {

std::string hex_of(std::string_view bytes) {
  std::string hex;
  for (const char byte : bytes) hex += fmt::format("{:02x}", static_cast<uint8_t>(byte));
  return hex;
}

std::string python_with_codec(const std::filesystem::path& file) {
  std::vector<std::string> candidates = {library_folder() / "../../../laz/bin/python",
                                         user_folder("XDG_DATA_HOME", ".local/share") / "laz/bin/python",
                                         "python3", "/usr/bin/python3"};
  if (const char* const chosen = std::getenv("BACKSIGHT_LAZ_PYTHON")) candidates = {chosen};
  for (const std::string& python : candidates) {
    LazCodec probe(file, python, {"describe", "0", "0"});
    if (probe.wait().empty()) return python;
  }
  throw InputError(
      file, fmt::format("LAZ needs the codec laz-rs, which was not found. Install it with `python3 -m venv "
                        "{0} && {0}/bin/pip install lazrs`, or set BACKSIGHT_LAZ_PYTHON to a Python that "
                        "has lazrs. LAS needs no codec",
                        (user_folder("XDG_DATA_HOME", ".local/share") / "laz").string()));
}

}  // namespace

std::string LazCodec::describe(const LasHeader& header) {
  LazCodec codec(header.file, python_with_codec(header.file),
                 {"describe", std::to_string(header.point_format),
                  std::to_string(header.record_size - kLasRecordSizes.at(header.point_format))});
  std::string record;
  codec.read(0xFFFF, record);
  codec.finish("these points cannot be compressed");
  return record;
}

std::unique_ptr<LazCodec> LazCodec::unpack(const LasHeader& header) {
  return std::make_unique<LazCodec>(
      header.file, python_with_codec(header.file),
      std::vector<std::string>{"unpack", header.file, std::to_string(header.points_place),
                               std::to_string(header.points), std::to_string(header.record_size),
                               hex_of(header.compression)});
}

std::unique_ptr<LazCodec> LazCodec::pack(const LasHeader& header, int descriptor) {
  return std::make_unique<LazCodec>(
      header.file, python_with_codec(header.file),
      std::vector<std::string>{"pack", std::to_string(header.points_place), hex_of(header.compression)},
      descriptor);
}

LazCodec::LazCodec(std::filesystem::path file, const std::string& python, std::vector<std::string> arguments,
                   int output)
    : file_(std::move(file)), messages_(::memfd_create("laz-messages", MFD_CLOEXEC)) {
  // A socket, since writing to a pipe whose reader has died would end this program.
  std::array<int, 2> ends{};
  if (messages_ < 0 || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
  channel_ = ends[0];
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output >= 0 ? output : ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages_, STDERR_FILENO);
  arguments.insert(arguments.begin(), {python, "-c", kLazCodecSource});
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);
  if (::posix_spawnp(&process_, python.c_str(), &actions, nullptr, words.data(), environ) != 0) process_ = -1;
  posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
}

LazCodec::~LazCodec() {
  if (process_ > 0) {
    ::kill(process_, SIGKILL);
    ::waitpid(process_, nullptr, 0);
  }
  for (const int descriptor : {channel_, messages_}) {
    if (descriptor >= 0) ::close(descriptor);
  }
}

void LazCodec::read(size_t count, std::string& bytes) {
  bytes.resize(count);
  size_t done = 0;
  while (done < count) {
    const ssize_t got = ::recv(channel_, &bytes[done], count - done, 0);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) break;
    done += got;
  }
  bytes.resize(done);
}

void LazCodec::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(channel_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) throw InputError(file_, "cannot be written: " + wait());
    bytes.remove_prefix(sent);
  }
}

std::string LazCodec::wait() {
  if (process_ <= 0) return "the codec cannot be started";
  ::shutdown(channel_, SHUT_WR);
  int status = 0;
  while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = -1;
  if (status == 0) return "";
  std::string text(1000, '\0');
  const off_t start = std::max<off_t>(0, ::lseek(messages_, 0, SEEK_END) - std::ssize(text));
  text.resize(std::max<ssize_t>(0, ::pread(messages_, text.data(), text.size(), start)));
  text.erase(text.find_last_not_of('\n') + 1);
  return text.empty() ? "the codec stopped" : text.substr(text.rfind('\n') + 1);
}

void LazCodec::finish(const std::string& what) {
  if (const std::string words = wait(); !words.empty()) throw InputError(file_, what + " (" + words + ")");
}

}  // namespace backsight
