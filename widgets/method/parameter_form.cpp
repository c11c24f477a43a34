#include "widgets/method/parameter_form.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>

#include "engine/core/error.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {
namespace {

std::string editor_value(const QWidget* editor, const Parameter& parameter) {
  if (const auto* const box = qobject_cast<const QCheckBox*>(editor))
    return box->isChecked() ? "true" : "false";
  if (const auto* const list = qobject_cast<const QComboBox*>(editor))
    return list->currentText().toStdString();
  QString typed = qobject_cast<const QLineEdit*>(editor)->text().trimmed();
  // Many keyboards have a comma on the number pad.
  if (parameter.type != Parameter::Type::kFile) typed.replace(',', '.');
  return typed.isEmpty() ? parameter.default_value : typed.toStdString();
}

}  // namespace

ParameterForm::ParameterForm(QWidget* parent)
    : QWidget(parent),
      basic_(new QFormLayout),
      advanced_(new QFormLayout),
      owners_(new QFormLayout),
      advanced_box_(new QWidget),
      advanced_toggle_(icon_button("next", tr("Advanced"))),
      reset_(new QToolButton),
      error_(wrapped_label({}, "error")) {
  advanced_toggle_->setObjectName("advanced");
  advanced_toggle_->setText(tr("Advanced"));
  advanced_toggle_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  connect(advanced_toggle_, &QToolButton::clicked, this, [this] {
    advanced_box_->setVisible(advanced_box_->isHidden());
    advanced_toggle_->setIcon(themed_icon(advanced_box_->isHidden() ? "next" : "down"));
  });
  reset_->setText(tr("Reset to defaults"));
  reset_->setAutoRaise(true);
  connect(reset_, &QToolButton::clicked, this, [this] {
    settings_.clear();
    show_values();
    Q_EMIT settings_edited({});
  });
  error_->setObjectName("parameter-error");
  auto* const hidden = new QVBoxLayout(advanced_box_);
  hidden->setContentsMargins(0, 0, 0, 0);
  hidden->addLayout(owners_);
  hidden->addLayout(advanced_);

  auto* const buttons = new QHBoxLayout;
  buttons->addWidget(advanced_toggle_);
  buttons->addStretch();
  buttons->addWidget(reset_);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(basic_);
  column->addLayout(buttons);
  column->addWidget(advanced_box_);
  column->addWidget(error_);
  advanced_box_->hide();
}

QWidget* ParameterForm::make_editor(const Parameter& parameter) {
  if (parameter.type == Parameter::Type::kFlag) {
    auto* const box = new QCheckBox(to_text(parameter.label));
    connect(box, &QCheckBox::clicked, this, &ParameterForm::commit);
    return box;
  }
  if (parameter.type == Parameter::Type::kChoice) {
    auto* const list = new QComboBox;
    for (const std::string& choice : parameter.choices) list->addItem(to_text(choice));
    connect(list, &QComboBox::activated, this, &ParameterForm::commit);
    return list;
  }
  auto* const line = new QLineEdit;
  line->setPlaceholderText(parameter.may_be_automatic() ? tr("automatic") : to_text(parameter.default_value));
  connect(line, &QLineEdit::editingFinished, this, &ParameterForm::commit);
  if (parameter.type != Parameter::Type::kFile) return line;
  line->setPlaceholderText(tr("none"));
  QAction* const browse = line->addAction(themed_icon("open"), QLineEdit::TrailingPosition);
  browse->setToolTip(tr("Choose the file"));
  connect(browse, &QAction::triggered, line, [this, line] {
    const QString file = QFileDialog::getOpenFileName(this, line->accessibleName(), line->text());
    if (file.isEmpty()) return;
    line->setText(file);
    commit();
  });
  return line;
}

void ParameterForm::add_leading_row(const QString& label, QWidget* editor) {
  basic_->insertRow(leading_rows_++, label, editor);
}

void ParameterForm::show_leading_row(QWidget* editor, bool is_shown) {
  basic_->setRowVisible(editor, is_shown);
}

void ParameterForm::add_advanced_row(const QString& label, QWidget* editor) {
  owners_->addRow(label, editor);
}

void ParameterForm::set_parameters(const std::vector<Parameter>& parameters, bool are_settable) {
  for (const Row& row : std::exchange(rows_, {})) row.editor->disconnect(this);
  while (basic_->rowCount() > leading_rows_) basic_->removeRow(leading_rows_);
  while (advanced_->rowCount() > 0) advanced_->removeRow(0);
  for (const Parameter& parameter : parameters) {
    QWidget* const editor = make_editor(parameter);
    const bool is_length = parameter.unit == kLengthUnit;
    const QString tip =
        plain_tip(to_text(parameter.help) + (is_length ? tr(" In the scans' own unit.") : QString()) +
                  (are_settable ? "\n--set " + to_text(parameter.key) : QString()));
    editor->setObjectName("parameter-" + to_text(parameter.key));
    editor->setAccessibleName(to_text(parameter.label));
    editor->setToolTip(tip);
    QFormLayout* const form = parameter.advanced ? advanced_ : basic_;
    if (parameter.type == Parameter::Type::kFlag) {
      form->addRow(editor);
    } else {
      const QString unit = is_length ? tr("m") : to_text(parameter.unit);
      QLabel* const label =
          plain_label(to_text(parameter.label) + (unit.isEmpty() ? QString() : " (" + unit + ")"));
      label->setToolTip(tip);
      form->addRow(label, editor);
    }
    rows_.push_back({parameter, editor});
  }
  advanced_toggle_->setVisible(advanced_->rowCount() + owners_->rowCount() > 0);
  show_values();
}

void ParameterForm::show_settings(const Settings& settings) {
  if (settings == settings_) return;
  settings_ = settings;
  show_values();
}

void ParameterForm::show_values() {
  for (const auto& [parameter, editor] : rows_) {
    const bool is_set = settings_.contains(parameter.key);
    const QString value = to_text(is_set ? settings_.at(parameter.key) : parameter.default_value);
    if (auto* const box = qobject_cast<QCheckBox*>(editor))
      box->setChecked(QStringList{"true", "on", "yes", "1"}.contains(value));
    if (auto* const list = qobject_cast<QComboBox*>(editor)) list->setCurrentText(value);
    if (auto* const line = qobject_cast<QLineEdit*>(editor)) line->setText(is_set ? value : QString());
  }
  error_->hide();
  reset_->setVisible(!settings_.empty());
}

bool ParameterForm::commit() {
  Settings edited;
  for (const auto& [parameter, editor] : rows_) {
    const std::string value = editor_value(editor, parameter);
    try {
      parameter.parse(value);
    } catch (const UsageError& refusal) {
      error_->setText(to_text(parameter.label) +
                      QString::fromUtf8(refusal.what()).mid(static_cast<qsizetype>(parameter.key.size())));
      error_->show();
      return false;
    }
    if (value != parameter.default_value) edited[parameter.key] = value;
  }
  error_->hide();
  reset_->setVisible(!edited.empty());
  if (edited != std::exchange(settings_, edited)) Q_EMIT settings_edited(edited);
  return true;
}

}  // namespace backsight

#include "moc_parameter_form.cpp"
