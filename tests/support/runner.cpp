#include "tests/support/runner.hpp"

#include <QTest>
#include <filesystem>
#include <map>

namespace backsight::testing {
namespace {

std::map<std::string, std::function<std::unique_ptr<QObject>()>>& registered_tests() {
  static std::map<std::string, std::function<std::unique_ptr<QObject>()>> tests;
  return tests;
}

}  // namespace

bool register_test(const char* file, std::function<std::unique_ptr<QObject>()> make) {
  return registered_tests().emplace(std::filesystem::path(file).stem(), std::move(make)).second;
}

int run_named_test(int argc, char** argv) {
  if (argc < 2 || !registered_tests().contains(argv[1])) {
    std::fputs("Name one of these tests:\n", stderr);
    for (const auto& test : registered_tests()) std::fprintf(stderr, "  %s\n", test.first.c_str());
    return 2;
  }
  return QTest::qExec(registered_tests()[argv[1]]().get(), argc - 1, argv + 1);
}

}  // namespace backsight::testing
