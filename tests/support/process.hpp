#pragma once

#include <QCoreApplication>
#include <QProcess>

#include "engine/project/json.hpp"

namespace backsight::testing {

struct Finished {
  int status = -1;
  std::string output;
  std::string errors;

  Json json() const { return Json::parse(output); }
};

inline Finished run_program(const QString& program, const std::vector<std::string>& arguments) {
  QProcess process;
  QStringList words;
  for (const std::string& argument : arguments) words << QString::fromStdString(argument);
  process.start(program, words);
  const bool ended = process.waitForFinished(600'000) && process.exitStatus() == QProcess::NormalExit;
  return {ended ? process.exitCode() : -1, process.readAllStandardOutput().toStdString(),
          process.readAllStandardError().toStdString()};
}

inline QString built_program(const char* name) {
  return QCoreApplication::applicationDirPath() + "/" + name;
}

inline Finished run_cli(const std::vector<std::string>& arguments) {
  return run_program(built_program("backsight-cli"), arguments);
}

}  // namespace backsight::testing
