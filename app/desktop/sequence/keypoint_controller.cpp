#include "app/desktop/sequence/keypoint_controller.hpp"

#include "app/desktop/shell/paths.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/export/export.hpp"
#include "engine/odometry/frame_view.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/keypoint_report.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

/// Each choice is an index into its list, after an entry for all of them or for the usual one.
struct KeypointChoices {
  int detector = 0;
  int descriptor = 0;
  int size = 4;
  int interpolation = 1;
  int channel = 0;
  int frames = 10;
  bool is_padded = true;
  std::string model;
};

Description<KeypointChoices> describe_keypoint_choices() {
  const auto after = [](const char* first, std::vector<std::string> names) {
    names.insert(names.begin(), first);
    return names;
  };
  const auto field = [](const char* key, const QString& label, const QString& help) {
    return Parameter{key, label.toStdString(), help.toStdString()};
  };
  std::vector<std::string> sizes;
  for (const ImageSize& size : published_sizes()) sizes.push_back(size.text());
  return Description<KeypointChoices>()
      .choice(&KeypointChoices::detector, after("all", detector_names()),
              field("detector", QObject::tr("Detector"),
                    QObject::tr("Each is tried with every descriptor that it goes with.")))
      .choice(&KeypointChoices::descriptor, after("all", image_descriptor_names()),
              field("descriptor", QObject::tr("Descriptor"),
                    QObject::tr("AKAZE, ORB and SuperPoint go only with themselves.")))
      .choice(&KeypointChoices::size, after("all", sizes),
              field("size", QObject::tr("Size"),
                    QObject::tr("What the images are resized to. All sizes take many minutes.")))
      .choice(&KeypointChoices::interpolation, after("all", interpolation_names()),
              field("interpolation", QObject::tr("Interpolation"), QObject::tr("How they are resized.")))
      .choice(&KeypointChoices::channel, after(kAutomatic, {kChannelNames.begin(), kChannelNames.end()}),
              field("channel", QObject::tr("Channel"),
                    QObject::tr("Of a sequence. Automatic is the signal, if it has one.")))
      .number(&KeypointChoices::frames, 2, 100'000,
              field("frames", QObject::tr("Images"), QObject::tr("So many are used, from the first on.")))
      .file(&KeypointChoices::model, field("model", QObject::tr("SuperPoint"),
                                           QObject::tr("Its ONNX file. Without one it is left out.")))
      .flag(&KeypointChoices::is_padded,
            field("padded", QObject::tr("Pad the borders"),
                  QObject::tr(
                      "Without it, as in Zhang et al. (2023), most detectors see only the middle rows.")));
}

EvaluationRequest request_for(const KeypointChoices& choices) {
  EvaluationRequest request{{}, {}, published_sizes(), {}, choices.model, choices.is_padded};
  if (choices.detector > 0) request.detectors = {static_cast<Detector>(choices.detector - 1)};
  if (choices.descriptor > 0) request.descriptors = {static_cast<ImageDescriptor>(choices.descriptor - 1)};
  if (choices.size > 0) request.sizes = {published_sizes()[choices.size - 1]};
  for (int i = 0; i < std::ssize(interpolation_names()); ++i) {
    if (choices.interpolation == 0 || choices.interpolation == i + 1)
      request.interpolations.push_back(static_cast<Interpolation>(i));
  }
  return request;
}

}  // namespace

KeypointController::KeypointController(Workbench& bench)
    : show_action(
          bench.add_action("keypoints", tr("Compare &keypoint methods…"), "plot", {}, [this] { show(); })),
      bench_(bench),
      actions_{
          bench.add_action("open-images", tr("Open images…"), "open", {},
                           [this] {
                             use(bench_.ask_for_files(
                                 tr("Open consecutive images"),
                                 tr("Images and captures (*.png *.pgm *.pcap *.pcapng);;All files (*)")));
                           }),
          bench.add_action("compare-keypoints", tr("Compare"), "register", {}, [this] { run(); }),
          bench.add_action("save-keypoints", tr("Export…"), "export", {}, [this] { save(); })} {
  connect(&bench.jobs, &JobQueue::progressed, this, [this](int id, double fraction, const QString& step) {
    if (id == job_) dialog_->show_state(tr("%1%: %2").arg(qRound(100 * fraction)).arg(step));
  });
  connect(&bench.jobs, &JobQueue::failed, this, [this](int id, const QString& message) {
    if (id == job_) dialog_->show_state(message);
  });
  connect(&bench.jobs, &JobQueue::cancelled, this, [this](int id) {
    if (id == job_) dialog_->show_state(tr("Cancelled"));
  });
  connect(&bench.jobs, &JobQueue::ended, this, [this](int id) {
    if (id != job_) return;
    job_ = 0;
    refresh();
  });
}

void KeypointController::use(const std::vector<std::filesystem::path>& files, const std::string& topic) {
  if (!files.empty()) std::tie(files_, topic_) = std::tie(files, topic);
  refresh();
}

void KeypointController::show() {
  if (dialog_ == nullptr) {
    dialog_ = new KeypointDialog(actions_, &bench_.window);
    dialog_->form->set_parameters(describe_keypoint_choices().parameters(), false);
    connect(dialog_->form, &ParameterForm::settings_edited, this,
            [this](const Settings& settings) { settings_ = settings; });
    connect(dialog_, &QDialog::finished, this, [this] { bench_.jobs.cancel(job_); });
  }
  refresh();
  dialog_->show();
  dialog_->raise();
}

void KeypointController::run() {
  if (job_ != 0) {
    bench_.jobs.cancel(job_);
    return;
  }
  if (!dialog_->form->commit()) return;
  const auto work = [files = files_, topic = topic_,
                     choices = describe_keypoint_choices().read(settings_)](const Progress& progress) {
    const std::optional<Channel> channel =
        choices.channel == 0 ? std::nullopt : std::optional(static_cast<Channel>(choices.channel - 1));
    return evaluate_keypoints(
        consecutive_pictures(files, channel, choices.frames, progress.part(0, 0.02), topic),
        request_for(choices), progress.part(0.02, 1));
  };
  job_ = bench_.jobs.submit(tr("Comparing keypoint methods"), work,
                            [this](const std::vector<EvaluationRow>& rows) {
                              dialog_->show_rows(rows_ = rows);
                              dialog_->show_state({});
                            });
  dialog_->show_state(tr("Waiting for other work to end"));
  refresh();
}

void KeypointController::save() {
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Export the scores"), tr("Table and plots (*.html);;Table (*.csv)"), tr("keypoints") + ".html");
  if (file.empty()) return;
  const std::string text =
      file.extension() == ".csv" ? csv_text(keypoint_table(rows_)) : keypoint_report_html(rows_);
  bench_.write_plan().protect(files_).add({file}).carry_out([&] { write_atomically(file, text); },
                                                            bench_.on_backup());
  dialog_->show_state(tr("Saved %1").arg(to_qstring(file)));
}

void KeypointController::refresh() {
  if (dialog_ == nullptr) return;
  actions_.run->setEnabled(!files_.empty());
  actions_.run->setText(job_ == 0 ? tr("Compare") : tr("Cancel"));
  actions_.save->setEnabled(!rows_.empty());
  const QString first = files_.empty() ? QString() : to_qstring(files_.front().filename());
  dialog_->show_source(
      files_.empty() ? tr("No images yet.")
                     : (files_.size() == 1 ? first : tr("%1 and %2 more").arg(first).arg(files_.size() - 1)));
}

}  // namespace backsight

#include "moc_keypoint_controller.cpp"
