#include "app/desktop/stations/control_controller.hpp"

#include "app/desktop/shell/paths.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

ControlController::ControlController(Workbench& bench, ViewController& views, ToolBelt& tools,
                                     StationsController& stations)
    : import_action(bench.add_action("import-control", tr("Import &control, picks or levelling…"), "open", {},
                                     [this] { import_table(false); })),
      pick_action(tools.add_tool("pick-control", tr("Pick the point in a scan"), "pick", {})),
      check_action(bench.add_action("check-point", tr("Use the point only to check"), {}, {},
                                    [this] {
                                      edit_point(tr("change role"), [](ControlPoint& point) {
                                        point.is_check = !point.is_check;
                                      });
                                    })),
      unpick_action(bench.add_action(
          "unpick", tr("Clear the point's picks"), {}, {},
          [this] { edit_point(tr("clear picks"), [](ControlPoint& point) { point.picks.clear(); }); })),
      swap_action(bench.add_action("swap-control", tr("Swap easting and northing"), "swap", {},
                                   [this] {
                                     bench_.document.edit(
                                         tr("swap easting and northing"),
                                         [](Project& project) { project.swap_control_axes(); });
                                   })),
      system_action(bench.add_action("reference-system", tr("Choose the reference s&ystem…"), "grid", {},
                                     [this] { choose_system(); })),
      tie_action(
          bench.add_action("add-tie-point", tr("Add a tie point"), "add", {}, [this] { add_tie_point(); })),
      set_up_action(bench.add_action("set-up", tr("A station stood over the point…"), "stand", {},
                                     [this] { add_set_up(); })),
      remove_action(bench.add_action("remove-point", tr("Remove the point"), "remove", {},
                                     [this] {
                                       bench_.document.edit(tr("remove point"), [&](Project& project) {
                                         project.control.erase(
                                             project.control.begin() +
                                             static_cast<std::ptrdiff_t>(stations_.chosen_point().value()));
                                         project.revise();
                                       });
                                     })),
      convert_action(bench.add_action("convert-control", tr("Import control from another system…"), {}, {},
                                      [this] { import_table(true); })),
      more_menu(new QMenu(tr("More on the control"), &bench.window)),
      bench_(bench),
      stations_(stations) {
  more_menu->addActions({set_up_action, unpick_action, remove_action, swap_action, convert_action});
  const std::array short_texts = {tr("Import…"),    tr("System…"),   tr("Pick"),
                                  tr("Check only"), tr("Tie point"), tr("More")};
  for (int i = 0; i < std::ssize(short_texts); ++i) {
    actions()[i]->setToolTip(actions()[i]->iconText());
    actions()[i]->setIconText(short_texts[i]);
  }
  check_action->setCheckable(true);
  views.add_decorator([this](ViewContent& content) { mark_points(content); });
  connect(&tools, &ToolBelt::picked, this, &ControlController::take);
  connect(&stations, &StationsController::choice_changed, this, &ControlController::refresh);
}

void ControlController::refresh() {
  const std::optional<size_t> point =
      bench_.workspace() == Workspace::kStations ? stations_.chosen_point() : std::nullopt;
  const std::vector<ControlPoint>& control = bench_.project().control;
  for (QAction* action : {import_action, convert_action, system_action, tie_action})
    action->setEnabled(!bench_.project().scans.empty());
  swap_action->setEnabled(!control.empty());
  if (!point) pick_action->setChecked(false);
  for (QAction* action : {pick_action, set_up_action, remove_action}) action->setEnabled(point.has_value());
  check_action->setEnabled(point && !control[*point].is_tie());
  unpick_action->setEnabled(point && !control[*point].picks.empty());
  check_action->setChecked(point && control[*point].is_check);
}

void ControlController::import_table(bool with_details) {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Import control points, picks or levelling"),
                          tr("Tables, Leica GSI and LandXML (*.csv *.tsv *.txt *.gsi *.xml);;All files (*)"));
  if (file.empty()) return;
  Q_EMIT bench_.fresh_start();
  if (with_details) {
    ask_and_read(file, {{.asks = true}}, {}, tr("Say what %1 does not.").arg(to_qstring(file.filename())),
                 false);
  } else {
    read_table(file, {{.asks = true}}, {});
  }
}

void ControlController::read_table(const std::filesystem::path& file, const ControlHints& hints,
                                   const ControlDetails& details) {
  using Read = std::variant<ImportedControl, UnclearControl, UnclearOrder>;
  const auto read = [project = bench_.project(), file, hints, details](const Progress& /*progress*/) -> Read {
    ControlHints all = hints;
    all.columns.is_x_north = details.is_x_north;
    all.geoid = details.geoid;
    if (!details.system.empty()) all.system = system_named(details.system);
    try {
      return read_control_for(project, file, all);
    } catch (const UnclearControl& unclear) {
      return unclear;
    } catch (const UnclearOrder& unclear) {
      return unclear;
    }
  };
  bench_.jobs.submit(tr("Reading the control"), read, [this, file, hints, details](const Read& found) {
    const auto in_file = [&](const std::string& text) {
      return tr("In %1, %2.").arg(to_qstring(file.filename()), to_text(text));
    };
    if (const auto* const imported = std::get_if<ImportedControl>(&found)) {
      adopt_table(*imported, {file, details.geoid});
      const ControlConversion& conversion = imported->table.conversion;
      if (conversion.has_ellipsoidal_heights && !conversion.height_fault.empty())
        ask_and_read(file, hints, details, in_file(conversion.height_fault), false);
    } else if (const auto* const order = std::get_if<UnclearOrder>(&found)) {
      ask_and_read(file, hints, details, in_file(order->doubt), true);
    } else if (const auto& unclear = std::get<UnclearControl>(found);
               const std::optional<ControlChoice> choice = ask_for_control_columns(
                   &bench_.window, in_file(unclear.doubt), unclear.rows, unclear.guess)) {
      read_table(file, {{choice->columns}, choice->metres_per_unit}, details);
    }
  });
}

