#pragma once

#include <QComboBox>

#include "widgets/method/parameter_form.hpp"

namespace backsight {

struct MethodChoice {
  QString id;
  QString title;
};

/// Fills the box anew. Its choice stays, if that is still among them.
void list_methods(const QList<MethodChoice>& methods, QComboBox& box);

/// A list of the samplers, after an entry for none, whose id is empty.
QComboBox* sampler_box(const char* name, const QList<MethodChoice>& samplers);

/// The choice of method, its generated form, and the one Register button.
class MethodPanel : public QWidget {
  Q_OBJECT

 public:
  MethodPanel(const QList<MethodChoice>& methods, const QList<MethodChoice>& samplers,
              QAction* register_action, QMenu* presets, QWidget* parent = nullptr);

  ParameterForm& form() { return *form_; }
  void set_methods(const QList<MethodChoice>& methods);
  QString shown_method() const { return shown_method_; }
  void show_method(const QString& id, const QString& summary, const std::vector<Parameter>& parameters);

  /// A station set has a button of its own, and needs the room that the summary takes.
  void show_for_pair(bool is_for_pair);

 Q_SIGNALS:
  void method_chosen(const QString& id);

 private:
  QComboBox* methods_;
  QComboBox* samplers_;
  QLabel* summary_;
  ParameterForm* form_;
  QString shown_method_;
};

}  // namespace backsight
