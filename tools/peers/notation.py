"""Rewrites an integrand from Wolfram syntax into a peer's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

TOKEN = re.compile(r"\d+\.?\d*|[A-Za-z$][A-Za-z0-9$]*|\S")
STRENGTH = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4, "!": 5}
SIGN_STRENGTH = 3


class Untranslatable(ValueError):
    """The text is malformed, or holds a form that the peers have no syntax for."""


@dataclass(frozen=True)
class Notation:
    constants: Mapping[str, str]
    # From `Name/arity` to a template of the arguments.
    functions: Mapping[str, str]
    # A template of the name and the arguments of any other function.
    unknown: str

    def symbol(self, name: str) -> str:
        # The prefix keeps `e`, `i` and `D` from meaning something to the peer.
        return self.constants.get(name, "v" + name.replace("$", "S"))

    def call(self, name: str, arguments: list[str]) -> str:
        if template := self.functions.get(f"{name}/{len(arguments)}"):
            return template.format(*arguments)
        return self.unknown.format("u" + name.replace("$", "S"), ",".join(arguments))

    def write(self, wolfram: str) -> str:
        """Every operation gets brackets, so the peer's rules of precedence do not matter."""
        tokens = ["", *reversed(TOKEN.findall(re.sub(r"\\\[(\w+)\]", r"\1", wolfram)))]

        def expect(token: str) -> None:
            if tokens.pop() != token:
                raise Untranslatable(wolfram)

        def operand() -> str:
            token = tokens.pop()
            if token in ("+", "-"):
                inner = expression(SIGN_STRENGTH)
                return inner if token == "+" else f"(-{inner})"
            if token == "(":
                inner = expression(0)
                expect(")")
                return inner
            if token[:1].isdigit():
                return token
            if not re.match("[A-Za-z$]", token):
                raise Untranslatable(wolfram)
            if tokens[-1] != "[":
                return self.symbol(token)
            arguments: list[str] = []
            while not arguments or tokens[-1] == ",":
                tokens.pop()
                arguments.append(expression(0))
            expect("]")
            return self.call(token, arguments)

        def expression(floor: int) -> str:
            left = operand()
            while tokens[-1] not in ("", ")", "]", ",") and (strength := STRENGTH.get(tokens[-1], 2)) > floor:
                operator = tokens.pop() if tokens[-1] in STRENGTH else "*"
                if operator == "!":
                    left = self.call("Factorial", [left])
                else:
                    right = expression(SIGN_STRENGTH if operator == "^" else strength)
                    left = (
                        f"exp({right})" if (left, operator) == (self.symbol("E"), "^") else f"({left}{operator}{right})"
                    )
            return left

        text = expression(0)
        expect("")
        return text


def unary(names: Mapping[str, str]) -> dict[str, str]:
    return {f"{ours}/1": theirs + "({0})" for ours, theirs in names.items()}


CONSTANTS = {"E": "%e", "Pi": "%pi", "I": "%i"}
CIRCULAR = [name + h for name in ("Sin", "Cos", "Tan", "Cot", "Sec", "Csc") for h in ("", "h")]
COMMON = (
    unary({name: name.lower() for name in [*CIRCULAR, "Sqrt", "Exp", "Log", "Abs", "Erf", "Erfi", "Factorial"]})
    | unary({"Arc" + name: "a" + name.lower() for name in CIRCULAR})
    | {"Log/2": "(log({1})/log({0}))"}
)
INTEGRALS = {
    "ExpIntegralEi": "Ei",
    "LogIntegral": "li",
    "SinIntegral": "Si",
    "CosIntegral": "Ci",
    "SinhIntegral": "Shi",
    "CoshIntegral": "Chi",
}

MAXIMA = Notation(
    CONSTANTS,
    COMMON
    | unary({ours: "expintegral_" + theirs.lower() for ours, theirs in INTEGRALS.items()})
    | unary({"Erfc": "erfc", "FresnelS": "fresnel_s", "FresnelC": "fresnel_c", "ProductLog": "lambert_w"})
    | unary({"Gamma": "gamma", "LogGamma": "log_gamma", "Zeta": "zeta", "Sign": "signum", "Floor": "floor"})
    | {"Gamma/2": "gamma_incomplete({0},{1})", "ExpIntegralE/2": "expintegral_e({0},{1})"}
    | {"PolyLog/2": "li[{0}]({1})", "PolyGamma/2": "psi[{0}]({1})", "BesselJ/2": "bessel_j({0},{1})"},
    "{0}({1})",
)
FRICAS = Notation(
    CONSTANTS,
    COMMON
    | unary(INTEGRALS | {"FresnelS": "fresnelS", "FresnelC": "fresnelC", "ProductLog": "lambertW", "Gamma": "Gamma"})
    | {"Erfc/1": "(1-erf({0}))", "Gamma/2": "Gamma({0},{1})", "ExpIntegralE/2": "({1}^({0}-1)*Gamma(1-{0},{1}))"}
    | {"PolyLog/2": "polylog({0},{1})", "PolyGamma/2": "polygamma({0},{1})", "BesselJ/2": "besselJ({0},{1})"},
    "elt(operator('{0}),[{1}]::List(Expression(Integer)))",
)
SYMPY = Notation(
    {"E": "E", "Pi": "pi", "I": "I"},
    COMMON
    | unary(INTEGRALS | {"Abs": "Abs", "Erfc": "erfc", "FresnelS": "fresnels", "FresnelC": "fresnelc"})
    | unary({"ProductLog": "LambertW", "Gamma": "gamma", "LogGamma": "loggamma", "Zeta": "zeta"})
    | {"Gamma/2": "uppergamma({0},{1})", "ExpIntegralE/2": "expint({0},{1})", "Zeta/2": "zeta({0},{1})"}
    | {"PolyLog/2": "polylog({0},{1})", "PolyGamma/2": "polygamma({0},{1})", "BesselJ/2": "besselj({0},{1})"},
    "{0}({1})",
)
