// Reads a message that plays one of the box's sounds, such as `bass c2 100 250 cutoff: 400`.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "objects/language/handling.h"
#include "orrery/sound/engine/named_values.h"

namespace orrery::pd {

class NoteMessage {
 public:
  // The colon after a name may be left out.
  NoteMessage(const std::string& tag, Cursor in, const sound::detail::Edition& edition) {
    std::vector<std::string_view> known;
    if (!sound::detail::add_names_of(tag, edition, known)) known = {"velocity", "ms", "channel"};
    for (; !in.done(); ++in.next) {
      if (values_.size() == fsmd::max_values)
        refuse("there are too many values (at most ", fsmd::max_values, ")");
      if (const auto number = number_or_note(*in.next); number && names_.empty()) {
        values_.push_back(*number);
        continue;
      }
      std::string name = spell(*in.next++);
      if (text::ends_with(name, ":")) name.pop_back();
      if (std::count(known.begin(), known.end(), name) == 0)
        refuse("expected a number, a note or the name of a value, found ", text::quote(name),
               text::suggestion(name, known));
      const auto value = in.done() ? std::nullopt : number_or_note(*in.next);
      if (!value) refuse(text::quote(name), " needs a number after it");
      names_.push_back(std::move(name));
      values_.push_back(*value);
    }
  }

  fsmd::detail::Event event(int variant) const {
    return {0,  values_.data(), static_cast<int>(values_.size() - names_.size()), &names_,
            {}, variant};
  }

 private:
  std::vector<double> values_;  // the values that have names come last
  std::vector<std::string> names_;
};

}  // namespace orrery::pd
