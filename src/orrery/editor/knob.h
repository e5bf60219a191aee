// Turns mouse drags into a parameter's values. The response depends on the parameter's range, and
// on how its default is written: as a note, a whole number or a decimal.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "orrery/editor/outline.h"
#include "orrery/language/pattern/pitches.h"
#include "orrery/language/program/program.h"

namespace orrery::editor::detail {

class Knob {
 public:
  Knob(const fsmd::Variable& parameter, const Outline& source)
      : default_(parameter.initial.number), low_(parameter.low), high_(parameter.high) {
    const Declared* declared = source.find(parameter.name, {"param"});
    std::size_t at = declared != nullptr && source.word(declared->at + 1) == "="
                         ? declared->at + 2
                         : source.lexemes.size();
    at += source.word(at) == "-";
    is_note_ = fsmd::note_number(source.word(at)).has_value();
    is_whole_ = default_ == std::floor(default_) &&
                source.word(at).find('.') == std::string_view::npos && high_ - low_ > 2;
  }

  // Returns the slider's position for `value`, from 0 to 1. A parameter with no range
  // has no slider.
  std::optional<double> share_of(double value) const {
    if (!std::isfinite(high_ - low_) || high_ <= low_) return std::nullopt;
    return is_exponential() ? std::log(std::max(value, low_) / low_) / std::log(high_ / low_)
                            : (value - low_) / (high_ - low_);
  }

  // Returns the value after a drag of `pixels`, on a slider that is `width` pixels wide.
  // A fine drag changes the value a tenth as fast.
  double dragged(double from, double pixels, double width, bool is_fine) const {
    const double fineness = is_fine ? 0.1 : 1;
    if (const auto share = share_of(from)) {
      const double moved = std::clamp(*share + pixels * fineness / width, 0.0, 1.0);
      const double value =
          is_exponential() ? low_ * std::pow(high_ / low_, moved) : low_ + moved * (high_ - low_);
      const double step =
          is_whole_
              ? 1
              : power_of_ten_below((is_exponential() ? value : high_ - low_) / 100) * fineness;
      return moved == 0 || moved == 1 ? value : std::round(value / step) * step;
    }
    if (is_note_) return std::clamp(from + std::trunc(pixels / 8) * fineness, 1.0, 127.0);
    const double size = default_ != 0 ? std::abs(default_) : 1;
    const double steps = is_whole_ ? std::trunc(pixels / (size < 16 ? 12 : 4)) : std::trunc(pixels);
    const double step =
        is_whole_ ? std::max(power_of_ten_below(size / 20), 1.0) : nice_below(size / 100);
    // A level or a time must not turn negative by a slip of the hand.
    return std::max(from + steps * step * fineness, default_ > 0 ? std::min(from, 0.0) : -HUGE_VAL);
  }

  // Returns a name such as "a1". The result is empty unless the default is written as a note.
  std::string note_name(double value) const {
    constexpr const char* names[] = {"c",  "cs", "d",  "eb", "e",  "f",
                                     "fs", "g",  "ab", "a",  "bb", "b"};
    if (!is_note_ || value != std::floor(value) || value < 12 || value > 127) return {};
    const auto pitch = static_cast<int>(value);
    return names[pitch % 12] + std::to_string(pitch / 12 - 1);
  }

 private:
  static double power_of_ten_below(double number) {
    return std::pow(10, std::floor(std::log10(number) + 1e-9));
  }
  // Rounds down to 1, 2 or 5 times a power of ten.
  static double nice_below(double number) {
    const double power = power_of_ten_below(number), digit = number / power + 1e-6;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
  }

  // A range such as 100 to 5,000 is a frequency or a time, and the ear hears those logarithmically.
  bool is_exponential() const { return low_ > 0 && high_ >= 20 * low_; }

  double default_, low_, high_;
  bool is_note_ = false, is_whole_ = false;
};

}  // namespace orrery::editor::detail
