// A sound as a graph of signals. Common subexpressions share one node, and constants are folded.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstring>
#include <optional>
#include <unordered_map>
#include <vector>

#include "orrery/error.h"
#include "orrery/language/program/operations.h"
#include "orrery/random.h"
#include "orrery/sound/code.h"

namespace orrery::sound::detail {

struct Node {
  Opcode opcode;
  std::array<int, max_operands> in{};
  int index = 0, part = 0;  // as in an Operation
  double number = 0;        // a constant's value, or a delay's longest time in ms

  // A wave comes from an oscillator, a filter, `sin` or `cos`, so its last bits do not matter.
  bool is_wave = false;
  // A setting keeps its value unless someone changes it. Constants, a note's arguments and the
  // controls (see pass.h) are settings, and so is whatever is worked out from settings alone.
  bool is_setting = false;

  std::uint64_t fingerprint() const {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    bits = scramble(scramble(bits) + static_cast<std::uint64_t>(opcode));
    for (const int each : in) bits = bits * 8209 + static_cast<std::uint64_t>(each);
    return scramble(scramble(bits + static_cast<std::uint64_t>(index)) +
                    static_cast<std::uint64_t>(part));
  }
};

class Graph;

struct Signal {
  Graph* graph;
  int node;

  std::optional<double> constant() const;
  bool is_wave() const;
  bool is_setting() const;
  bool is(Signal other) const { return node == other.node; }
};

class Graph {
 public:
  static constexpr std::size_t max_nodes = 8192;

  std::vector<Node> nodes;
  std::vector<int> outputs, envelopes, registers;  // as in Code, but as the numbers of nodes

  Graph() = default;
  Graph(const Graph&) = delete;  // each Signal holds a pointer to its graph
  Graph& operator=(const Graph&) = delete;

  Signal constant(double value) { return shared({Opcode::constant, {}, 0, 0, value + 0.0}); }
  Signal source(Source which, int part = 0) {
    return shared({Opcode::source, {}, static_cast<int>(which), part});
  }

  Signal make(Opcode opcode, std::initializer_list<Signal> operands, int index = 0,
              double number = 0) {
    assert(static_cast<int>(operands.size()) == facts_of(opcode).operands);
    Node made{opcode, {}, index, 0, number};
    std::transform(operands.begin(), operands.end(), made.in.begin(),
                   [](Signal each) { return each.node; });
    // The kernels are quickest when it is the first operand that moves.
    const bool commutes = opcode == Opcode::add || opcode == Opcode::multiply;
    if (commutes && nodes[made.in[0]].is_setting && !nodes[made.in[1]].is_setting)
      std::swap(made.in[0], made.in[1]);
    const std::optional<Signal> simpler = simplify(made);
    return simpler ? *simpler : shared(made);
  }

  // Each call makes an independent stream of random numbers from 0 to 1.
  Signal chance(bool is_drawn_once) {
    return make(is_drawn_once ? Opcode::drawn : Opcode::noise, {}, streams_++);
  }

  // Gives the register's value at the start of a frame. Call close_register() when its value at the
  // end of the frame is known.
  Signal open_register(Signal initial) { return add({Opcode::first_value, {initial.node}}); }
  void close_register(Signal start, Signal end) {
    if (end.is(start)) return;
    nodes[start.node].opcode = Opcode::previous;
    nodes[start.node].in[1] = end.node;
  }

  std::uint64_t fingerprint() const {
    std::uint64_t bits = 0;
    for (const Node& node : nodes) bits = bits * 31 + node.fingerprint();
    for (const auto* all : {&outputs, &envelopes, &registers}) {
      for (const int node : *all) bits = scramble(bits + static_cast<std::uint64_t>(node));
      bits = scramble(bits);
    }
    return bits;
  }

 private:
  bool makes_wave(const Node& node) const {
    switch (node.opcode) {
      case Opcode::add:
      case Opcode::subtract:
      case Opcode::multiply: return nodes[node.in[0]].is_wave || nodes[node.in[1]].is_wave;
      case Opcode::exact_sine:
      case Opcode::tone:
      case Opcode::sine:
      case Opcode::saw:
      case Opcode::triangle:
      case Opcode::lowpass:
      case Opcode::bandpass:
      case Opcode::highpass: return true;
      default: return false;
    }
  }

  bool makes_setting(const Node& node) const {
    if (node.opcode == Opcode::source) return is_setting(static_cast<Source>(node.index));
    return node.opcode == Opcode::constant ||
           (is_stateless(node.opcode) &&
            std::all_of(node.in.begin(), node.in.begin() + facts_of(node.opcode).operands,
                        [&](int operand) { return nodes[operand].is_setting; }));
  }

  Signal add(Node node) {
    node.is_wave = makes_wave(node);
    node.is_setting = makes_setting(node);
    if (nodes.size() == max_nodes) refuse("it is too large (at most ", max_nodes, " operations)");
    nodes.push_back(node);
    return {this, static_cast<int>(nodes.size()) - 1};
  }

