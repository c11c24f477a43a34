#pragma once

#include <QFile>
#include <QString>
#include <filesystem>

namespace backsight {

inline std::filesystem::path to_path(const QString& name) {
  return QFile::encodeName(name).toStdString();
}
inline QString to_qstring(const std::filesystem::path& path) {
  return QFile::decodeName(path.c_str());
}

}  // namespace backsight
