// Kelly's polymap: records which sequence holds which voice, and limits the number of such pairs.
#pragma once

#include <bitset>

namespace orrery::polyphony {

class PolyMap {
 public:
  static constexpr int side = 512;  // sequences and voices are numbered from 1 to this

  enum class Outcome { taken, held_already, freed, refused };

  double maximum = 1;

  int count() const { return count_; }
  bool has_room() const { return count_ < maximum; }
  bool holds(int sequence, int voice) const { return held_[index(sequence, voice)]; }

  Outcome note(int sequence, int voice, bool on) {
    auto pair = held_[index(sequence, voice)];
    if (on && pair) return Outcome::held_already;
    if (on ? !has_room() : !pair) return Outcome::refused;
    pair = on;
    count_ += on ? 1 : -1;
    return on ? Outcome::taken : Outcome::freed;
  }

  void clear() {
    if (count_ > 0) held_.reset();
    count_ = 0;
  }

 private:
  static std::size_t index(int sequence, int voice) { return (sequence - 1) * side + voice - 1; }

  std::bitset<side * side> held_;
  int count_ = 0;
};

}  // namespace orrery::polyphony
