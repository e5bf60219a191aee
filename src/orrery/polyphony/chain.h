// The bookkeeping of one of Kelly's governors: which sequences are in its chain, and when it plays.
#pragma once

#include <bitset>
#include <optional>
#include <utility>

namespace orrery::polyphony {

class Chain {
 public:
  static constexpr int sequences = 8;  // numbered from 1
  static constexpr int bank = 32;      // voices, which all the chains share
  using Set = std::bitset<sequences + 1>;

  enum class Turn { play, pass_over };

  bool running = false;
  bool waits_for_old_chain = false;  // after a bifurcation
  bool triggered = false;            // from outside, and not yet played
  bool due = true;                   // by its clock
  double period = 0;                 // of its clock, in milliseconds
  bool keeps_pace = false;           // with no period, each segment's own length is the clock
  bool timing_first = false;
  int maximum = 1;

  const Set& members() const { return members_; }
  // The members, and any that have left since none of the chain's notes was sounding.
  const Set& held() const { return held_; }
  Set playable() const { return members_ & ready_; }
  int voices() const { return voices_; }

  void set_member(int sequence, bool is_member) { held_ |= members_.set(sequence, is_member); }
  void set_ready(int sequence, bool has_segments) { ready_.set(sequence, has_segments); }
  void set_voices(int count) {
    voices_ = count;
    if (count == 0) held_ = members_;
  }

  // What to do now, with so many of the bank's voices busy. Nothing means to wait.
  std::optional<Turn> take_turn(int busy) {
    const bool is_clocked = period > 0 || keeps_pace;
    if (!triggered && (!running || waits_for_old_chain || !(is_clocked ? due : voices_ == 0)))
      return std::nullopt;
    const bool has_room = busy < bank && voices_ < maximum;
    if (!has_room && !(timing_first && (is_clocked || triggered))) return std::nullopt;
    triggered = false;
    return has_room ? Turn::play : Turn::pass_over;
  }

 private:
  Set members_, held_, ready_;
  int voices_ = 0;
};

}  // namespace orrery::polyphony
