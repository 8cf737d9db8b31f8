//! The shape of an integrand: what is left without its coefficients, so that like failures can be counted together.
//!
//! `c` is any constant, `n` a positive integer (1 too), `r` another fraction than a half, and `m` any other exponent.

use crate::term::{Kind, Term, limits};

pub fn shape(term: Term) -> String {
    let factor = |factor: &Term| match factor.kind() {
        Kind::Power(..) => outline(*factor, false),
        _ => format!("{}^n", outline(*factor, false)),
    };
    joined(term.factors().iter().filter(|factor| factor.has_x()).map(factor), "*")
}

fn joined(parts: impl Iterator<Item = String>, sign: &str) -> String {
    let mut parts: Vec<String> = parts.collect();
    parts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    if parts.is_empty() { "c".to_owned() } else { parts.join(sign) }
}

fn outline(term: Term, in_sum: bool) -> String {
    limits::spend(10);
    match term.kind() {
        _ if !term.has_x() => "c".to_owned(),
        Kind::Sum(terms) if terms.len() > 3 && terms.iter().all(|term| is_monomial(*term)) => "poly(x)".to_owned(),
        Kind::Sum(terms) => {
            let mut shapes: Vec<String> = terms.iter().map(|term| outline(*term, true)).collect();
            shapes.sort();
            shapes.dedup();
            format!("({})", joined(shapes.into_iter(), " + "))
        }
        Kind::Product(factors) => joined(factors.iter().filter(|f| f.has_x()).map(|f| outline(*f, in_sum)), "*"),
        Kind::Power(base, exponent) => {
            let exponent = if exponent.has_x() { format!("({})", argument(exponent)) } else { power(exponent, in_sum) };
            match base.kind() {
                Kind::Product(_) | Kind::Power(..) if base.has_x() => format!("({})^{exponent}", outline(base, false)),
                _ => format!("{}^{exponent}", outline(base, false)),
            }
        }
        Kind::Call(head, arguments) => {
            format!("{head}({})", arguments.iter().map(|term| argument(*term)).collect::<Vec<_>>().join(", "))
        }
        _ => "x".to_owned(),
    }
}

/// A linear argument is as good as x.
fn argument(term: Term) -> String {
    match outline(term, true) {
        linear if linear == "(c + x)" => "x".to_owned(),
        sum if term.is_sum() && sum.starts_with('(') => sum[1..sum.len() - 1].to_owned(),
        other => other,
    }
}

/// In a sum a square tells a quadratic from other binomials, so it is kept.
fn power(exponent: Term, in_sum: bool) -> String {
    match exponent.as_number() {
        Some(_) if in_sum && exponent.as_i64() == Some(2) => "2",
        Some(n) if n.is_integer() && n.is_negative() => "-n",
        Some(n) if n.is_integer() => "n",
        Some(_) if (exponent * Term::int(2)).is_integer() => "(n/2)",
        Some(_) => "r",
        None => "m",
    }
    .to_owned()
}

fn is_monomial(term: Term) -> bool {
    let varying = term.split_constant_factor().1;
    !term.has_x() || varying.base().is_x() && varying.exponent().as_i64().is_some_and(|n| n > 0)
}
