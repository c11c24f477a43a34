#include "widgets/viewer/welcome_page.hpp"

#include <QAction>
#include <QGridLayout>
#include <QPushButton>

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {

WelcomePage::WelcomePage(QAction* open, const QList<QAction*>& demos, const QString& formats, QWidget* parent)
    : QWidget(parent) {
  setAutoFillBackground(true);
  setBackgroundRole(QPalette::Base);
  const auto button_for = [](QAction* action) {
    auto* const button = new QPushButton(action->iconText());
    button->setToolTip(action->statusTip());
    connect(button, &QPushButton::clicked, action, &QAction::trigger);
    return button;
  };
  QLabel* const logo = plain_label();
  logo->setPixmap(themed_icon("backsight").pixmap(72));
  QPushButton* const open_button = button_for(open);
  open_button->setText(tr("Open scans…"));
  open_button->setProperty("role", "primary");

  auto* const demo_grid = new QGridLayout;
  for (int i = 0; i < demos.size(); ++i) demo_grid->addWidget(button_for(demos[i]), i / 3, i % 3);

  auto* const column = new QVBoxLayout(this);
  column->setSpacing(10);
  column->addStretch(3);
  column->addWidget(logo, 0, Qt::AlignHCenter);
  column->addWidget(plain_label(tr("Drop two scans here, or a whole folder"), "title"), 0, Qt::AlignHCenter);
  column->addWidget(plain_label(tr("Then press Register. There is nothing to set.")), 0, Qt::AlignHCenter);
  column->addWidget(open_button, 0, Qt::AlignHCenter);
  QLabel* const names = wrapped_label(formats, "quiet");
  names->setAlignment(Qt::AlignHCenter);
  column->addWidget(names);
  column->addSpacing(24);
  column->addWidget(plain_label(tr("Or try a simulated site"), "heading"), 0, Qt::AlignHCenter);
  column->addLayout(demo_grid);
  column->setAlignment(demo_grid, Qt::AlignHCenter);
  column->addStretch(4);
}

}  // namespace backsight

#include "moc_welcome_page.cpp"
