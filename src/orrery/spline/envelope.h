// The two things that scale a note: a level for each cycle, and an ADSR.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace orrery::spline {

struct Envelope {
  static constexpr int max_levels = 1 << 20;

  std::vector<double> levels;  // one a cycle, and the last is held; if empty, the level is 1
  double attack_ms = 5;
  double decay_ms = 5;
  double sustain = 1;
  double release_ms = 5;
  bool has_adsr = false;  // if false, a new voice starts at full level, as [osc~] does

  double level_at(double cycle) const {
    if (levels.empty()) return 1;
    if (cycle >= static_cast<double>(levels.size() - 1)) return levels.back();
    const auto at = static_cast<std::size_t>(cycle);
    return levels[at] + (cycle - static_cast<double>(at)) * (levels[at + 1] - levels[at]);
  }
};

// A linear ADSR envelope. Each stage starts from the current level, and has a minimum duration so
// that it cannot click.
class Adsr {
 public:
  static Adsr rising_from_silence() {
    Adsr made;
    made.begun_ = true;
    made.level_ = 0;
    return made;
  }

  double level() const { return level_; }
  bool is_open() const { return stage_ != Stage::release; }

  void begin(const Envelope& shape) {
    if (!std::exchange(begun_, true) && (shape.has_adsr || !is_open())) level_ = 0;
  }

  void set_gate(bool open) {
    if (!open && is_open()) released_from_ = level_;
    stage_ = open ? Stage::attack : Stage::release;
  }

  void advance(const Envelope& shape, double ms) {
    const auto move_to = [&](double target, double distance, double duration) {
      if (level_ == target) return;
      const double step = distance * ms / std::max(duration, shortest_ms);
      level_ += std::clamp(target - level_, -step, step);
      if (std::abs(level_ - target) < 1e-9) level_ = target;
    };
    if (stage_ == Stage::attack) move_to(1, 1, shape.attack_ms);
    if (stage_ == Stage::decay) move_to(shape.sustain, 1 - shape.sustain, shape.decay_ms);
    if (stage_ == Stage::sustain) move_to(shape.sustain, 1, 20);  // follows a changed sustain
    if (stage_ == Stage::release) move_to(0, released_from_, shape.release_ms);
    if (stage_ == Stage::decay && level_ <= shape.sustain) stage_ = Stage::sustain;
    if (stage_ == Stage::attack && level_ == 1) stage_ = Stage::decay;
  }

 private:
  enum class Stage { attack, decay, sustain, release };
  static constexpr double shortest_ms = 2;

  Stage stage_ = Stage::attack;
  bool begun_ = false;
  double level_ = 1;
  double released_from_ = 1;
};

}  // namespace orrery::spline
