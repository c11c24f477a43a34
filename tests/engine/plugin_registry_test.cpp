#include "tests/support/testing.hpp"

namespace backsight::testing {

class PluginRegistryTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void broken_modules_are_reported_and_the_others_work() {
    const Scratch scratch;
    scratch.write("junk.so", "not a library");
    std::filesystem::copy_file(plugins().entries().front().file, scratch / "a.so");
    std::filesystem::copy_file(plugins().entries().front().file, scratch / "twin.so");
    const PluginRegistry registry({scratch.folder()});
    QCOMPARE(registry.entries().size(), 1);
    VERIFY_CONTAINS(registry.problems().at(0), "junk.so: skipped");
    VERIFY_CONTAINS(registry.problems().at(1), "another plugin has the id auto");

    const auto is_loaded = [&] {
      QFile maps("/proc/self/maps");
      return maps.open(QIODevice::ReadOnly) && maps.readAll().contains((scratch / "a.so").c_str());
    };
    QVERIFY(!is_loaded());
    QVERIFY(!registry.pair_method("auto").summary().empty());
    QVERIFY(is_loaded());
  }

  void modules_of_other_releases_are_refused_by_name() {
    const Scratch scratch;
    std::filesystem::copy_file(
        QCoreApplication::applicationDirPath().toStdString() + "/../old-modules/qt-module.so",
        scratch / "a-qt.so");
    std::filesystem::copy_file(plugins().entries().front().file, scratch / "b-layout.so");
    std::string bytes = scratch.read("b-layout.so");
    scratch.write("c-cut.so", bytes.substr(0, bytes.size() / 2));
    bytes.at(bytes.find(engine_interface()) + engine_interface().size() - 1) = 'x';
    scratch.write("b-layout.so", bytes);

    const PluginRegistry registry({scratch.folder()});
    QVERIFY(registry.entries().empty());
    VERIFY_CONTAINS(registry.problems().at(0), "a-qt.so: skipped: it was built for another release");
    VERIFY_CONTAINS(registry.problems().at(1), "b-layout.so: skipped: it was built for another release");
    VERIFY_CONTAINS(registry.problems().at(2),
                    "c-cut.so: skipped: it is not a Backsight plugin, or it is damaged");
  }

  void every_parameter_is_described_once_and_its_default_is_valid() {
    for (const PluginEntry& entry : plugins().entries()) {
      Settings defaults;
      const std::vector<Parameter> parameters = plugins().method(entry.id).parameters();
      for (const Parameter& parameter : parameters) {
        QVERIFY2(!parameter.label.empty() && !parameter.help.empty(), parameter.key.c_str());
        QVERIFY2(defaults.emplace(parameter.key, parameter.default_value).second, parameter.key.c_str());
      }
      QCOMPARE(error_from([&] { validate(defaults, parameters); }), "no error");
    }
  }
};

BACKSIGHT_TEST(PluginRegistryTest);

}  // namespace backsight::testing

#include "plugin_registry_test.moc"
