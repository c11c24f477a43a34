#include <QCoreApplication>
#include <QTemporaryDir>

#include "tests/support/runner.hpp"

// Linked only into executables that bring no main of their own.
int main(int argc, char** argv) {
  // Links that the user or another test has kept stay out of it.
  const QTemporaryDir home;
  qputenv("XDG_CACHE_HOME", home.filePath("cache").toUtf8());
  qputenv("XDG_STATE_HOME", home.filePath("state").toUtf8());
  const QCoreApplication application(argc, argv);
  return backsight::testing::run_named_test(argc, argv);
}
