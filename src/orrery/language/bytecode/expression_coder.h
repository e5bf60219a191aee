// Writes the instructions of an expression. Its parts are worked out from left to right.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <vector>

#include "orrery/language/bytecode/assembler.h"
#include "orrery/language/bytecode/bindings.h"
#include "orrery/language/pattern/cursor.h"

namespace orrery::fsmd::detail {

// Compiles calls for an ExpressionCoder, which cannot compile the statements in a function's body.
class CallCoder {
 public:
  virtual bool is_inlined(int function) const = 0;
  virtual void add_call(const Expression& call, Place target) = 0;

 protected:
  ~CallCoder() = default;
};

// The state that all the parts of the compiler share.
struct Workshop {
  const Program& program;
  Bytecode& out;
  CallCoder& calls;
  Survey survey{program};
  Bindings bindings{program, survey};
  Assembler code{out};
  Place zero = code.constant(0);
  // Whether to hoist invariant values: to move their code out of the ticks, into its own section.
  // False for code that runs only once, and for code that sets the values which invariants are
  // computed from.
  bool hoists = false;
};

class ExpressionCoder {
 public:
  Place stored_position;        // the position of the table entry being assigned, as in t[i] += 1
  std::optional<Place> cursor;  // while the values of a `play` are worked out

  explicit ExpressionCoder(Workshop& shop) : shop_(shop), code_(shop.code) {}

  bool is_invariant(const Expression& value) const {
    return shop_.hoists && shop_.bindings.is_invariant(value, [&](int function) {
      return shop_.calls.is_inlined(function);
    });
  }

  // Returns a place that holds the value. If that is a working place, the caller has to free it.
  Place place_of(const Expression& value) {
    if (const auto ready = place_at_hand(value)) return *ready;
    if (!code_.is_in_invariants() && is_invariant(value)) return hoist(value);
    return compute(value, code_.working_places());
  }

  // Like place_of(), but the place is sure to keep the value while `later` is evaluated.
  Place place_before(const Expression& value, const Expression& later) {
    const bool may_change = shop_.survey.any_call(later, [&](int function) {
      const Reach& reach = shop_.survey.reach(function);
      return reach.assigns_registers || reach.touches_tables ||
             shop_.program.functions[function].waits;
    });
    return may_change && value.op != Op::constant ? compute(value, code_.working_places())
                                                  : place_of(value);
  }

  // Puts the values side by side, and gives the first place.
  Place places_of(const std::vector<Expression>& values) {
    const auto count = static_cast<int>(values.size());
    const auto is_constant = [](const Expression& value) { return value.op == Op::constant; };
    if (count > 0 && std::all_of(values.begin(), values.end(), is_constant)) {
      const Place first = code_.constant(values[0].number);
      for (int i = 1; i < count; ++i) code_.constant(values[i].number);
      return first;
    }
    const Place first = code_.working_places(count);
    for (int i = 0; i < count; ++i) compute(values[i], first + i);
    return first;
  }

  // Compiles `value` into `target`. The target is written last, so it may be a variable that
  // `value` reads.
  Place compute(const Expression& value, Place target) {
    const int used = code_.frame_used;
    if (const auto ready = place_at_hand(value)) {
      copy(target, *ready);
    } else if (!code_.is_in_invariants() && is_invariant(value)) {
      copy(target, hoist(value));
    } else {
      add_operation(value, target);
    }
    code_.frame_used = used;
    return target;
  }

  Place copy(Place target, Place source) {
    return code_.add(target, instruction(Opcode::copy, source));
  }

  void jump_unless(const Expression& condition, Label label) {
    if (const auto known = shop_.bindings.number_of(condition)) {
      if (*known == 0) code_.jump(label);
      return;
    }
    const int used = code_.frame_used;
    const Test test = test_for(condition.op);
    if (test.compares) {
      const Place left = place_before(condition.operands[0], condition.operands[1]);
      const Place right = place_of(condition.operands[1]);
      code_.add(
          instruction(test.opcode, test.swaps ? right : left, test.swaps ? left : right, label));
    } else {
      code_.add(instruction(test.opcode, place_of(condition), shop_.zero, label));
    }
    code_.frame_used = used;
  }

  // Returns the place of an entry in one of the program's own tables, if its position
  // is a constant.
  std::optional<Place> known_entry(int table, const Expression& position) const {
    const OwnTable* own = shop_.program.own_table(table);
    const auto number = own != nullptr ? shop_.bindings.number_of(position) : std::nullopt;
    if (!number) return std::nullopt;
    return Place{shop_.out.tables[table] + wrap(whole(*number), own->size)};
  }

  Instruction table_write(int table, Place position, Place value) const {
    if (const OwnTable* own = shop_.program.own_table(table))
      return instruction(Opcode::put, position, Place{shop_.out.tables[table]}, own->size, value);
    return instruction(Opcode::table_write, position, table, value);
  }

