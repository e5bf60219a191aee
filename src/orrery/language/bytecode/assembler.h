// Collects instructions, places and labels, and links them into bytecode.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/language/bytecode/bytecode.h"
#include "orrery/language/bytecode/fusion.h"

namespace orrery::fsmd::detail {

class Assembler {
 public:
  int line = 0;        // the source line of the instructions that are added next
  int frame_used = 0;  // places in use in the frame; the caller lowers this to free them

  // `out` must already have its memory laid out up to the frame.
  explicit Assembler(Bytecode& out) : out_(out) {}

  int here() const { return static_cast<int>(section().instructions.size()); }
  const Instruction& at(int address) const { return section().instructions[address]; }

  // Invariant code (see bindings.h) has its own section. It may run while the frame is in use, so
  // its working values go in the pool of constants.
  bool is_in_invariants() const { return is_in_invariants_; }
  template <class Write>
  void in_invariants(Write write) {
    const bool was = std::exchange(is_in_invariants_, true);
    write();
    is_in_invariants_ = was;
  }

  Place constant(double value) {
    out_.constants.push_back(value);
    return {-static_cast<int>(out_.constants.size())};
  }

  Place working_places(int count = 1) {
    if (is_in_invariants_) {
      out_.constants.resize(out_.constants.size() + count);
      return {count - 1 - static_cast<int>(out_.constants.size())};
    }
    frame_size_ = std::max(frame_size_, frame_used += count);
    return {out_.frame + frame_used - count};
  }

  // How many places of the frame a call or a wait has to save here.
  int places_to_save() {
    constexpr int most = 320;
    if (frame_used > most)
      refuse("line ", line, ": too many values are held over a call (at most ", most, ")");
    out_.most_saved = std::max(out_.most_saved, frame_used);
    return frame_used;
  }

  void add(const Instruction& made) {
    assert(!signature_of(made.opcode).has_result);
    append(made);
  }

  Place add(Place target, Instruction made) {
    assert(signature_of(made.opcode).has_result);
    made.target = target.index;
    if (Instruction* last = joinable();
        last && last->opcode == Opcode::copy && made.opcode == Opcode::copy) {
      *last = {Opcode::copy_two, 0, last->target, {last->a(), made.target, made.a()}};
    } else {
      append(made);
    }
    return target;
  }

  // Like add(), but fuses arithmetic with the instructions before it where it can. The working
  // places from `first_spare` on are read only by `made`, so an instruction that has just written
  // one can be fused.
  Place add_fused(Place target, Instruction made, int first_spare) {
    while (const Instruction* last = joinable()) {
      const bool gives_a = last->target == made.a();
      const bool is_spare = last->target >= out_.frame + first_spare;
      if (!signature_of(last->opcode).has_result || !is_spare ||
          (!gives_a && last->target != made.b()))
        break;
      const auto joined = fused(*last, made, gives_a);
      if (!joined) break;
      made = *joined;
      remove_last();
    }
    return add(target, made);
  }

  Label new_label() {
    labels_.push_back({});
    return {static_cast<int>(labels_.size()) - 1};
  }
  bool is_placed(Label label) const { return labels_[label.number].address >= 0; }

  // Puts the label here. It may be jumped to later.
  void place(Label label) {
    labels_[label.number].address = section().barrier = here();
    labels_[label.number].is_in_invariants = is_in_invariants_;
    section().is_reached = true;
  }

  // Like place(), for a label that no later code jumps to. A jump to the very next
  // instruction is removed.
  void land(Label label) {
    const Instruction* last = joinable();
    if (last != nullptr && last->opcode == Opcode::jump && last->a() == label.number) {
      remove_last();
      --labels_[label.number].uses;
      section().is_reached = true;
    }
    if (labels_[label.number].uses > 0) place(label);
  }

  // Gives the address of code that is entered from outside.
  int entry() { return place(new_label()), here(); }

