#include <fmt/format.h>

#include <QDirIterator>
#include <QRegularExpression>

#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Holds the tree to what docs/architecture.md says of it.
class LayersTest : public QObject {
  Q_OBJECT

  const QDir root_{BACKSIGHT_SOURCE_DIR};

  QString text_of(const QString& name) const {
    QFile file(root_.filePath(name));
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
  }

  static QStringList all_of(const QString& pattern, const QString& text) {
    QStringList found;
    for (const QRegularExpressionMatch& match :
         QRegularExpression(pattern, QRegularExpression::MultilineOption).globalMatch(text))
      found << match.captured(1);
    return found;
  }

  QStringList engine_folders() const {
    return all_of("^  (\\w+)/ ",
                  text_of("docs/architecture.md").section("\nengine/ ", 1).section("\nresources/", 0, 0));
  }

  /// Empty if the file may include the header.
  static QString fault_of(const QStringList& file, const QString& header, const QStringList& engine) {
    const QStringList parts = header.split('/');
    const QMap<QString, QStringList> may_include = {{"app", {"app", "widgets", "engine"}},
                                                    {"widgets", {"widgets", "engine"}},
                                                    {"plugins", {"plugins", "engine"}},
                                                    {"examples", {"engine"}},
                                                    {"include", {}},
                                                    {"engine", {"engine"}}};
    if (may_include.contains(parts[0]) && !may_include[file[0]].contains(parts[0])) return "lies above it";
    if (file[0] == "include" && parts[0] != "backsight" && header.contains(QRegularExpression("[./]")))
      return "is no standard header";
    if (file[0] == "app" && parts[0] == "engine" &&
        QRegularExpression("/(pair_run|timed_run|network_run)\\.").match(header).hasMatch())
      return "is for engine/workflow to call";
    if (file[0] == "app" && file[1] == "cli" && header.startsWith('Q')) return "is Qt's";
    if (parts[0] == "tests") return "is a test's";
    if (parts[0] == "plugins" && parts[1] != file[1]) return "is another plugin's";
    if (file[0] == "engine" && parts[0] == "engine" && engine.indexOf(parts[1]) > engine.indexOf(file[1]))
      return "is listed after it";
    if ((file[0] == "engine" || file[0] == "plugins") && (header.startsWith('Q') || header.startsWith("vtk")))
      return "is Qt's or VTK's";
    if (file[0] == "app" && file[1] != "desktop" &&
        (parts[0] == "widgets" || header.startsWith("app/desktop")))
      return "is the window's";
    if (header.startsWith("opencv") && (file[1] != "images" || file.size() < 4)) return "belongs in a module";
    return {};
  }

 private Q_SLOTS:
  void the_engine_has_the_folders_that_are_described() {
    QStringList described = engine_folders();
    described.sort();
    QCOMPARE(described,
             QDir(root_.filePath("engine")).entryList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Name));
  }

  void includes_run_one_way() {
    const QStringList engine = engine_folders();
    int includes = 0;
    for (const char* part : {"app", "widgets", "plugins", "examples", "engine", "include"}) {
      for (QDirIterator files(root_.filePath(part), {"*.cpp", "*.hpp", "*.cu"}, QDir::Files,
                              QDirIterator::Subdirectories);
           files.hasNext();) {
        const QString file = root_.relativeFilePath(files.next());
        for (const QString& header : all_of("^#include [\"<](.*)[\">]", text_of(file))) {
          const QString fault = fault_of(file.split('/'), header, engine);
          QVERIFY2(fault.isEmpty(), qPrintable(file + " includes " + header + ", which " + fault));
          ++includes;
        }
      }
    }
    QVERIFY(includes > 1000);
    QVERIFY(!fault_of({"engine", "io", "a.cpp"}, "engine/verdict/judge.hpp", engine).isEmpty());
  }
};

BACKSIGHT_TEST(LayersTest);

}  // namespace backsight::testing

#include "layers_test.moc"
