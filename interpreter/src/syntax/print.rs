//! Writes a term on one line, in infix, SymPy or Wolfram syntax.

use super::layout::{Layout, deeper};

use super::{Spellings, alphabet, decimal, latex_output, notation, targets, template};
use crate::term::{
    CONSTANTS, DEFINITE, DERIVATIVE, INFINITY, INTEGRAL, Kind, LIST, ROOT, ROOT_SUM, SUBSTITUTION, Term,
};
use std::{borrow::Cow, fmt::Write};

/// A syntax for output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// `x^2*exp(x)/2`, as in rule files.
    #[default]
    Infix,
    /// `x**2*exp(x)/2`, for SymPy's `sympify`.
    SymPy,
    /// `x^2*E^x/2`, with calls such as `Sin[x]`.
    Wolfram,
    /// `\frac{x^{2} e^{x}}{2}`.
    Latex,
}

/// The text of a term whose variable is called `variable`.
pub fn print(term: Term, variable: &str, syntax: Syntax, spellings: &Spellings) -> String {
    let printer = Printer { syntax, variable, spellings, whole: term };
    if syntax == Syntax::Latex { latex_output::print(&printer) } else { printer.term(term) }
}

pub(super) struct Printer<'a> {
    syntax: Syntax,
    pub variable: &'a str,
    pub spellings: &'a Spellings,
    pub whole: Term,
}

/// How tightly a form holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// The terms of a sum, each with the sign that stands before it.
pub(super) fn signed(terms: &[Layout]) -> impl Iterator<Item = (&'static str, &Layout)> {
    terms.iter().enumerate().map(|(index, term)| match term {
        _ if index == 0 => ("", term),
        Layout::Negative(size) => (" - ", &**size),
        _ => (" + ", term),
    })
}

