#pragma once

#include <QObject>
#include <functional>
#include <memory>

namespace backsight::testing {

/// Makes a test class runnable under the name of its file.
bool register_test(const char* file, std::function<std::unique_ptr<QObject>()> make);

/// Runs the class named by the first argument; the others go to Qt Test.
int run_named_test(int argc, char** argv);

}  // namespace backsight::testing

#define BACKSIGHT_TEST(Class)       \
  const bool k##Class##Registered = \
      backsight::testing::register_test(__FILE__, [] { return std::make_unique<Class>(); })
