// The bookkeeping of one governor in Kelly's meta-sequencer.
//
// A sequence is a list of segments of sound. A governor plays a group of sequences, called its
// chain: at each turn it picks one sequence and plays that sequence's next segment. A bifurcation
// splits a chain, by handing some of its sequences to another governor. This class tracks which
// sequences are in the chain, and decides when the governor plays.
#pragma once

#include <bitset>
#include <optional>
#include <utility>

namespace orrery::polyphony {

class Chain {
 public:
  static constexpr int sequences = 8;  // numbered from 1
  static constexpr int bank = 32;      // the number of voices, which all the chains share
  using Set = std::bitset<sequences + 1>;

  enum class Turn { play, pass_over };

  bool running = false;
  bool waits_for_old_chain = false;  // after a bifurcation, until a note of the old chain ends
  bool triggered = false;            // a turn was asked for from outside, and not yet taken
  bool due = true;                   // the governor's clock has reached the next turn
  double period = 0;                 // the clock's period, in milliseconds
  bool keeps_pace = false;           // with no period, the clock waits for each segment's length
  // If true, a clocked or triggered turn that finds no free voice is passed over, and not delayed.
  bool timing_first = false;
  int maximum = 1;  // the most voices that this chain may use at once

  const Set& members() const { return members_; }
  // The members, plus any sequences that have left since the chain was last silent.
  const Set& held() const { return held_; }
  Set playable() const { return members_ & ready_; }
  int voices() const { return voices_; }

  void set_member(int sequence, bool is_member) { held_ |= members_.set(sequence, is_member); }
  void set_ready(int sequence, bool has_segments) { ready_.set(sequence, has_segments); }
  void set_voices(int count) {
    voices_ = count;
    if (count == 0) held_ = members_;
  }

  // Decides whether to play a segment now or to pass over it. `busy` is the number of the bank's
  // voices in use. Returns nothing if the governor should wait.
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
