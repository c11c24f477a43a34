#include "widgets/method/settings_dialog.hpp"

#include <QDialog>
#include <QDialogButtonBox>

#include "widgets/common/parts.hpp"
#include "widgets/method/parameter_form.hpp"

namespace backsight {

std::optional<Settings> ask_for_settings(QWidget* parent, const QString& title, const QString& summary,
                                         const std::vector<Parameter>& parameters, const Settings& settings) {
  Settings edited = settings;
  QDialog dialog(parent);
  dialog.setWindowTitle(title);
  auto* const form = new ParameterForm;
  form->show_settings(settings);
  form->set_parameters(parameters);
  QLabel* const about = wrapped_label(summary, "quiet");
  about->setFixedWidth(56 * dialog.fontMetrics().averageCharWidth());
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  QObject::connect(form, &ParameterForm::settings_edited, &dialog,
                   [&](const Settings& now) { edited = now; });
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, [&] {
    if (form->commit()) dialog.accept();
  });
  auto* const column = new QVBoxLayout(&dialog);
  column->setSizeConstraint(QLayout::SetFixedSize);
  for (QWidget* part : std::initializer_list<QWidget*>{about, form, buttons}) column->addWidget(part);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return edited;
}

}  // namespace backsight
