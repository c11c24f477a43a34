#include <QInputDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QTabWidget>
#include <QTableView>

#include "engine/compare/presets.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"

namespace backsight::testing {

class CompareWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::vector<std::filesystem::path> files_ =
      write_survey(make_site("room", 1, 3), {.rays = 60'000}, scratch_.folder());

  static void tick(Driver& user, const QString& title) {
    auto* const list = user.find<QListWidget>("entrants");
    list->setCurrentItem(list->findItems(title, Qt::MatchExactly).at(0));
    QTest::keyClick(list, Qt::Key_Space);
  }

  static QString cell(Driver& user, const QString& table, int row, int column) {
    return user.find<QTableView>(table)->model()->index(row, column).data().toString();
  }

  static void answer_with_setting(Driver& user, const QString& key, const QString& value) {
    user.answer([key, value](QWidget* dialog) {
      auto* const line = dialog->findChild<QLineEdit*>("parameter-" + key);
      if (line == nullptr) return false;
      QTest::keyClicks(line, value);
      QTest::keyClick(line, Qt::Key_Return);
      return true;
    });
  }

  static void answer_with_text(Driver& user, const QString& text) {
    user.answer([text](QWidget* widget) {
      auto* const dialog = qobject_cast<QInputDialog*>(widget);
      if (dialog == nullptr) return false;
      dialog->setTextValue(text);
      dialog->accept();
      return true;
    });
  }

 private Q_SLOTS:
  void install_an_outside_method_compare_it_and_see_its_own_pose() {
    Driver user;
    user.drop({files_[1], files_[0]});
    user.wait_for_jobs();
    user.trigger("register-pair");
    user.wait_for_jobs();
    write_matrix(scratch_ / "rough.txt",
                 translation_by({0.15, 0.1, 0}) * *user.project().results.at(0).result->target_from_source);
    user.answer_with_files(
        {scratch_.write("rough.method",
                        "title: Rough <b>\ncommand: [sh, -c, cat rough.txt, {source}, {target}]\n"
                        "parameters: [{key: effort, default: 2}]")});
    user.answer_with_button(QDialogButtonBox::Ok);
    user.trigger("install-method");
    user.choose("method", "rough");
    QVERIFY(user.find("parameter-effort")->isVisible());

    user.trigger("compare");
    tick(user, "Rough <b>");
    user.click("run-comparison");
    user.wait_for_jobs();
    const PairResult& result = *user.project().results.back().result;
    VERIFY_VERDICT(result, Verdict::kAligned);
    const auto shown = [&] { return user.grid().contents().back(); };
    QVERIFY(shown().caption.contains("refined by 18"));
    QVERIFY(shown().cloud("aligned")->world_from_file.isApprox(*result.target_from_source));
    user.press(Qt::Key_O);
    QVERIFY(shown().caption.contains("Own pose"));
    QVERIFY(shown().cloud("aligned")->world_from_file.isApprox(result.own->target_from_source));

    user.find<QMenu>("remove-method")->actions().at(0)->trigger();
    QVERIFY(user.find<QListWidget>("entrants")->findItems("Rough <b>", Qt::MatchExactly).empty());
    QVERIFY(!PluginRegistry().find("rough"));
  }

  void run_a_table_judge_by_one_key_sort_and_export() {
    Driver user;
    user.answer_with_files({scratch_ / "pairs.tsv"});
    user.trigger("open-table");
    user.wait_for_jobs();
    tick(user, "ICP");
    user.click("run-comparison");
    user.wait_for_jobs();
    QCOMPARE(user.project().results.size(), 6);
    QCOMPARE(user.views().size(), 2);
    QVERIFY(user.colours(0).green > 500 && user.colours(1).magenta > 500);
    const QImage second_view = user.picture(1);
    QWheelEvent wheel({50, 50}, {}, {}, {0, 240}, {}, {}, Qt::NoScrollPhase, false);
    QCoreApplication::sendEvent(user.views().at(0), &wheel);
    QVERIFY(user.picture(1) != second_view);

    for (int pair = 0; pair < 3; ++pair) {
      user.press(Qt::Key_S);
      user.press(Qt::Key_F);
    }
    for (const int by_verdict_mark_and_truth : {1, 2, 3}) {
      QCOMPARE(cell(user, "rates", 0, by_verdict_mark_and_truth), "3 of 3 (100%)");
      QCOMPARE(cell(user, "rates", 1, by_verdict_mark_and_truth), "0 of 3 (0%)");
    }

    constexpr int kShiftError = 10;
    user.find<QTableView>("runs")->sortByColumn(kShiftError, Qt::AscendingOrder);
    for (int row = 0; row < 6; ++row) QCOMPARE(cell(user, "runs", row, 2), row < 3 ? "auto" : "icp");

    for (const auto& [action, name] :
         {std::pair("export-table", "t.csv"), std::pair("export-report", "r.html")}) {
      user.answer_with_files({scratch_ / name});
      user.trigger(action);
      user.wait_for_jobs();
      VERIFY_CONTAINS(scratch_.read(name), "failure");
    }
  }

  void a_sweep_of_other_settings_fills_the_grid_and_is_plotted() {
    Driver user;
    user.drop({files_[1], files_[0]});
    user.press(Qt::Key_M, Qt::ControlModifier);
    tick(user, "Automatic");
    answer_with_text(user, "ICP");
    answer_with_setting(user, "max_distance", "1.5");
    user.trigger("compare-variant");
    user.choose("sweep-key", "max_iterations");
    QTest::keyClicks(user.find("sweep-values"), "1:7:7");
    user.click("run-comparison");
    user.wait_for_jobs();
    QCOMPARE(cell(user, "runs", 6, 2), "icp:max_distance=1.5,max_iterations=7");
    QCOMPARE(user.views().size(), 6);
    QTest::mouseClick(user.views().at(5), Qt::LeftButton);
    user.press(Qt::Key_F);
    QCOMPARE(user.project().results.at(5).mark, Mark::kFailure);
    QCOMPARE(user.views().size(), 1);

    auto* const board = user.find<QTabWidget>("board");
    board->setCurrentIndex(2);
    const QList<QWidget*> parts = board->currentWidget()->findChildren<QWidget*>();
    QCOMPARE(std::count_if(parts.begin(), parts.end(),
                           [](const QWidget* part) { return part->inherits("QChartView"); }),
             3);
  }

  void test_pairs_are_made_from_the_source_and_come_with_their_truth() {
    Driver user;
    user.drop({files_[0]});
    answer_with_setting(user, "count", "2");
    user.answer_with_files({scratch_ / "cut"});
    user.trigger("make-pairs");
    user.wait_for_jobs();
    user.click("run-comparison");
    user.wait_for_jobs();
    QCOMPARE(cell(user, "rates", 0, 3), "2 of 2 (100%)");
  }

  void a_preset_is_saved_applied_and_offered_for_comparison() {
    Driver user;
    user.choose("method", "icp");
    QTest::keyClick(user.find("parameter-keep_level"), Qt::Key_Space);
    auto* const menu = user.find<QMenu>("presets");
    Q_EMIT menu->aboutToShow();
    answer_with_text(user, "Level");
    menu->actions().front()->trigger();
    QVERIFY(read_presets(user_presets_file()).at("Level") == (Entrant{"icp", {{"keep_level", "true"}}}));

    user.choose("method", "auto");
    Q_EMIT menu->aboutToShow();
    menu->actions().back()->trigger();
    QCOMPARE(user.project().method, "icp");
    user.press(Qt::Key_M, Qt::ControlModifier);
    QCOMPARE(user.find<QListWidget>("entrants")->findItems("Preset: Level", Qt::MatchExactly).size(), 1);
  }
};

BACKSIGHT_TEST(CompareWindowTest);

}  // namespace backsight::testing

#include "compare_window_test.moc"