void ControlController::ask_and_read(const std::filesystem::path& file, const ControlHints& hints,
                                     const ControlDetails& details, const QString& why, bool needs_order) {
  const auto ask_for_geoid = [this] {
    return bench_.ask_for_file(tr("Choose a geoid grid"),
                               tr("GTX and GeoTIFF (*.gtx *.tif *.tiff);;All files (*)"));
  };
  if (const std::optional<ControlDetails> said =
          ask_for_control_details(&bench_.window, why, details, needs_order, ask_for_geoid))
    read_table(file, hints, *said);
}

void ControlController::adopt_table(const ImportedControl& imported,
                                    const std::vector<std::filesystem::path>& files) {
  bench_.document.edit(tr("import control points"), [&](Project& project) {
    add_control(imported, project);
    for (const std::filesystem::path& file : files) project.add_table(file);
  });
  for (const std::string& warning : imported.table.warnings) Q_EMIT bench_.problem(to_text(warning));
  stations_.show_site();
  stations_.board->show_control_tab();
  stations_.choose_point(0);
}

void ControlController::choose_system() {
  const auto adopt_system = [this](const std::optional<ReferenceSystem>& system) {
    bench_.document.edit(tr("choose reference system"), [&](Project& project) {
      project.system = system;
      project.revise();
    });
    Q_EMIT bench_.news(system ? tr("The reference system is %1").arg(to_text(system->name))
                              : tr("The project has no reference system"));
  };
  bench_.quick_jobs.submit(
      {}, [](const Progress& /*progress*/) { return system_catalogue(); },
      [this, adopt_system](const std::vector<SystemEntry>& catalogue) {
        if (const std::optional<std::string> text =
                ask_for_system(&bench_.window, catalogue, bench_.project().system))
          bench_.jobs.submit(
              tr("Looking up the reference system"),
              [text](const Progress& /*progress*/) { return system_for_project(*text); }, adopt_system);
      });
}

void ControlController::add_tie_point() {
  bench_.document.edit(tr("add tie point"), [](Project& project) {
    ControlPoint point{"T1", Eigen::Vector3d::Zero(), false, {}, false, false};
    for (int number = 2; std::ranges::count(project.control, point.name, &ControlPoint::name) > 0; ++number)
      point.name = "T" + std::to_string(number);
    project.control.push_back(point);
    project.revise();
  });
  stations_.show_site();
  stations_.board->show_control_tab();
  stations_.choose_point(bench_.project().control.size() - 1);
  if (!pick_action->isChecked()) pick_action->trigger();
}

void ControlController::add_set_up() {
  const Project project = bench_.project();
  const QString name = to_text(project.control.at(stations_.chosen_point().value()).name);
  if (const std::optional<ControlPoint::Pick> pick = ask_for_set_up(&bench_.window, project, name))
    add_pick(tr("add set-up"), *pick);
}

void ControlController::add_pick(const QString& step, const ControlPoint::Pick& pick) {
  edit_point(step, [&](ControlPoint& point) {
    std::erase_if(point.picks, [&](const ControlPoint::Pick& old) { return old.station == pick.station; });
    point.picks.push_back(pick);
  });
}

void ControlController::edit_point(const QString& step, const std::function<void(ControlPoint&)>& change) {
  bench_.document.edit(step, [&](Project& project) {
    change(project.control.at(stations_.chosen_point().value()));
    project.revise();
  });
}

void ControlController::take(const Pick& pick) {
  if (!pick_action->isChecked() || !stations_.chosen_point()) return;
  add_pick(tr("pick control point"), {static_cast<size_t>(pick.scan), pick.place, {}, true});
  const std::vector<ControlPoint>& control = bench_.project().control;
  // A tie point is of no use until it is picked in a second scan.
  if (const ControlPoint& point = control[*stations_.chosen_point()];
      point.is_tie() && point.picks.size() < 2)
    return;
  const auto next =
      std::find_if(control.begin() + static_cast<std::ptrdiff_t>(*stations_.chosen_point()), control.end(),
                   [](const ControlPoint& point) { return point.picks.empty(); });
  if (next == control.end()) pick_action->setChecked(false);
  if (next != control.end()) stations_.choose_point(next - control.begin());
}

void ControlController::mark_points(ViewContent& content) const {
  const std::vector<ControlPoint>& control = bench_.project().control;
  const std::optional<size_t> chosen = stations_.chosen_point();
  if (bench_.workspace() != Workspace::kStations || !chosen || *chosen >= control.size()) return;
  const ControlPoint& point = control[*chosen];
  if (pick_action->isChecked())
    content.hint = (point.is_tie() && !point.picks.empty()
                        ? tr("Click %1 in another scan; hide the first if it is in the way")
                        : tr("Click %1 in a scan"))
                       .arg(to_text(point.name));
  for (const ControlPoint::Pick& pick : point.picks) {
    if (pick.instrument_height) continue;
    if (const std::optional<Eigen::Vector3d> place =
            place_in(content, {static_cast<Id>(pick.station), pick.place}))
      content.markers.push_back({*place, to_text(point.name), 0x6ba8ff});
  }
}

}  // namespace backsight

#include "moc_control_controller.cpp"
