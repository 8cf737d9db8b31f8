//! The terms that abbreviations stand for.

use crate::syntax::error::Result;
use crate::syntax::notation::Meaning;
use crate::syntax::{Expr, Form, strict};
use crate::term::Term;

/// The most factors that a binomial coefficient is written out in.
const MOST_FACTORS: i64 = 1000;

/// The term of a call. Where the general formula has no value, this gives its limit.
pub fn expand(name: &str, meaning: &Meaning, arguments: &[Term], wolfram: bool) -> Result<Term> {
    let name = name.to_ascii_lowercase();
    let special = match arguments {
        [z] if name.ends_with("sinc") && z.is_zero() => Some(Term::int(1)),
        [n, k] if meaning.formula.starts_with("gamma(n + 1)/") => binomial(*n, *k, wolfram),
        _ => None,
    };
    let values: Vec<_> = meaning.parameters.iter().copied().zip(arguments.iter().copied()).collect();
    special.map_or_else(|| Ok(instance(&strict::parse_rule(meaning.formula)?, &values)), Ok)
}

fn binomial(n: Term, k: Term, wolfram: bool) -> Option<Term> {
    let falling = |k: Term| {
        let count = k.as_i64().filter(|count| (0..=MOST_FACTORS).contains(count))?;
        Some(Term::product((0..count).map(|j| (n - Term::int(j)) / Term::int(j + 1))))
    };
    let is_negative_integer = |term: Term| term.is_integer() && term.coefficient().is_negative();
    // Where both are negative integers, SymPy has 0 and Wolfram the symmetry.
    if is_negative_integer(k) && !(wolfram && (n - k).is_integer() && !is_negative_integer(n - k)) {
        return Some(Term::int(0));
    }
    falling(k)
        .or_else(|| falling(n - k))
        .or_else(|| (is_negative_integer(n - k) && !is_negative_integer(n)).then(|| Term::int(0)))
}

/// The meaning of an abbreviation, with `values` for its parameters.
fn instance(meaning: &Expr, values: &[(&str, Term)]) -> Term {
    let parts: Vec<_> = meaning.children().map(|part| instance(part, values)).collect();
    match &meaning.form {
        Form::Number(number) => Term::number(number.clone()),
        Form::Name(name) => values.iter().find(|(known, _)| known == name).map_or_else(|| Term::symbol(name), |v| v.1),
        Form::Sum(_) => Term::sum(parts),
        Form::Product(_) => Term::product(parts),
        Form::Power(..) => parts[0].pow(parts[1]),
        Form::Call(head, _) => Term::call(head, &parts),
        _ => Term::list(&parts),
    }
}
