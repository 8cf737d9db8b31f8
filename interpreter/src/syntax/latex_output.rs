//! Writes a term in LaTeX.

use super::layout::{Layout, deeper};
use super::print::{Printer, signed};
use super::{Syntax, alphabet, decimal, spellings};
use crate::term::{DERIVATIVE, INTEGRAL, LIST, ROOT, ROOT_SUM, SUBSTITUTION, Term};

pub(super) fn print(printer: &Printer) -> String {
    let upright = |letter: &str| if printer.uses(letter) { format!(r"\mathrm{{{letter}}}") } else { letter.to_owned() };
    Latex { printer, e: upright("e"), i: upright("i") }.term(printer.whole)
}

struct Latex<'a> {
    printer: &'a Printer<'a>,
    /// The constants, upright where a parameter has the same letter.
    e: String,
    i: String,
}

fn bracketed(text: &str) -> String {
    format!(r"\left({text}\right)")
}

fn word(name: &str, command: &str) -> String {
    let (stem, index) = alphabet::split_index(name);
    let stem = match alphabet::greek_name(stem) {
        Some(greek) => format!(r"\{greek}"),
        None if stem.chars().count() == 1 => stem.to_owned(),
        None => return format!(r"\{command}{{{}}}", name.replace('_', r"\_")),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{}}}", index.replace('_', r"\_")) }
}

impl Latex<'_> {
    fn term(&self, term: Term) -> String {
        self.write(&Layout::of(term))
    }

    fn write(&self, layout: &Layout) -> String {
        deeper(|| match layout {
            Layout::Integer(value) => value.to_string(),
            Layout::Decimal(value) => decimal::write(value, Syntax::Latex),
            Layout::Symbol(name) => self.symbol(name),
            Layout::Variable => self.symbol(self.printer.variable),
            Layout::Sum(terms) => signed(terms).map(|(sign, size)| sign.to_owned() + &self.write(size)).collect(),
            Layout::Negative(size) => format!("-{}", self.write(size)),
            Layout::Fraction(above, below) if below.is_empty() => self.factors(above),
            Layout::Fraction(above, below) => format!(r"\frac{{{}}}{{{}}}", self.factors(above), self.factors(below)),
            Layout::Power(base, exponent) => self.power(base, exponent),
            Layout::SquareRoot(radicand) => format!(r"\sqrt{{{}}}", self.write(radicand)),
            Layout::Exponential(exponent) => format!("{}^{{{}}}", self.e, self.exponent(exponent)),
            Layout::Call(head, arguments) => self.call(head, arguments, ""),
        })
    }

    fn symbol(&self, name: &str) -> String {
        match name {
            "E" => self.e.clone(),
            "I" => self.i.clone(),
            "Pi" => r"\pi".to_owned(),
            "EulerGamma" if self.printer.uses("gamma") || self.printer.uses("γ") => r"\gamma_{\mathrm{E}}".to_owned(),
            "EulerGamma" => r"\gamma".to_owned(),
            ROOT => word(&self.printer.unused("r"), "mathit"),
            _ => word(name, "mathit"),
        }
    }

    fn factors(&self, factors: &[Layout]) -> String {
        let mut text = String::new();
        for (index, factor) in factors.iter().enumerate() {
            let last = index + 1 == factors.len();
            let next = match factor {
                Layout::Sum(_) if factors.len() > 1 => bracketed(&self.write(factor)),
                Layout::Call(ROOT_SUM, _) if !last => bracketed(&self.write(factor)),
                _ => self.write(factor),
            };
            let between = if next.starts_with(|c: char| c.is_ascii_digit()) { r" \cdot " } else { " " };
            text.extend([if index == 0 { "" } else { between }, &next]);
        }
        text
    }

    /// A fraction of two single symbols is easier to read on one line when it is raised.
    fn exponent(&self, exponent: &Layout) -> String {
        match exponent {
            Layout::Negative(size) => format!("-{}", self.exponent(size)),
            Layout::Fraction(above, below) => match (&above[..], &below[..]) {
                (
                    [p @ (Layout::Integer(_) | Layout::Symbol(_) | Layout::Variable)],
                    [q @ (Layout::Integer(_) | Layout::Symbol(_))],
                ) => {
                    format!("{}/{}", self.write(p), self.write(q))
                }
                _ => self.write(exponent),
            },
            _ => self.write(exponent),
        }
    }

    fn power(&self, base: &Layout, exponent: &Layout) -> String {
        let raised = format!("^{{{}}}", self.exponent(exponent));
        match (base, exponent) {
            (Layout::Integer(_) | Layout::Symbol(_) | Layout::Variable, _) => self.write(base) + &raised,
            (Layout::Call(head, arguments), Layout::Integer(_)) if self.is_operator(head) => {
                self.call(head, arguments, &raised)
            }
            _ => bracketed(&self.write(base)) + &raised,
        }
    }

    /// Whether a function is written as a name before its arguments, so that a power can go between them.
    fn is_operator(&self, head: &str) -> bool {
        self.printer.spellings.spelling(head, Syntax::Latex).is_some_and(|spelling| !spellings::is_template(spelling))
    }

    /// A term that stands next to other factors.
    fn factor(&self, term: Term) -> String {
        if term.is_sum() { bracketed(&self.term(term)) } else { self.term(term) }
    }

    fn call(&self, head: &str, arguments: &[Term], raised: &str) -> String {
        let x = self.symbol(self.printer.variable);
        let texts = || arguments.iter().map(|argument| self.term(*argument)).collect::<Vec<_>>();
        match (head, arguments) {
            (LIST, _) => format!(r"\left\{{{}\right\}}", texts().join(", ")),
            (INTEGRAL, [integrand]) => format!(r"\int {} \, d{x}", self.factor(*integrand)),
            (SUBSTITUTION, [body, value]) => {
                format!(r"\left. {} \right|_{{{x} = {}}}", self.factor(*body), self.term(*value))
            }
            (ROOT_SUM, [polynomial, summand]) => {
                format!(r"\sum_{{{} \mid {} = 0}} {}", self.symbol(ROOT), self.term(*polynomial), self.factor(*summand))
            }
            (DERIVATIVE, [order, function, point]) => {
                let marks = match order.as_i64() {
                    Some(n @ 0..=3) => "'".repeat(n as usize),
                    _ => format!("^{{({})}}", self.term(*order)),
                };
                format!("{}{marks}{}", self.term(*function), bracketed(&self.term(*point)))
            }
            _ => match self.printer.spellings.spelling(head, Syntax::Latex) {
                Some(template) if spellings::is_template(template) => spellings::fill(template, &texts()),
                name => {
                    let name = name.map_or_else(|| word(head, "operatorname"), str::to_owned);
                    format!("{name}{raised}{}", bracketed(&texts().join(", ")))
                }
            },
        }
    }
}
