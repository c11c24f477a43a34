#include "engine/core/child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "engine/core/stopwatch.hpp"
#include "engine/core/text.hpp"

namespace backsight {
namespace {

/// A pipe whose closing makes the kernel kill the group, even if this program runs no destructor. Either end
/// may be closed first, and the other then sends the signal.
std::array<int, 2> lifeline_of(pid_t group) {
  std::array<int, 2> ends = {-1, -1};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) return ends;
  for (const int end : ends) {
    ::fcntl(end, F_SETOWN, -group);
    ::fcntl(end, F_SETSIG, SIGKILL);
    ::fcntl(end, F_SETFL, O_ASYNC);
  }
  return ends;
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> command, int output, const std::filesystem::path& folder)
    : program_(command.at(0)), messages_(::memfd_create("messages", MFD_CLOEXEC)) {
  // A socket, since writing to a pipe whose reader has died would end this program.
  std::array<int, 2> ends{};
  if (messages_ < 0 || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
  channel_ = ends[0];
  if (output < 0) output = output == kToRead ? ends[1] : messages_;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages_, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  // The command line blocks signals for a thread of its own, which the child must not inherit.
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);
  if (::posix_spawnp(&process_, program_.c_str(), &actions, &attributes, arguments.data(), environ) != 0)
    process_ = -1;
  if (process_ > 0) lifeline_ = lifeline_of(process_);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
}

ChildProcess::~ChildProcess() {
  if (process_ > 0) {
    ::kill(-process_, SIGKILL);
    ::waitpid(process_, nullptr, 0);
  }
  for (const int descriptor : {channel_, messages_, lifeline_[0], lifeline_[1]}) {
    if (descriptor >= 0) ::close(descriptor);
  }
}

void ChildProcess::read(size_t count, std::string& bytes) const {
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

bool ChildProcess::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(channel_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) return false;
    bytes.remove_prefix(sent);
  }
  return true;
}

bool ChildProcess::ends_within(double seconds, const Progress& progress) const {
  if (process_ <= 0) return true;
  ::shutdown(channel_, SHUT_WR);
  for (const Stopwatch watch; watch.seconds() < seconds;) {
    // It is not collected yet, so its number still names its group.
    siginfo_t ending{};
    if (::waitid(P_PID, process_, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid != 0)
      return true;
    progress.throw_if_cancelled();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

std::string ChildProcess::wait(const Progress& progress) {
  if (process_ <= 0) return program_ + " cannot be started";
  ends_within(std::numeric_limits<double>::infinity(), progress);
  ::kill(-process_, SIGKILL);
  int status = 0;
  ::waitpid(process_, &status, 0);
  process_ = -1;
  if (status == 0) return "";
  if (WIFSIGNALED(status)) return program_ + " crashed with signal " + std::to_string(WTERMSIG(status));
  const std::string text = messages();
  return text.empty() ? program_ + " ended with status " + std::to_string(WEXITSTATUS(status))
                      : text.substr(text.rfind('\n') + 1);
}

std::string ChildProcess::messages() const {
  std::string text(3000, '\0');
  const off_t start = std::max<off_t>(0, ::lseek(messages_, 0, SEEK_END) - std::ssize(text));
  text.resize(std::max<ssize_t>(0, ::pread(messages_, text.data(), text.size(), start)));
  text.erase(text.find_last_not_of('\n') + 1);
  return valid_utf8(text);
}

}  // namespace backsight