  // While an entry at a known position is assigned, its old value is read from here.
  std::optional<Place> stored_entry;

 private:
  struct Test {
    Opcode opcode;
    bool compares = true;
    bool swaps = false;
  };

  static Test test_for(Op op) {
    switch (op) {
      case Op::equal: return {Opcode::unless_equal};
      case Op::unequal: return {Opcode::unless_unequal};
      case Op::less: return {Opcode::unless_less};
      case Op::at_most: return {Opcode::unless_at_most};
      case Op::greater: return {Opcode::unless_less, true, true};
      case Op::at_least: return {Opcode::unless_at_most, true, true};
      default: return {Opcode::unless_unequal, false};
    }
  }

  static Opcode opcode_for(Op op) {
#define ORRERY_CASE(name) \
  case Op::name: return Opcode::name;
    switch (op) {
      ORRERY_UNARY_OPCODES(ORRERY_CASE)
      ORRERY_BINARY_OPCODES(ORRERY_CASE)
      ORRERY_CASE(remainder)
      ORRERY_CASE(bit_and)
      ORRERY_CASE(bit_or)
      ORRERY_CASE(bit_xor)
      ORRERY_CASE(wrap)
      ORRERY_CASE(euclid)
      ORRERY_CASE(random_unit)
      ORRERY_CASE(random_below)
      ORRERY_CASE(random_between)
      ORRERY_CASE(chance)
      default: assert(false); return Opcode::halt;
    }
#undef ORRERY_CASE
  }

  // Returns a place that already holds the value, if there is one, so that no
  // instruction is needed.
  std::optional<Place> place_at_hand(const Expression& value) {
    if (const auto number = shop_.bindings.number_of(value)) return code_.constant(*number);
    switch (value.op) {
      case Op::variable:
        if (code_.is_in_invariants()) shop_.out.feeds_invariants[value.name] = true;
        return shop_.bindings[value.name].place;
      case Op::now: return Place{shop_.out.now};
      case Op::sample_rate: return Place{shop_.out.sample_rate};
      case Op::table: return shop_.zero;  // a dummy: see flowchart/table_arguments.h
      case Op::event: return cursor.value_or(shop_.zero) + Cursor::value;
      case Op::table_read: return known_entry(value.name, value.operands[0]);
      case Op::stored_entry: return stored_entry;
      default: return std::nullopt;
    }
  }

  Place hoist(const Expression& value) {
    Place result;
    code_.in_invariants([&] { result = compute(value, code_.working_places()); });
    return result;
  }

  void add_operation(const Expression& value, Place target) {
    const std::vector<Expression>& parts = value.operands;
    switch (value.op) {
      case Op::table_read: return void(code_.add(target, reading(value, place_of(parts[0]))));
      case Op::stored_entry: return void(code_.add(target, reading(value, stored_position)));
      case Op::table_size: return void(count_entries(reading(value, shop_.zero), target));
      case Op::pick:
      case Op::choose:
      case Op::interpolated:
      case Op::degree: return look_up(value, target);
      case Op::pattern:
        return void(code_.add(
            target, cursor ? instruction(Opcode::pattern_at, *cursor, Cursor::size, value.name)
                           : instruction(Opcode::pattern_now, NoOperand{}, value.name)));
      case Op::mix:
      case Op::uniform:
      case Op::span:
      case Op::ms:
      case Op::every:
      case Op::lfo: return spell_out(value, target);
      case Op::conditional: return choose_between(parts, target);
      case Op::call: return shop_.calls.add_call(value, target);
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor: return combine_bits(value, target);
      default: return apply(value, target);
    }
  }

  void apply(const Expression& value, Place target) {
    const int first_spare = code_.frame_used;
    const std::vector<Expression>& parts = value.operands;
    Instruction made{opcode_for(value.op)};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      assert(signature_of(made.opcode).operands[i] == Operand::value);
      made.operands[i] =
          (i + 1 < parts.size() ? place_before(parts[i], value) : place_of(parts[i])).index;
    }
    if (const auto factor = value.op == Op::divide ? exact_reciprocal(parts[1]) : std::nullopt)
      made = instruction(Opcode::multiply, Place{made.a()}, code_.constant(*factor));
    code_.add_fused(target, made, first_spare);
  }

  Place work_out(const Instruction& made) { return code_.add(code_.working_places(), made); }

