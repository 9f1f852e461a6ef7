"""Pyomo's expressions, multiplied out into the terms of a program."""

from __future__ import annotations

from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.core import expr, value
from pyomo.core.base.var import ScalarVar, VarData

from .._expression import MOST_POWER
from .program import Program

# A weight and its variables.
Term = tuple[Any, tuple[Any, ...]]
MOST_TERMS = 4_000_000
# Another solver's value of an integer may be this far from whole. The native half allows bounds the same.
INTEGRALITY = 1e-6


def add_terms(program: Program, node: Any) -> None:
    """A linear term's variable may be fixed. Raises a ValueError for what is no polynomial."""
    factors, weights, monomial = program.factors, program.weights, expr.MonomialTermExpression
    # Nearly all of a model is sums of plain terms, which take the short way.
    for addend in node.args if isinstance(node, expr.SumExpression) else [node]:
        kind = addend.__class__
        if kind is monomial:
            weight, variable = addend.args
            factors.append(variable)
            weights.append(weight if weight.__class__ in native_numeric_types else value(weight))
        elif kind is VarData or kind is ScalarVar:
            factors.append(addend)
            weights.append(1)
        elif isinstance(addend, expr.SumExpression):
            add_terms(program, addend)
        else:
            for term in _terms(addend):
                program.add_term(*term)


def fixed_value(variable: Any) -> Any:
    if variable.value is None:
        raise ValueError(f"the variable `{variable.name}` is fixed, but has no value")
    whole = round(variable.value) if variable.is_integer() else variable.value
    return whole if abs(whole - variable.value) <= INTEGRALITY else variable.value


def _constant(terms: list[Term]) -> Any:
    return None if any(factors for _, factors in terms) else sum(weight for weight, _ in terms)


def _product(one: list[Term], other: list[Term]) -> list[Term]:
    if len(one) * len(other) > MOST_TERMS:
        raise ValueError(f"a product has over {MOST_TERMS:,} terms when it is multiplied out")
    merged: dict[tuple[int, ...], Term] = {}
    for weight, factors in ((a * b, left + right) for a, left in one for b, right in other):
        key = tuple(sorted(map(id, factors)))
        merged[key] = (weight + merged[key][0] if key in merged else weight), factors
    return [it for it in merged.values() if it[0] != 0]


def _terms(node: Any) -> list[Term]:
    if node.__class__ in native_numeric_types:
        return [(node, ())]
    if node.is_variable_type():
        return [(fixed_value(node), ()) if node.fixed else (1, (node,))]
    if not node.is_expression_type() or not node.is_potentially_variable():
        return [(value(node), ())]
    if node.is_named_expression_type():
        return [] if node.expr is None else _terms(node.expr)
    if isinstance(node, expr.SumExpression):
        return [term for addend in node.args for term in _terms(addend)]
    if isinstance(node, expr.NegationExpression):
        return [(-weight, factors) for weight, factors in _terms(node.args[0])]
    if isinstance(node, (expr.ProductExpression, expr.DivisionExpression, expr.PowExpression)):
        one, other = map(_terms, node.args)
        if isinstance(node, expr.ProductExpression):
            return _product(one, other)
        number = _constant(other)
        if isinstance(node, expr.DivisionExpression) and number:
            return [(weight / number, factors) for weight, factors in one]
        if isinstance(node, expr.PowExpression) and number in range(MOST_POWER + 1):
            power: list[Term] = [(1, ())]
            for _ in range(int(number)):
                power = _product(power, one)
            return power
    if isinstance(node, expr.Expr_ifExpression) and expr.numvalue.is_fixed(node.args[0]):
        return _terms(node.args[1 if value(node.args[0]) else 2])
    if node.is_fixed():
        return [(value(node), ())]
    raise ValueError(f"`{str(node)[:80]}` is no polynomial")
