#pragma once

#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QSpinBox>

#include "engine/compare/entrant.hpp"

namespace backsight {

/// What to compare, and on which pairs.
class ComparePanel : public QWidget {
  Q_OBJECT

 public:
  ComparePanel(QAction* run, QAction* add_variant, const QList<QAction*>& pair_sources,
               QWidget* parent = nullptr);

  /// An entrant that is listed already is only ticked.
  void offer(const QString& title, const Entrant& entrant, bool is_ticked);
  void withdraw(const std::function<bool(const Entrant&)>& is_gone);
  void show_pair_count(size_t count);
  /// The numeric parameters of the ticked methods.
  void show_sweep_keys(const std::vector<Parameter>& parameters);
  void choose_all_pairs();

  std::vector<Entrant> ticked() const;
  bool wants_all_pairs() const { return pairs_->currentIndex() == 1; }
  /// Throws a `UsageError` for values that are not numbers.
  Sweep sweep() const;
  double time_limit() const { return time_limit_->value(); }

 Q_SIGNALS:
  void ticks_changed();

 private:
  std::vector<Entrant> entrants_;
  QListWidget* list_;
  QComboBox* pairs_;
  QComboBox* sweep_key_;
  QLineEdit* sweep_values_;
  QSpinBox* time_limit_;
};

}  // namespace backsight
