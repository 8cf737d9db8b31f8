"""Builds a SymPy expression from the infix that the engine prints."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import sympy
from sympy import Expr, S, Symbol
from sympy.core.function import AppliedUndef

from .._error import Error
from .functions import BUILDERS, CONSTANTS
from .write import Writer

TOKEN = re.compile(r"\d\.\d+e-\d+|[-+*/^()\[\],']|[^-+*/^()\[\],'\s]+")


@dataclass(frozen=True)
class Node:
    """A name or a number if it has no `parts`, and otherwise an operation or a call."""

    head: str
    parts: tuple[Node, ...] | None = None


MINUS_ONE = Node("-1")
CONDITIONS = {"or": sympy.Or, "and": sympy.And, "<": sympy.Lt, ">": sympy.Gt, "!=": sympy.Ne, "==": sympy.Eq}


class Parser:
    def __init__(self, text: str) -> None:
        self._tokens = ["", *reversed(TOKEN.findall(text))]

    def _take(self, token: str) -> bool:
        found = self._tokens[-1] == token
        if found:
            self._tokens.pop()
        return found

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise Error(f"internal error: the result has `{self._tokens[-1]}` in place of `{token}`", "internal")

    def whole(self) -> Node:
        node = self._condition()
        self._expect("")
        return node

    def _condition(self, level: int = 0) -> Node:
        """A sum, or sums joined by the signs of `CONDITIONS` from this one on."""
        if level == len(CONDITIONS):
            return self._sum()
        sign, parts = list(CONDITIONS)[level], [self._condition(level + 1)]
        while self._take(sign):
            parts.append(self._condition(level + 1))
        return Node(sign, tuple(parts)) if parts[1:] else parts[0]

    def _sum(self) -> Node:
        terms = [self._product()]
        while self._take("+") or self._tokens[-1] == "-":
            terms.append(self._product())
        return Node("+", tuple(terms)) if terms[1:] else terms[0]

    def _product(self) -> Node:
        factors = [MINUS_ONE] if self._take("-") else []
        factors.append(self._power())
        while (divided := self._take("/")) or self._take("*"):
            factors.append(Node("^", (self._power(), MINUS_ONE)) if divided else self._power())
        return Node("*", tuple(factors)) if factors[1:] else factors[0]

    def _power(self) -> Node:
        base = self._atom()
        return Node("^", (base, self._atom())) if self._take("^") else base

    def _atom(self) -> Node:
        if self._take("("):
            inner = self._sum()
            if self._take(","):
                rest = self._items(")", self._condition)
                return Node("[", (inner, *rest))
            self._expect(")")
            return inner
        if self._take("["):
            return Node("[", self._items("]", self._sum))
        name, order = self._tokens.pop(), 0
        while self._take("'"):
            order += 1
        if not self._take("("):
            return Node(name)
        arguments = self._items(")", self._sum)
        return Node("Derivative", (Node(str(order)), Node(name), *arguments)) if order else Node(name, arguments)

    def _items(self, closer: str, item: Callable[[], Node]) -> tuple[Node, ...]:
        items: list[Node] = []
        while not self._take(closer):
            if items:
                self._expect(",")
            items.append(item())
        return tuple(items)


class Reader:
    """Undoes the naming of a `Writer`."""

    def __init__(self, writer: Writer, digits: int | None = None) -> None:
        self._digits = digits
        self._x = writer.x
        self._names = {**CONSTANTS, **{name: value for value, name in writer.parameters.items()}, "x": writer.x}
        self._names |= {"Infinity": S.Infinity, "True": sympy.true}
        self._unknowns = {name: value for value, name in writer.unknowns.items()}
        self._builders = {**BUILDERS, **writer.added, "+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "[": sympy.Tuple}

    def read(self, text: str) -> Expr:
        if text.startswith("<"):
            raise Error(f"an expression of {text[1:-1]} is too large to write", "limit")
        return self._build(Parser(text).whole(), self._names)

    def _build(self, node: Node, names: dict[str, Expr]) -> Any:
        head, parts = node.head, node.parts
        if parts is None:
            if head.lstrip("-").isdecimal():
                # Python refuses to read a long integer directly.
                return sympy.Integer(int(Decimal(head)))
            if head[0].isdecimal():
                return sympy.Float(head, self._digits)
            return names[head] if head in names else self._new_variable(head)
        if head == "Subst":
            # The new variable has none of the user's assumptions: for a positive x, log(x) need not be positive.
            u = sympy.Dummy("u")
            return sympy.Subs(self._build(parts[0], {**names, "x": u}), u, self._build(parts[2], names))
        if head == "RootSum":
            root = sympy.Dummy("r")
            polynomial, summand = (self._build(part, {**names, "#": root}) for part in parts)
            return sympy.RootSum(polynomial, sympy.Lambda(root, summand), root)
        if head == "Derivative":
            return self._derivative(self._build(parts[0], names), parts[1].head, self._build(parts[2], names))
        arguments = [self._build(part, names) for part in parts]
        if head in CONDITIONS:
            return CONDITIONS[head](*arguments)
        if head == "Piecewise":
            return sympy.Piecewise(*arguments)
        if head == "Int":
            return sympy.Integral(*arguments)
        if head in self._unknowns:
            return self._derivative(S.Zero, head, *arguments)
        return (self._builders.get(head) or sympy.Function(head))(*arguments)

    def _new_variable(self, name: str) -> Symbol:
        """The variable of a substitution. The engine did not see the user's names, and may have picked one of them."""
        taken = {str(symbol) for value in self._names.values() for symbol in value.free_symbols}
        while name in taken:
            name += "'"
        return Symbol(name)

    def _derivative(self, order: Expr, name: str, point: Expr) -> Expr:
        x = self._x
        value = self._unknowns[name] if name in self._unknowns else sympy.Function(name)(x)
        if order == 0 and isinstance(value, AppliedUndef):
            return value.func(*(arg.subs(x, point) for arg in value.args))
        if order.is_Integer and order < 0:
            value = sympy.Integral(value, *[x] * -int(order))
        elif order != 0:
            value = sympy.Derivative(value, (x, order))
        if point == x:
            return value
        u = sympy.Dummy("u")
        return sympy.Subs(value.xreplace({x: u}), u, point)
