#include <QCoreApplication>

#include "tests/support/runner.hpp"

// Linked only into executables that bring no main of their own.
int main(int argc, char** argv) {
  const QCoreApplication application(argc, argv);
  return backsight::testing::run_named_test(argc, argv);
}
