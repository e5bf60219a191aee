// An expression as vanilla objects: a bang goes in at the top, and the value comes out below.
#pragma once

#include <string>

#include "orrery/fsmd/patch_figure.h"
#include "orrery/fsmd/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd::patch {

// [expr] stands in where Pd's own object differs on zero, negative or fractional values.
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
    default: refuse("'random' has no vanilla form: Pd's generator draws other numbers");
  }
}

// The dot keeps the user's names apart from the patch's own.
inline std::string variable_box(const std::string& name) { return "v \\$0." + name; }

inline Figure draw(const Expression& it, const Names& names);

inline Figure draw_position(const Expression& position, int table, const Names& names) {
  return combine(draw(position, names), box("array size " + one_atom(names.tables[table])), "mod");
}

inline Figure draw(const Expression& it, const Names& names) {
  if (it.op == Op::constant) return box("f " + text::spell(it.number));
  if (it.op == Op::variable) {
    const Variable& variable = names.variables[it.name];
    if (variable.kind == Variable::Kind::input) {
      refuse("the signal '", variable.name, "' has no vanilla form: the patch runs on bangs");
    }
    return box(variable_box(variable.name));
  }
  if (it.op == Op::table_size) return box("array size " + one_atom(names.tables[it.name]));
  if (it.op == Op::table_read) {
    return chain(draw_position(it.operands[0], it.name, names),
                 "tabread " + one_atom(names.tables[it.name]));
  }
  const std::string operation = vanilla_form(it.op);
  Figure first = draw(it.operands[0], names);
  if (it.operands.size() == 1) return chain(std::move(first), operation);
  if (it.operands[1].op == Op::constant && !text::starts_with(operation, "expr")) {
    return chain(std::move(first), operation + " " + text::spell(it.operands[1].number));
  }
  return combine(std::move(first), draw(it.operands[1], names), operation);
}

}  // namespace orrery::fsmd::patch
