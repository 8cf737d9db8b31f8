//! Writes a number as a decimal.

use super::Syntax;
use crate::term::{Kind, Rational, Term};

/// The head of a call that is written as a decimal. Its argument is a positive number whose digits end.
pub const DECIMAL: &str = ".";

/// The number that a term holds, if it is to be written as a decimal.
pub fn value(term: Term) -> Option<&'static Rational> {
    if let Kind::Call(DECIMAL, [number]) = term.kind() { number.as_number() } else { None }
}

pub fn write(number: &Rational, syntax: Syntax) -> String {
    let (numerator, denominator) = number.to_big().into_raw();
    // The denominator has only twos and fives, and no more of either than it has bits.
    let shift = denominator.bits() as u32;
    let whole = (numerator * num_bigint::BigInt::from(10).pow(shift) / denominator).to_string();
    let (digits, exponent) = (whole.trim_end_matches('0'), whole.len() as i64 - i64::from(shift) - 1);
    let pointed = |before: usize| {
        let padded = format!("{digits:0<width$}", width = before + 1);
        format!("{}.{}", &padded[..before], &padded[before..])
    };
    match (exponent, syntax) {
        (-4..0, _) => format!("0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        (0..15, _) => pointed(exponent as usize + 1),
        (_, Syntax::Wolfram) => format!("{}*^{exponent}", pointed(1)),
        (_, Syntax::Latex) => format!(r"{} \cdot 10^{{{exponent}}}", pointed(1)),
        _ => format!("{}e{exponent}", pointed(1)),
    }
}
