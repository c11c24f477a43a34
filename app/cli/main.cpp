#include <fmt/format.h>
#include <tbb/global_control.h>

#include <CLI/CLI.hpp>

#include "app/cli/command.hpp"
#include "app/cli/terminal.hpp"
#include "engine/core/allocator.hpp"
#include "engine/core/version.hpp"
#include "engine/io/formats/text_layout.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {

void Arguments::add(const std::string& name, const std::string& value_name, std::string& value,
                    const std::string& help) {
  command_.add_option(name, value, help)->type_name(value_name)->required(name[0] != '-');
}

void Arguments::add(const std::string& name, const std::string& value_name, std::vector<std::string>& values,
                    const std::string& help) {
  command_.add_option(name, values, help)
      ->type_name(value_name)
      ->required(name[0] != '-')
      ->allow_extra_args(name[0] != '-');
}

void Arguments::add(const std::string& name, std::optional<int>& value, int least, int most,
                    const std::string& help) {
  command_.add_option(name, value, help)->type_name("N")->check(CLI::Range(least, most).description(""));
}

void Arguments::add(const std::string& name, std::optional<double>& value, double least, double most,
                    const std::string& help) {
  // CLI11's range lets NaN through.
  const auto is_number = [](const std::string& text) {
    return std::isnan(std::strtod(text.c_str(), nullptr)) ? text + " is not a number" : "";
  };
  command_.add_option(name, value, help)
      ->type_name("X")
      ->check(is_number)
      ->check(CLI::Range(least, most).description(""));
}

void Arguments::add_flag(const std::string& name, bool& value, const std::string& help) {
  command_.add_flag(name, value, help);
}

const PluginRegistry& installed_plugins() {
  static std::once_flag reported;
  std::call_once(reported, [] {
    for (const std::string& problem : default_plugins().problems())
      fmt::print(stderr, "backsight-cli: {}\n", problem);
  });
  return default_plugins();
}

namespace {

Answer refusal(const std::string& message, ExitStatus status) {
  // fmt::print would throw if the terminal has closed.
  std::fputs(("backsight-cli: " + message + "\n").c_str(), stderr);
  return {{{"error", message}}, "", status};
}

Answer answer_to(std::span<char*> words) {
  const std::array commands = {make_register_command(), make_stations_command(),   make_targets_command(),
                               make_odometry_command(), make_images_command(),     make_keypoints_command(),
                               make_compare_command(),  make_inspect_command(),    make_info_command(),
                               make_convert_command(),  make_methods_command(),    make_presets_command(),
                               make_simulate_command(), make_make_pairs_command(), make_set_up_laz_command()};
  CLI::App app("Registers laser scans, and says whether the result can be trusted.", "backsight-cli");
  app.footer("Exit status: 0 done or aligned, 1 bad input or I/O, 2 bad usage, 3 doubtful, 4 failed.");
  app.set_version_flag("--version", std::string("backsight-cli ") + version());
  app.require_subcommand(0, 1);
  app.add_flag("--json")->group("");
  std::optional<int> threads;
  for (const std::unique_ptr<Command>& command : commands) {
    CLI::App& subcommand = *app.add_subcommand(command->name(), command->summary());
    Arguments arguments(subcommand);
    command->declare(arguments);
    arguments.add("--threads", threads, 1, 1024, "Use at most N threads; the result is the same");
    subcommand.add_flag("--json")->description("Print one JSON object");
  }
  try {
    app.parse(static_cast<int>(words.size()), words.data());
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    return {{{"text", text.str()}}, text.str()};
  }

  std::optional<tbb::global_control> thread_limit;
  if (threads) thread_limit.emplace(tbb::global_control::max_allowed_parallelism, *threads);
  for (const std::unique_ptr<Command>& command : commands) {
    if (!app.got_subcommand(command->name())) continue;
    ProgressLine line;
    return command->run(Progress(stop_on_interrupt(),
                                 [&](double fraction, std::string_view step) { line.show(fraction, step); }));
  }
  throw UsageError("name a command\n\n" + app.help());
}

Answer answer_or_refusal(std::span<char*> words) {
  try {
    return answer_to(words);
  } catch (const CLI::ParseError& error) {
    return refusal(std::string(error.what()) + "; see --help", ExitStatus::kBadUsage);
  } catch (const UsageError& error) {
    return refusal(error.what(), ExitStatus::kBadUsage);
  } catch (const UnclearColumns& error) {
    return refusal(
        std::string(error.what()) + " with --columns x,y,z or, for example, --columns number,x,y,z",
        ExitStatus::kBadInput);
  } catch (const Cancelled&) {
    return refusal("interrupted", ExitStatus::kInterrupted);
  } catch (const std::bad_alloc&) {
    return refusal("there is not enough memory", ExitStatus::kBadInput);
  } catch (const std::exception& error) {
    return refusal(error.what(), ExitStatus::kBadInput);
  }
}

}  // namespace
}  // namespace backsight

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only if standard error fails too
  backsight::keep_freed_memory();
  const std::span words(argv, argc);
  const bool wants_json = std::find(words.begin(), words.end(), std::string_view("--json")) != words.end();
  const backsight::Answer answer = backsight::answer_or_refusal(words);
  const std::string output = wants_json ? backsight::json_text(answer.json) + "\n" : answer.text;
  if (std::fputs(output.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    std::perror("backsight-cli: standard output cannot be written");
    return static_cast<int>(backsight::ExitStatus::kBadInput);
  }
  return static_cast<int>(answer.status);
}
