// Draws a state's actions as vanilla Pd objects. A bang into the top box performs the actions.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "orrery/language/export/patch_expressions.h"

namespace orrery::fsmd::patch::detail {

class ActionDrawer {
 public:
  static Figure draw_all(const std::vector<Action>& actions, const Names& names) {
    ActionDrawer drawer(names);
    std::vector<Figure> parts = drawer.each(actions);
    parts.insert(parts.end(), drawer.stores_.begin(), drawer.stores_.end());
    return in_order(std::move(parts));
  }

 private:
  explicit ActionDrawer(const Names& names) : names_(names) {}

  std::vector<Figure> each(const std::vector<Action>& actions) {
    std::vector<Figure> parts;
    parts.reserve(actions.size());
    for (const Action& action : actions) parts.push_back(one(action));
    return parts;
  }

  Figure one(const Action& action) {
    if (action.kind == Action::Kind::store) return store(action);
    Figure value = draw(action.value, names_);
    switch (action.kind) {
      case Action::Kind::emit:
        return chain(chain(std::move(value), "list prepend " + names_.tags[action.name]),
                     "s \\$0-emit");
      case Action::Kind::print: return chain(std::move(value), "print fsmd~");
      case Action::Kind::choice: return choice(action, std::move(value));
      case Action::Kind::define:
        return set_at_once(std::move(value), box_name(names_, action.name));
      default:
        return chain(std::move(value), variable_box(box_name(names_, action.name) + ".next"));
    }
  }

  Figure choice(const Action& action, Figure condition) {
    ++choices_;
    std::vector<Figure> branches;
    for (const std::vector<Action>* actions : {&action.body, &action.otherwise})
      branches.push_back(actions->empty() ? box("t b")
                                          : chain(box("t b"), in_order(each(*actions))));
    --choices_;
    return fan(chain(chain(std::move(condition), "!= 0"), "sel 1"), std::move(branches));
  }

  // Draws the part of a table write that works out its value and position. The write itself goes
  // into `stores_`, which run last, so that the state's other actions read the table's old values.
  Figure store(const Action& action) {
    const auto kept = [number = stores_.size()](const char* what) {
      return sentence("v \\$0-", what, '-', number);
    };
    Expression value = action.value;
    if (!value.operands.empty() && value.operands[0].op == Op::stored_entry)
      value.operands[0] = {Op::table_read, 0, action.name, {action.position}};
    std::vector<Figure> reads{
        chain(draw(value, names_), kept("value")),
        chain(draw_position(action.position, action.name, names_), kept("position"))};
    Figure write = combine(box(kept("value")), box(kept("position")),
                           "tabwrite " + array_name(names_, action.name));
    if (choices_ > 0) {
      reads.push_back(chain({"f 1", kept("due")}));
      write = chain(chain({kept("due"), "sel 1"}),
                    in_order({chain({"f 0", kept("due")}), std::move(write)}));
    }
    stores_.push_back(std::move(write));
    return in_order(std::move(reads));
  }

  const Names& names_;
  std::vector<Figure> stores_;
  int choices_ = 0;  // how many choices enclose the action being drawn
};

}  // namespace orrery::fsmd::patch::detail