impl Printer<'_> {
    /// Whether the variable or a symbol of the whole term has this name.
    pub fn uses(&self, name: &str) -> bool {
        name == self.variable || self.any(|term| term.kind() == Kind::Symbol(name))
    }

    /// Whether some part of the whole term passes `test`.
    pub fn any(&self, test: impl Fn(Term) -> bool) -> bool {
        // `Term::any` counts work, and so could be stopped by a deadline.
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![self.whole]);
        while let Some(term) = pending.pop() {
            if test(term) {
                return true;
            }
            pending.extend(term.children().iter().copied().filter(|child| seen.insert(*child)));
        }
        false
    }

    /// A name for a bound variable: `letter`, with a number after it if need be.
    pub fn unused(&self, letter: &str) -> String {
        let names = (0..).map(|n| if n == 0 { letter.to_owned() } else { format!("{letter}{n}") });
        names.into_iter().find(|name| !self.uses(name)).unwrap_or_default()
    }

    fn term(&self, term: Term) -> String {
        let mut text = String::with_capacity(32 + 4 * term.leaves().min(1 << 12) as usize);
        self.write(&Layout::of(term), Binding::Sum, &mut text);
        text
    }

    fn write(&self, layout: &Layout, least: Binding, text: &mut String) {
        let wolfram = self.syntax == Syntax::Wolfram;
        let binding = match layout {
            Layout::Integer(value) if matches!(value.to_i64(), Some(0..=9)) => {
                return text.extend(value.to_i64().and_then(|digit| char::from_digit(digit as u32, 10)));
            }
            Layout::Integer(value) => return write!(text, "{value}").unwrap_or_default(),
            Layout::Decimal(value) => return text.push_str(&decimal::write(value, self.syntax)),
            Layout::Symbol(name) => return text.push_str(&self.symbol(name)),
            Layout::Variable => return text.push_str(&self.name(self.variable)),
            Layout::Sum(_) | Layout::Negative(_) => Binding::Sum,
            Layout::Fraction(..) => Binding::Product,
            Layout::Power(..) => Binding::Power,
            Layout::Exponential(_) if wolfram => Binding::Power,
            _ => Binding::Atom,
        };
        text.extend((binding < least).then_some('('));
        deeper(|| self.bare(layout, text));
        text.extend((binding < least).then_some(')'));
    }

    fn bare(&self, layout: &Layout, text: &mut String) {
        let wolfram = self.syntax == Syntax::Wolfram;
        let mut between = |before: &str, inner: &Layout, least: Binding, after: &str| {
            before.chars().for_each(|sign| text.push(sign));
            self.write(inner, least, text);
            after.chars().for_each(|sign| text.push(sign));
        };
        let caret = if self.syntax == Syntax::SymPy { "**" } else { "^" };
        match layout {
            Layout::Sum(terms) => signed(terms).for_each(|(sign, size)| between(sign, size, Binding::Sum, "")),
            Layout::Negative(size) => between("-", size, Binding::Product, ""),
            Layout::Fraction(above, below) => {
                for (index, factor) in above.iter().enumerate() {
                    between(if index == 0 { "" } else { "*" }, factor, Binding::Power, "");
                }
                let (open, close) = if below.len() > 1 { ("/(", ")") } else { ("/", "") };
                for (index, factor) in below.iter().enumerate() {
                    let after = if index + 1 == below.len() { close } else { "" };
                    between(if index == 0 { open } else { "*" }, factor, Binding::Power, after);
                }
            }
            Layout::Power(base, exponent) => {
                between("", base, Binding::Atom, caret);
                between("", exponent, Binding::Atom, "");
            }
            Layout::Exponential(exponent) if wolfram => between("E^", exponent, Binding::Atom, ""),
            Layout::Exponential(exponent) => between("exp(", exponent, Binding::Sum, ")"),
            Layout::SquareRoot(radicand) if wolfram => between("Sqrt[", radicand, Binding::Sum, "]"),
            Layout::SquareRoot(radicand) => between("sqrt(", radicand, Binding::Sum, ")"),
            Layout::Call(head, arguments) => text.push_str(&self.call(head, arguments)),
            Layout::Integer(_) | Layout::Decimal(_) | Layout::Symbol(_) | Layout::Variable => {
                between("", layout, Binding::Atom, "")
            }
        }
    }

    fn symbol<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match (name, self.syntax) {
            ("Pi", Syntax::Infix | Syntax::SymPy) => "pi".into(),
            ("E", Syntax::Infix | Syntax::SymPy) if self.variable == "E" => "exp(1)".into(),
            ("I", Syntax::Infix | Syntax::SymPy) if self.variable == "I" => "sqrt(-1)".into(),
            (INFINITY, Syntax::SymPy) => "oo".into(),
            (INFINITY, _) => name.into(),
            (ROOT, Syntax::Wolfram) => "#1".into(),
            (ROOT, Syntax::SymPy) => self.unused("r").into(),
            (_, Syntax::Infix) => name.into(),
            _ if CONSTANTS.contains(&name) => name.into(),
            _ => self.name(name),
        }
    }

    /// A name of the user's, which must mean nothing to the target.
    fn name<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match self.syntax {
            Syntax::SymPy if !targets::is_free_in_sympy(name) => format!("Symbol('{name}')").into(),
            Syntax::Wolfram if CONSTANTS.contains(&name) => format!("{name}$").into(),
            Syntax::Wolfram => targets::in_wolfram(name, self.variable).into(),
            _ => name.into(),
        }
    }

    /// The name of an unknown function. A word such as `Max` is left to mean what it does in the target.
    fn unknown(&self, name: &str) -> String {
        match self.syntax {
            Syntax::SymPy if alphabet::is_single_letter(name) && !targets::is_free_in_sympy(name) => {
                format!("Function('{name}')")
            }
            Syntax::Wolfram => name.replace('_', "$"),
            _ => name.to_owned(),
        }
    }

    /// A term that binds as tightly as a name.
    fn operand(&self, term: Term) -> String {
        let mut text = String::new();
        self.write(&Layout::of(term), Binding::Atom, &mut text);
        text
    }

    fn apply(&self, name: &str, arguments: &[String]) -> String {
        let arguments = arguments.join(", ");
        if self.syntax == Syntax::Wolfram { [name, "[", &arguments, "]"] } else { [name, "(", &arguments, ")"] }
            .concat()
    }

    fn call(&self, head: &str, arguments: &[Term]) -> String {
        if let Some(form) = self.spellings.spelling(head, self.syntax).filter(|form| template::is_template(form)) {
            let text = template::fill(form, |index, is_operand| {
                arguments
                    .get(index)
                    .map(|argument| if is_operand { self.operand(*argument) } else { self.term(*argument) })
            });
            return if template::is_open(form, &['+', '-', '*', '/', '^', ' ']) { format!("({text})") } else { text };
        }
        if let ("polygamma", [order, z], Syntax::SymPy) = (head, arguments, self.syntax)
            && let Some(order @ ..-1) = order.as_i64()
        {
            return targets::polygamma_in_sympy(order.unsigned_abs(), &self.operand(*z), &self.unused("k"));
        }
        let texts: Vec<_> = arguments.iter().map(|argument| self.term(*argument)).collect();
        let x = self.name(self.variable);
        match (head, &texts[..], self.syntax) {
            (LIST, _, Syntax::Wolfram) => format!("{{{}}}", texts.join(", ")),
            (LIST, ..) => format!("[{}]", texts.join(", ")),
            (INTEGRAL, [integrand], Syntax::SymPy) => format!("Integral({integrand}, {x})"),
            (INTEGRAL, [integrand], _) => self.apply(head, &[integrand.clone(), x.into()]),
            (INTEGRAL, [_, _], Syntax::SymPy) => self.apply("Integral", &texts),
            (INTEGRAL, [_, _], _) => self.apply(head, &texts),
            (DEFINITE, [integrand, low, high, named @ ..], syntax) => {
                let range = format!("{}, {low}, {high}", named.first().map_or(&*x, String::as_str));
                match syntax {
                    Syntax::Wolfram => format!("Int[{integrand}, {{{range}}}]"),
                    Syntax::SymPy => format!("Integral({integrand}, ({range}))"),
                    _ => format!("Int({integrand}, ({range}))"),
                }
            }
            (SUBSTITUTION, [body, value], Syntax::SymPy) => format!("Subs({body}, {x}, {value})"),
            (SUBSTITUTION, [body, value], _) => self.apply(head, &[body.clone(), x.into(), value.clone()]),
            (ROOT_SUM, [polynomial, summand], Syntax::Wolfram) => format!("RootSum[{polynomial} &, {summand} &]"),
            (ROOT_SUM, [polynomial, summand], Syntax::SymPy) => {
                let root = self.symbol(ROOT);
                format!("RootSum({polynomial}, Lambda({root}, {summand}), {root})")
            }
            (DERIVATIVE, [order, function, point], _) => match arguments[1].kind() {
                Kind::Symbol(name) => self.derivative(order, name, point),
                _ => self.derivative(order, function, point),
            },
            _ => match self.spellings.spelling(head, self.syntax) {
                Some(name) => self.apply(name, &texts),
                None if self.spellings.is_function(head) && self.syntax != Syntax::Wolfram => self.apply(head, &texts),
                // Two arguments of `beta` are SymPy's, most likely.
                None if head == "beta" => self.apply(head, &texts),
                None => self.apply(&self.unknown(head), &texts),
            },
        }
    }

    fn derivative(&self, order: &str, function: &str, point: &str) -> String {
        let plain = notation::suggests_function(function) || point == self.variable && function != "e";
        let function = match self.syntax {
            Syntax::SymPy if !plain => format!("Function('{function}')"),
            _ => self.unknown(function),
        };
        match (self.syntax, order) {
            (Syntax::Wolfram, "0") => format!("{function}[{point}]"),
            (Syntax::Wolfram, _) => format!("Derivative[{order}][{function}][{point}]"),
            (_, "0") if plain || self.syntax == Syntax::SymPy => format!("{function}({point})"),
            (Syntax::SymPy, _) => {
                let by = if point == self.variable { point.to_owned() } else { self.unused("t") };
                let times = if order == "1" { by.clone() } else { format!("({by}, {order})") };
                let derivative = format!("Derivative({function}({by}), {times})");
                if by == point { derivative } else { format!("Subs({derivative}, {by}, {point})") }
            }
            (_, "1") => format!("{function}'({point})"),
            (_, "2") => format!("{function}''({point})"),
            _ => format!("Derivative({order}, {function}, {point})"),
        }
    }
}