  Signal shared(const Node& node) {
    const auto [found, is_new] = known_.try_emplace(node.fingerprint(), nodes.size());
    return is_new ? add(node) : Signal{this, found->second};
  }

  std::optional<Signal> simplify(const Node& node) {
    const Signal a{this, node.in[0]}, b{this, node.in[1]}, c{this, node.in[2]};
    switch (node.opcode) {
      case Opcode::add:
        if (a.constant() == 0.0) return b;
        [[fallthrough]];
      case Opcode::subtract: return b.constant() == 0.0 ? a : folded(node);
      case Opcode::multiply:
        if (a.constant() == 1.0 || b.constant() == 0.0) return b;
        if (b.constant() == 1.0 || a.constant() == 0.0) return a;
        return a.is_wave() && !a.is_setting() && b.is_setting() ? with_one_gain(a, b)
                                                                : folded(node);
      case Opcode::select:
        if (const auto test = a.constant()) return *test != 0 ? b : c;
        return b.is(c) ? std::optional(b) : std::nullopt;
      default: return folded(node);
    }
  }

  // If the wave is a product with a setting already, the two settings are multiplied first. That
  // saves a product in every frame.
  std::optional<Signal> with_one_gain(Signal wave, Signal gain) {
    const Node product = nodes[wave.node];
    if (product.opcode != Opcode::multiply || !nodes[product.in[1]].is_setting) return std::nullopt;
    return make(Opcode::multiply,
                {{this, product.in[0]}, make(Opcode::multiply, {{this, product.in[1]}, gain})});
  }

  std::optional<Signal> folded(const Node& node) {
    using fsmd::Op;
    static constexpr std::pair<Opcode, Op> twins[] = {
        {Opcode::add, Op::add},           {Opcode::subtract, Op::subtract},
        {Opcode::multiply, Op::multiply}, {Opcode::divide, Op::divide},
        {Opcode::min, Op::min},           {Opcode::max, Op::max},
        {Opcode::abs, Op::abs},           {Opcode::floor, Op::floor},
        {Opcode::less, Op::less},         {Opcode::at_most, Op::at_most},
        {Opcode::equal, Op::equal},       {Opcode::unequal, Op::unequal}};
    for (const auto& [opcode, op] : twins) {
      if (opcode != node.opcode) continue;
      const auto a = Signal{this, node.in[0]}.constant(),
                 b = Signal{this, node.in[facts_of(opcode).operands - 1]}.constant();
      if (a && b) return constant(fsmd::evaluate(op, *a, *b));
    }
    return std::nullopt;
  }

  std::unordered_map<std::uint64_t, int> known_;
  int streams_ = 0;
};

inline std::optional<double> Signal::constant() const {
  const Node& its = graph->nodes[node];
  return its.opcode == Opcode::constant ? std::optional(its.number) : std::nullopt;
}

inline bool Signal::is_wave() const { return graph->nodes[node].is_wave; }
inline bool Signal::is_setting() const { return graph->nodes[node].is_setting; }

// Operands and the operators below let signals be combined in ordinary C++ formulas. Either operand
// may be a plain number.
class Operands {
 public:
  Operands(Signal a, Signal b) : a_(a), b_(b) {}
  Operands(Signal a, double b) : a_(a), b_(a.graph->constant(b)) {}
  Operands(double a, Signal b) : a_(b.graph->constant(a)), b_(b) {}

  Signal apply(Opcode opcode) const { return a_.graph->make(opcode, {a_, b_}); }

 private:
  Signal a_, b_;
};

template <class A, class B>
using IfSignal = std::enable_if_t<std::is_same_v<A, Signal> || std::is_same_v<B, Signal>, Signal>;

template <class A, class B>
IfSignal<A, B> operator+(A a, B b) {
  return Operands(a, b).apply(Opcode::add);
}
template <class A, class B>
IfSignal<A, B> operator-(A a, B b) {
  return Operands(a, b).apply(Opcode::subtract);
}
template <class A, class B>
IfSignal<A, B> operator*(A a, B b) {
  return Operands(a, b).apply(Opcode::multiply);
}
template <class A, class B>
IfSignal<A, B> operator/(A a, B b) {
  return Operands(a, b).apply(Opcode::divide);
}
template <class A, class B>
IfSignal<A, B> operator<(A a, B b) {
  return Operands(a, b).apply(Opcode::less);
}
template <class A, class B>
IfSignal<A, B> least(A a, B b) {
  return Operands(a, b).apply(Opcode::min);
}
template <class A, class B>
IfSignal<A, B> greatest(A a, B b) {
  return Operands(a, b).apply(Opcode::max);
}

inline Signal apply(Opcode opcode, Signal x) { return x.graph->make(opcode, {x}); }
inline Signal clip(Signal x, double low, double high) { return least(greatest(x, low), high); }
inline Signal mix(Signal a, Signal b, Signal share) { return a + (b - a) * share; }
inline Signal select(Signal test, Signal then, Signal otherwise) {
  return test.graph->make(Opcode::select, {test, then, otherwise});
}

}  // namespace orrery::sound::detail