  void jump(Label label) {
    if (is_reached()) add(instruction(is_placed(label) ? Opcode::loop : Opcode::jump, label));
  }

  // False after a jump, a return or a halt, until the next label that is used.
  bool is_reached() const { return section().is_reached; }

  void link() {
    in_invariants([&] { add(instruction(Opcode::finish)); });
    out_.invariants = here();
    out_.pool = out_.frame + frame_size_;
    out_.instructions = std::move(main_.instructions);
    out_.lines = std::move(main_.lines);
    out_.instructions.insert(out_.instructions.end(), invariants_.instructions.begin(),
                             invariants_.instructions.end());
    out_.lines.insert(out_.lines.end(), invariants_.lines.begin(), invariants_.lines.end());
    for (Instruction& each : out_.instructions) resolve(each);
    chain();
  }

 private:
  struct Section {
    std::vector<Instruction> instructions;
    std::vector<int> lines;
    int barrier = 0;  // the address of the latest label; no instructions are fused across it
    bool is_reached = true;
  };
  struct Site {
    int address = -1;
    bool is_in_invariants = false;
    int uses = 0;
  };

  Section& section() { return is_in_invariants_ ? invariants_ : main_; }
  const Section& section() const { return is_in_invariants_ ? invariants_ : main_; }

  Instruction* joinable() {
    return here() > section().barrier ? &section().instructions.back() : nullptr;
  }

  void append(const Instruction& made) {
    const auto& kinds = signature_of(made.opcode).operands;
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      if (kinds[i] == Operand::address) ++labels_[made.operands[i]].uses;
    }
    section().instructions.push_back(made);
    section().lines.push_back(line);
    for (const Opcode ends :
         {Opcode::jump, Opcode::loop, Opcode::leave, Opcode::end_tick, Opcode::halt})
      section().is_reached = section().is_reached && made.opcode != ends;
    out_.can_run_away =
        out_.can_run_away || made.opcode == Opcode::loop || made.opcode == Opcode::call;
  }

  void remove_last() {
    section().instructions.pop_back();
    section().lines.pop_back();
  }

  int address_of(const Site& label) const {
    assert(label.address >= 0);
    return label.address + (label.is_in_invariants ? out_.invariants : 0);
  }

  void resolve(Instruction& each) const {
    const auto final_place = [&](int place) { return place < 0 ? out_.pool - 1 - place : place; };
    each.target = final_place(each.target);
    if (each.opcode == Opcode::fetch || each.opcode == Opcode::put)
      each.reciprocal = UINT32_MAX / each.c();
    const auto& kinds = signature_of(each.opcode).operands;
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      int& operand = each.operands[i];
      if (kinds[i] == Operand::address) operand = address_of(labels_[operand]);
      if (operands::fits(Place{}, kinds[i])) operand = final_place(operand);
    }
  }

  // Reading back a result that has just been stored takes as long as three multiplications. So an
  // instruction takes the last result directly wherever it can.
  void chain() {
    std::vector<bool> is_jumped_to(out_.instructions.size() + 1);
    for (const Site& label : labels_) {
      if (label.address >= 0) is_jumped_to[address_of(label)] = true;
    }
    for (std::size_t at = 0; at < out_.instructions.size(); ++at) {
      Instruction& each = out_.instructions[at];
      const Instruction* last = at > 0 && !is_jumped_to[at] ? &out_.instructions[at - 1] : nullptr;
      const bool can_chain = last != nullptr && signature_of(last->opcode).has_result &&
                             last->opcode != Opcode::copy_two &&
                             signature_of(each.opcode).operands[0] == Operand::value;
      if (can_chain) bring_to_front(each, last->target);
      each.entry = 2 * static_cast<int>(each.opcode) + (can_chain && each.a() == last->target);
    }
  }

  Bytecode& out_;
  Section main_, invariants_;
  bool is_in_invariants_ = false;
  std::vector<Site> labels_;
  int frame_size_ = 0;
};

}  // namespace orrery::fsmd::detail
