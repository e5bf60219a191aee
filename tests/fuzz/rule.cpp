// Any text is refused, or gives a rule whose name reads back as the same rule.
#include "fuzz.h"
#include "orrery/cellular/life_rule.h"

void try_text(const std::string& text) {
  using orrery::cellular::LifeRule;
  const std::string name = LifeRule::parse(text).name();
  require_no_refusal([&] { require(LifeRule::parse(name).name() == name); });
}
