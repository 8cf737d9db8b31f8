//! Writes a term in LaTeX.

use super::layout::{Layout, deeper};
use super::print::{Printer, signed};
use super::{Syntax, alphabet, decimal, notation, template};
use crate::term::{DEFINITE, DERIVATIVE, INFINITY, INTEGRAL, Kind, LIST, ROOT, ROOT_SUM, SUBSTITUTION, Term};

pub(super) fn print(printer: &Printer) -> String {
    let raises = |name: &str| {
        printer
            .any(|term| matches!(term.kind(), Kind::Power(base, n) if base.kind() == Kind::Symbol(name) && n.has_x()))
    };
    let (constant_e, parameter_e) = (
        if raises("E") && !printer.uses("e") { "e" } else { r"\mathrm{e}" },
        if raises("e") { r"\mathit{e}" } else { "e" },
    );
    Latex { printer, constant_e, parameter_e }.term(printer.whole)
}

struct Latex<'a> {
    printer: &'a Printer<'a>,
    /// A plain `e` is the constant just where a power of it holds the variable, as in input.
    constant_e: &'static str,
    parameter_e: &'static str,
}

pub(super) fn bracketed(text: &str) -> String {
    format!(r"\left({text}\right)")
}

pub(super) fn word(name: &str, command: &str) -> String {
    let (stem, index) = alphabet::split_index(name);
    let stem = match alphabet::greek_name(stem) {
        Some(greek) => format!(r"\{greek}"),
        None if stem.chars().count() == 1 => stem.to_owned(),
        None => return format!(r"\{command}{{{}}}", name.replace('_', r"\_")),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{}}}", index.replace('_', r"\_")) }
}

/// Whether a factor is a parameter, or a power of one, that before a bracket is always a function.
fn is_function_letter(factor: &Layout) -> bool {
    match factor {
        Layout::Symbol(name) => matches!(alphabet::greek_name(name), Some("Gamma" | "zeta")),
        Layout::Power(base, _) => matches!(**base, Layout::Symbol(_)) && is_function_letter(base),
        _ => false,
    }
}

/// An unknown function. `\mathit` marks a letter that would pass for a factor, or for a special function.
fn unknown(name: &str, of_variable: bool) -> String {
    let plain = word(name, "mathit");
    let is_clear = !alphabet::is_single_letter(name)
        || notation::suggests_function(name)
        || of_variable && name.len() == 1 && name != "e" && name.starts_with(char::is_lowercase);
    let (stem, index) = plain.split_at(plain.find('_').unwrap_or(plain.len()));
    if is_clear { plain.clone() } else { format!(r"\mathit{{{stem}}}{index}") }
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
            Layout::Variable => word(self.printer.variable, "mathit"),
            Layout::Sum(terms) => signed(terms).map(|(sign, size)| sign.to_owned() + &self.write(size)).collect(),
            Layout::Negative(size) => format!("-{}", self.write(size)),
            Layout::Fraction(above, below) if below.is_empty() => self.factors(above),
            Layout::Fraction(above, below) => format!(r"\frac{{{}}}{{{}}}", self.factors(above), self.factors(below)),
            Layout::Power(base, exponent) => self.power(base, exponent),
            Layout::SquareRoot(radicand) => format!(r"\sqrt{{{}}}", self.write(radicand)),
            Layout::Exponential(exponent) => format!("{}^{{{}}}", self.constant_e, self.exponent(exponent)),
            Layout::Call(head, arguments) => self.call(head, arguments, ""),
        })
    }

    fn symbol(&self, name: &str) -> String {
        match name {
            "E" => self.constant_e.to_owned(),
            "e" => self.parameter_e.to_owned(),
            "I" => r"\mathrm{i}".to_owned(),
            INFINITY => r"\infty".to_owned(),
            "Pi" => r"\pi".to_owned(),
            "EulerGamma" => r"\gamma_{\mathrm{E}}".to_owned(),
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
            let seems_call = index > 0 && is_function_letter(&factors[index - 1]) && next.starts_with(r"\left(");
            let between = if seems_call || next.starts_with(|c: char| c.is_ascii_digit()) { r" \cdot " } else { " " };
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
        self.printer.spellings.spelling(head, Syntax::Latex).is_some_and(|spelling| !template::is_template(spelling))
    }

    /// A term that stands next to other factors.
    fn factor(&self, term: Term) -> String {
        if term.is_sum() { bracketed(&self.term(term)) } else { self.term(term) }
    }

    fn call(&self, head: &str, arguments: &[Term], raised: &str) -> String {
        let x = word(self.printer.variable, "mathit");
        let texts = || arguments.iter().map(|argument| self.term(*argument)).collect::<Vec<_>>();
        match (head, arguments) {
            (LIST, _) => format!(r"\left\{{{}\right\}}", texts().join(", ")),
            (INTEGRAL, [integrand, named @ ..]) => {
                let x = named.first().map_or(x, |variable| self.term(*variable));
                format!(r"\int {} \, d{x}", self.factor(*integrand))
            }
            (DEFINITE, [integrand, low, high, named @ ..]) => {
                let x = named.first().map_or(x, |variable| self.term(*variable));
                format!(r"\int_{{{}}}^{{{}}} {} \, d{x}", self.term(*low), self.term(*high), self.factor(*integrand))
            }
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
                let name = if let Kind::Symbol(name) = function.kind() {
                    unknown(name, point.is_x())
                } else {
                    self.term(*function)
                };
                format!("{name}{marks}{}", bracketed(&self.term(*point)))
            }
            _ => match self.printer.spellings.spelling(head, Syntax::Latex) {
                Some(form) if template::is_template(form) => {
                    let text = template::fill(form, |index, is_operand| {
                        let (argument, text) = arguments.get(index).map(|argument| (argument, self.term(*argument)))?;
                        let is_atom =
                            argument.children().is_empty() && !text.starts_with(['-']) && !text.starts_with(r"\frac");
                        Some(if is_operand && !is_atom { bracketed(&text) } else { text })
                    });
                    if template::is_open(form, &['+', '-', '/']) { bracketed(&text) } else { text }
                }
                name => {
                    let name = name.map_or_else(|| word(head, "operatorname"), str::to_owned);
                    format!("{name}{raised}{}", bracketed(&texts().join(", ")))
                }
            },
        }
    }
}
