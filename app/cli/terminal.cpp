#include "app/cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace backsight {

std::stop_token stop_on_interrupt() {
  sigset_t interrupts;
  sigemptyset(&interrupts);
  sigaddset(&interrupts, SIGINT);
  sigaddset(&interrupts, SIGTERM);
  // Under nohup it is ignored, but once blocked it would be delivered all the same.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) {
    std::signal(SIGHUP, SIG_DFL);
    sigaddset(&interrupts, SIGHUP);
  }
  pthread_sigmask(SIG_BLOCK, &interrupts, nullptr);
  // A file size limit should fail the write with a message, not end the program.
  std::signal(SIGXFSZ, SIG_IGN);
  std::stop_source stop;
  std::thread([interrupts, stop]() mutable {
    int signal = 0;
    sigwait(&interrupts, &signal);
    stop.request_stop();
    // A terminal that closes sends SIGHUP twice, which is no demand to skip the cleaning up.
    sigdelset(&interrupts, SIGHUP);
    sigwait(&interrupts, &signal);
    _exit(128 + signal);
  }).detach();
  return stop.get_token();
}

ProgressLine::~ProgressLine() {
  if (is_shown_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(double fraction, std::string_view step) {
  const std::scoped_lock lock(mutex_);
  if (since_shown_.seconds() < 0.2) return;
  since_shown_.lap();
  if (isatty(STDERR_FILENO) == 0) return;
  is_shown_ = true;
  std::fputs(fmt::format("\r\033[K{:3.0f}% {}", 100 * fraction, step).c_str(), stderr);
}

}  // namespace backsight
