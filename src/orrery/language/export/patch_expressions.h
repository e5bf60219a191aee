// An expression as vanilla objects: a bang goes in at the top, and the value comes out below.
#pragma once

#include <string>

#include "orrery/language/export/patch_figure.h"
#include "orrery/language/program/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd::patch {

[[noreturn]] inline void refuse_functions() {
  refuse("'function' has no vanilla form: a patch has no stack of calls");
}

// Returns the text of the vanilla box that performs `op`. An [expr] is used where Pd has no such
// object, or where Pd's object treats zero, negative or fractional values differently.
inline std::string vanilla_form(Op op) {
  const auto expr = [](const char* formula) { return "expr " + escaped(formula, ",$"); };
  switch (op) {
    case Op::add: return "+";
    case Op::subtract: return "-";
    case Op::multiply: return "*";
    case Op::divide: return "/";
    case Op::remainder: return expr("($f1-$f2*floor($f1/($f2+($f2==0))))*($f2!=0)");
    case Op::equal: return "==";
    case Op::unequal: return "!=";
    case Op::less: return "<";
    case Op::at_most: return "<=";
    case Op::greater: return ">";
    case Op::at_least: return ">=";
    case Op::both: return expr("($f1!=0)*($f2!=0)");
    case Op::either: return expr("($f1!=0)+($f2!=0)>0");
    case Op::bit_and: return "&";
    case Op::bit_or: return "|";
    case Op::bit_xor: return expr("$i1^$i2");
    case Op::shift_left: return expr("floor($i1*pow(2.0 , $i2))");
    case Op::shift_right: return expr("floor($i1*pow(0.5 , $i2))");
    case Op::negate: return expr("0-$f1");
    case Op::invert: return "== 0";
    case Op::complement: return expr("-1-$i1");
    case Op::abs: return "abs";
    case Op::sign: return expr("($f1>0)-($f1<0)");
    case Op::floor: return expr("floor($f1)");
    case Op::ceil: return expr("ceil($f1)");
    case Op::round: return expr("floor($f1+0.5)");
    case Op::truncate: return "int";
    case Op::sqrt: return "sqrt";
    case Op::exp: return "exp";
    case Op::log: return expr("($f1>0)*ln(abs($f1)+($f1==0))");
    case Op::log2: return expr("($f1>0)*ln(abs($f1)+($f1==0))/ln(2)");
    case Op::pow: return "pow";
    case Op::sin: return "sin";
    case Op::cos: return "cos";
    case Op::tan: return "tan";
    case Op::atan: return "atan";
    case Op::tanh: return expr("tanh($f1)");
    case Op::min: return "min";
    case Op::max: return "max";
    case Op::mtof: return expr("440*pow(2.0 , ($f1-69)/12)");
    case Op::ftom: return expr("($f1>0)*(69+12*ln(abs($f1)/440+($f1==0))/ln(2))");
    case Op::conditional: return expr("if($f1!=0 , $f2 , $f3)");
    case Op::wrap:
      return expr("$f2+($f1-$f2-($f3-$f2)*floor(($f1-$f2)/($f3-$f2+($f3==$f2))))*($f3!=$f2)");
    case Op::euclid:
      return expr(
          "($i1>0)*((($i3%max($i1 , 1)+max($i1 , 1))*min(abs($i2) , $i1)%max($i1 , 1)<min(abs($i2) "
          ", $i1))!=($i2<0))");
    case Op::atan2: return expr("atan2($f1 , $f2)");  // [atan2] ignores an argument
    case Op::mix: return expr("$f1+($f2-$f1)*$f3");
    case Op::call: refuse_functions();
    case Op::interpolated:
      refuse("'read' has no vanilla form: [tabread4] does not go round a table");
    case Op::uniform: refuse("'uniform' has no vanilla form: Pd's generator draws other numbers");
    default:
      if (fsmd::detail::reads_the_time(op))
        refuse(
            "patterns, 'every', 'lfo' and 'ms' have no vanilla form: the patch has no bars and no "
            "tempo");
      refuse(op == Op::choose   ? "'choose'"
             : op == Op::chance ? "'chance'"
                                : "'random'",
             " has no vanilla form: Pd's generator draws other numbers");
  }
}

// Returns the text of the [value] box that holds a variable. The user's names start with "$0." and
// the patch's own with "$0-", so the two cannot clash.
inline std::string variable_box(const std::string& name) { return "v \\$0." + name; }

inline Figure draw(const Expression& expression, const Names& names);

