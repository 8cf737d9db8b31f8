//! Writes a term on one line, in infix, SymPy or Wolfram syntax.

use super::layout::{Layout, deeper};
use super::spellings::{self, Spellings};
use super::{latex_output, notation};
use crate::term::{DERIVATIVE, INTEGRAL, Kind, LIST, ROOT, ROOT_SUM, SUBSTITUTION, Term};

/// The names that SymPy's parser takes for something other than a symbol.
const TAKEN_IN_SYMPY: [&str; 8] = ["N", "O", "Q", "S", "beta", "gamma", "lambda", "zeta"];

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

/// The terms of a sum with their signs between them.
pub(super) fn signed_terms(terms: &[Layout], write: impl Fn(&Layout) -> String) -> String {
    let mut text = String::new();
    for (index, term) in terms.iter().enumerate() {
        let (sign, size) = match term {
            _ if index == 0 => ("", term),
            Layout::Negative(size) => (" - ", &**size),
            _ => (" + ", term),
        };
        text.extend([sign, &write(size)]);
    }
    text
}

impl Printer<'_> {
    /// Whether the variable or a symbol of the whole term has this name.
    pub fn uses(&self, name: &str) -> bool {
        // `Term::any` counts work, and so could be stopped by a deadline.
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![self.whole]);
        while let Some(term) = pending.pop() {
            if term.kind() == Kind::Symbol(name) {
                return true;
            }
            pending.extend(term.children().into_iter().filter(|child| child.has_parameter() && seen.insert(*child)));
        }
        name == self.variable
    }

    /// A name for a bound variable: `letter`, with a number after it if need be.
    pub fn unused(&self, letter: &str) -> String {
        let names = (0..).map(|n| if n == 0 { letter.to_owned() } else { format!("{letter}{n}") });
        names.into_iter().find(|name| !self.uses(name)).unwrap_or_default()
    }

    fn term(&self, term: Term) -> String {
        self.write(&Layout::of(term), Binding::Sum)
    }

    fn write(&self, layout: &Layout, least: Binding) -> String {
        let (text, binding) = deeper(|| self.bare(layout));
        if binding < least { format!("({text})") } else { text }
    }

    fn bare(&self, layout: &Layout) -> (String, Binding) {
        let wolfram = self.syntax == Syntax::Wolfram;
        let function = |name, argument| (self.apply(name, &[self.write(argument, Binding::Sum)]), Binding::Atom);
        match layout {
            Layout::Integer(value) => (value.to_string(), Binding::Atom),
            Layout::Symbol(name) => (self.symbol(name), Binding::Atom),
            Layout::Variable => (self.symbol(self.variable), Binding::Atom),
            Layout::Sum(terms) => (signed_terms(terms, |term| self.write(term, Binding::Sum)), Binding::Sum),
            Layout::Negative(size) => (format!("-{}", self.write(size, Binding::Product)), Binding::Sum),
            Layout::Fraction(above, below) => {
                let side = |factors: &[Layout]| {
                    factors.iter().map(|factor| self.write(factor, Binding::Power)).collect::<Vec<_>>().join("*")
                };
                let text = match below.len() {
                    0 => side(above),
                    1 => format!("{}/{}", side(above), side(below)),
                    _ => format!("{}/({})", side(above), side(below)),
                };
                (text, Binding::Product)
            }
            Layout::Power(base, exponent) => self.power(base, exponent),
            Layout::Exponential(exponent) if wolfram => self.power(&Layout::Symbol("E"), exponent),
            Layout::Exponential(exponent) => function("exp", exponent),
            Layout::SquareRoot(radicand) => function(if wolfram { "Sqrt" } else { "sqrt" }, radicand),
            Layout::Call(head, arguments) => (self.call(head, arguments), Binding::Atom),
        }
    }

    fn power(&self, base: &Layout, exponent: &Layout) -> (String, Binding) {
        let sign = if self.syntax == Syntax::SymPy { "**" } else { "^" };
        (format!("{}{sign}{}", self.write(base, Binding::Atom), self.write(exponent, Binding::Atom)), Binding::Power)
    }

    fn symbol(&self, name: &str) -> String {
        match (name, self.syntax) {
            ("Pi", Syntax::Infix | Syntax::SymPy) => "pi".to_owned(),
            (ROOT, Syntax::Wolfram) => "#1".to_owned(),
            (ROOT, Syntax::SymPy) => self.unused("r"),
            (_, Syntax::SymPy) if TAKEN_IN_SYMPY.contains(&name) => format!("Symbol('{name}')"),
            _ => name.to_owned(),
        }
    }

    fn apply(&self, name: &str, arguments: &[String]) -> String {
        let arguments = arguments.join(", ");
        if self.syntax == Syntax::Wolfram { format!("{name}[{arguments}]") } else { format!("{name}({arguments})") }
    }

    fn call(&self, head: &str, arguments: &[Term]) -> String {
        let texts: Vec<_> = arguments.iter().map(|argument| self.term(*argument)).collect();
        let x = self.symbol(self.variable);
        match (head, &texts[..], self.syntax) {
            (LIST, _, Syntax::Wolfram) => format!("{{{}}}", texts.join(", ")),
            (LIST, ..) => format!("[{}]", texts.join(", ")),
            (INTEGRAL, [integrand], Syntax::SymPy) => format!("Integral({integrand}, {x})"),
            (INTEGRAL, [integrand], _) => self.apply(head, &[integrand.clone(), x]),
            (SUBSTITUTION, [body, value], Syntax::SymPy) => format!("Subs({body}, {x}, {value})"),
            (SUBSTITUTION, [body, value], _) => self.apply(head, &[body.clone(), x, value.clone()]),
            (ROOT_SUM, [polynomial, summand], Syntax::Wolfram) => format!("RootSum[{polynomial} &, {summand} &]"),
            (ROOT_SUM, [polynomial, summand], Syntax::SymPy) => {
                let root = self.symbol(ROOT);
                format!("RootSum({polynomial}, Lambda({root}, {summand}), {root})")
            }
            (DERIVATIVE, [order, function, point], _) => self.derivative(order, function, point),
            _ => match self.spellings.spelling(head, self.syntax) {
                Some(template) if spellings::is_template(template) => spellings::fill(template, &texts),
                name => self.apply(name.unwrap_or(head), &texts),
            },
        }
    }

    fn derivative(&self, order: &str, function: &str, point: &str) -> String {
        let plain = notation::suggests_function(function) || point == self.variable && function != "e";
        match (self.syntax, order) {
            (Syntax::Wolfram, "0") => format!("{function}[{point}]"),
            (Syntax::Wolfram, _) => format!("Derivative[{order}][{function}][{point}]"),
            (_, "0") if plain => format!("{function}({point})"),
            (Syntax::SymPy, _) => {
                let by = if point == self.variable { point.to_owned() } else { self.unused("t") };
                let times = if order == "1" { by.clone() } else { format!("({by}, {order})") };
                let derivative = if order == "0" {
                    format!("{function}({by})")
                } else {
                    format!("Derivative({function}({by}), {times})")
                };
                if by == point { derivative } else { format!("Subs({derivative}, {by}, {point})") }
            }
            (_, "1") => format!("{function}'({point})"),
            (_, "2") => format!("{function}''({point})"),
            _ => format!("Derivative({order}, {function}, {point})"),
        }
    }
}
