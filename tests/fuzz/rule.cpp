// Any text is refused, or gives a rule whose name reads back as the same rule.
#include "fuzz.h"
#include "orrery/cellular/life_rule.h"

void try_file(std::string_view bytes) {
  const std::string text = orrery::text::decode(bytes);
  using orrery::cellular::LifeRule;
  const std::string name = LifeRule::parse(text).name();
  require_no_refusal([&] { require(LifeRule::parse(name).name() == name); });
}