namespace detail {

// Returns a variable's name in the patch. A local's name gets its index appended, because several
// locals may share a name.
inline std::string box_name(const Names& names, int variable) {
  const Variable& found = names.variables[variable];
  return found.kind == Variable::Kind::local ? sentence(found.name, '.', variable) : found.name;
}

inline std::string array_name(const Names& names, int table) {
  return (names.own_table(table) != nullptr ? "\\$0." : "") + one_atom(names.tables[table]);
}

// Sets a variable at once. An ordinary assignment sets only NAME.next, which is copied to the
// variable when the registers are clocked.
inline Figure set_at_once(Figure value, const std::string& name) {
  return fan(chain(std::move(value), "t f f"),
             {box(variable_box(name)), box(variable_box(name + ".next"))});
}

inline Figure draw_list(const Expression* first, const Expression* last, const Names& names) {
  const auto is_constant = [](const Expression& each) { return each.op == Op::constant; };
  if (last - first <= 16 && std::all_of(first, last, is_constant)) {
    std::string text = "list append";
    for (; first != last; ++first) text += " " + text::spell(first->number);
    return box(text);
  }
  if (last - first == 1) return draw(*first, names);
  const Expression* middle = first + (last - first) / 2;
  return combine(draw_list(first, middle, names), draw_list(middle, last, names), "list append");
}

inline Figure draw_list(const std::vector<Expression>& all, const Names& names) {
  return draw_list(all.data(), all.data() + all.size(), names);
}

// Rewrites degree(scale, n) in simpler operations: the scale's entry at n, plus 12 for each time
// that n wraps round the scale.
inline Expression spelt_out_degree(const Expression& degree) {
  const Expression &scale = degree.operands[0], &index = degree.operands[1];
  int inner = 0;
  if (index.any([&](const Expression& part) { return part.op == Op::degree && ++inner > 3; }))
    refuse("'degree' has no vanilla form when it is nested so deeply");
  const bool is_list = scale.op == Op::list;
  const Expression entry = is_list ? Expression{Op::pick, 0, 0, {scale, index}}
                                   : Expression{Op::table_read, 0, scale.name, {index}};
  const Expression size = is_list
                              ? Expression{Op::constant, static_cast<double>(scale.operands.size())}
                              : Expression{Op::table_size, 0, scale.name};
  const Expression turns{
      Op::floor, 0, 0, {{Op::divide, 0, 0, {{Op::truncate, 0, 0, {index}}, size}}}};
  return {Op::add, 0, 0, {entry, {Op::multiply, 0, 0, {turns, {Op::constant, 12}}}}};
}

}  // namespace detail

inline Figure draw_position(const Expression& position, int table, const Names& names) {
  return combine(draw(position, names), box("array size " + detail::array_name(names, table)),
                 "mod");
}

inline Figure draw(const Expression& expression, const Names& names) {
  if (expression.op == Op::constant) return box("f " + text::spell(expression.number));
  if (expression.op == Op::variable) {
    const Variable& variable = names.variables[expression.name];
    if (variable.kind == Variable::Kind::input) {
      refuse("the signal '", variable.name, "' has no vanilla form: the patch runs on bangs");
    }
    return box(variable_box(detail::box_name(names, expression.name)));
  }
  if (expression.op == Op::now) return box("v \\$0-now");
  if (expression.op == Op::sample_rate) return box("samplerate~");
  if (expression.op == Op::table_size)
    return box("array size " + detail::array_name(names, expression.name));
  if (expression.op == Op::table_read) {
    return chain(draw_position(expression.operands[0], expression.name, names),
                 "tabread " + detail::array_name(names, expression.name));
  }
  if (expression.op == Op::list) return detail::draw_list(expression.operands, names);
  if (expression.op == Op::degree) return draw(detail::spelt_out_degree(expression), names);
  if (expression.op == Op::pick) {
    Figure position = chain(draw(expression.operands[1], names),
                            sentence("mod ", expression.operands[0].operands.size()));
    return combine(chain(std::move(position), box("get \\$1 1", "msg")),
                   draw(expression.operands[0], names), "list store");
  }
  const std::string operation = vanilla_form(expression.op);
  if (expression.operands.size() == 3)
    return chain(detail::draw_list(expression.operands, names), operation);
  Figure first = draw(expression.operands[0], names);
  if (expression.operands.size() == 1) return chain(std::move(first), operation);
  if (expression.operands[1].op == Op::constant && !text::starts_with(operation, "expr")) {
    return chain(std::move(first), operation + " " + text::spell(expression.operands[1].number));
  }
  return combine(std::move(first), draw(expression.operands[1], names), operation);
}

}  // namespace orrery::fsmd::patch