  // Compiles the built-in functions that expand into a few plain instructions.
  void spell_out(const Expression& value, Place target) {
    std::array<Place, 3> given{Place{shop_.out.span}};
    for (std::size_t i = 0; i < value.operands.size(); ++i)
      given[i] = place_before(value.operands[i], value);
    const auto then = [&](Opcode opcode, auto... places) {
      return work_out(instruction(opcode, places...));
    };
    const auto mix = [&](Place from, Place to, Place share) {
      return instruction(Opcode::interpolate, to, from, share, from);
    };
    const Place now{shop_.out.now};
    Instruction last = instruction(Opcode::multiply, given[0], Place{shop_.out.tick_ms});
    if (value.op == Op::mix) last = mix(given[0], given[1], given[2]);
    if (value.op == Op::uniform) last = mix(given[0], given[1], then(Opcode::random_unit));
    if (value.op == Op::every) {
      const Place bars =
          then(Opcode::floor, then(Opcode::divide, now, code_.constant(shop_.out.bar)));
      last = instruction(
          Opcode::invert,
          then(Opcode::remainder, then(Opcode::add, bars, code_.constant(1)), given[0]));
    }
    if (value.op == Op::lfo) {
      const Place wave =
          then(Opcode::sin,
               then(Opcode::multiply, then(Opcode::divide, now, given[0]), code_.constant(pi)));
      last = mix(given[1], given[2], then(Opcode::multiply, wave, wave));
    }
    code_.add(target, last);
  }

  // Returns 1 / divisor if that is exact, which it is only for a constant power of two.
  std::optional<double> exact_reciprocal(const Expression& divisor) const {
    const double number = shop_.bindings.number_of(divisor).value_or(0);
    int exponent = 0;
    if (std::frexp(number, &exponent) != 0.5 || !is_normal(1 / number)) return std::nullopt;
    return 1 / number;
  }

  // A right shift by a constant is folded into the instruction, which saves converting to a
  // double and back.
  void combine_bits(const Expression& value, Place target) {
    std::array<Place, 2> places;
    std::array<int, 2> shifts{};
    for (std::size_t i = 0; i < 2; ++i) {
      const Expression* part = &value.operands[i];
      const double shift = part->op == Op::shift_right
                               ? shop_.bindings.number_of(part->operands[1]).value_or(-1)
                               : -1;
      if (shift >= 0)
        shifts[i] = static_cast<int>(std::min(shift, 63.0)), part = part->operands.data();
      places[i] = i == 0 ? place_before(*part, value.operands[1]) : place_of(*part);
    }
    code_.add(target,
              instruction(opcode_for(value.op), places[0], places[1], shifts[0], shifts[1]));
  }

  void choose_between(const std::vector<Expression>& parts, Place target) {
    const Label fails = code_.new_label(), done = code_.new_label();
    jump_unless(parts[0], fails);
    compute(parts[1], target);
    code_.jump(done);
    code_.land(fails);
    compute(parts[2], target);
    code_.land(done);
  }

  // Returns an instruction that reads an entry of `table`, which is a list or a table's name.
  Instruction reading(const Expression& table, Place position) {
    if (table.op == Op::list) {
      return instruction(Opcode::fetch, position, places_of(table.operands),
                         static_cast<int>(table.operands.size()));
    }
    if (const OwnTable* own = shop_.program.own_table(table.name))
      return instruction(Opcode::fetch, position, Place{shop_.out.tables[table.name]}, own->size);
    return instruction(Opcode::table_read, position, table.name);
  }

  Place count_entries(const Instruction& read, Place target) {
    if (read.opcode == Opcode::fetch) return copy(target, code_.constant(read.c()));
    return code_.add(target, instruction(Opcode::table_size, NoOperand{}, read.b()));
  }

  void look_up(const Expression& value, Place target) {
    Instruction read = reading(value.operands[0], shop_.zero);
    const auto entry_at = [&](Place position, Place into) {
      read.operands[0] = position.index;
      return code_.add(into, read);
    };
    if (value.op == Op::pick) return void(entry_at(place_of(value.operands[1]), target));
    if (value.op == Op::interpolated) {
      const Place position = place_of(value.operands[1]),
                  below = work_out(instruction(Opcode::floor, position));
      const Place points = code_.working_places(4);
      for (int i = 0; i < 4; ++i)
        entry_at(code_.add(points + i, instruction(Opcode::add, below, code_.constant(i - 1))),
                 points + i);
      return void(
          code_.add(target, instruction(Opcode::cubic, points, 4,
                                        work_out(instruction(Opcode::subtract, position, below)))));
    }
    const Place count = count_entries(read, code_.working_places());
    if (value.op == Op::choose)
      return void(entry_at(work_out(instruction(Opcode::random_below, count)), target));
    const Place degree = work_out(instruction(Opcode::truncate, place_of(value.operands[1])));
    const Place entry = entry_at(degree, code_.working_places());
    code_.add(count, instruction(Opcode::divide, degree, count));
    const Place octaves = code_.add(count, instruction(Opcode::floor, count));
    code_.add(target, instruction(Opcode::multiply_add, octaves, code_.constant(12), entry));
  }

  Workshop& shop_;
  Assembler& code_;
};

}  // namespace orrery::fsmd::detail
