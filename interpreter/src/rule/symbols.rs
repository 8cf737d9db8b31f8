//! The values that format 2 adds to terms: new variables, functions of several arguments, and records.
//!
//! A new variable that stands for something is a call of a fresh symbol and x, so that it varies with x. An
//! indeterminate is the fresh symbol alone. A function is a term in which x is its first argument, and `#2` its second.

use crate::algebra;
use crate::term::{INTEGRAL, Kind, Term};

const VARYING: &str = "#variable";

/// A new variable that none of the terms holds.
pub fn fresh(name: &str, varies: bool, terms: &[Term]) -> Term {
    let symbol = Term::symbol(name);
    match terms.iter().any(|term| term.contains(symbol)) {
        true => fresh(&format!("{name}'"), varies, terms),
        false if varies => Term::inert_call(VARYING, &[symbol, Term::x()]),
        false => symbol,
    }
}

/// The constant by which a new variable is known.
pub fn mark(variable: Term) -> Term {
    variable.children().first().copied().unwrap_or(variable)
}

/// Whether this is a new variable's symbol, or the bound one of a root sum. No user can type either.
pub fn is_made_up(term: Term) -> bool {
    matches!(term.kind(), Kind::Symbol(name) if name.starts_with('#'))
}

/// Makes a new variable the x of a term, and its x a constant. `back` undoes that.
pub fn exchange(term: Term, variable: Term, back: bool) -> Term {
    let (new, old) = if back { (mark(variable), variable) } else { (variable, mark(variable)) };
    if new.has_x() && !term.has_x() {
        return term;
    }
    term.replace(&mut |part| match part {
        _ if part == new => Some(Term::x()),
        _ if part.is_x() => Some(old),
        _ => (!part.has_x() && (new.has_x() || !part.has_parameter())).then_some(part),
    })
}

/// The term with what a new variable stands for in its place.
pub fn resolve(term: Term, variable: Term, value: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        _ if part == variable => Some(value),
        _ if !part.contains(variable) => Some(part),
        Kind::Call(INTEGRAL, [integrand]) => Some(super::open_integral(resolve(*integrand, variable, value))),
        _ => None,
    })
}

fn argument(place: usize) -> Term {
    Term::symbol(&format!("#{}", place + 1))
}

/// The f with `term = f(arguments)`.
pub fn as_function(term: Term, arguments: &[Term]) -> Option<Term> {
    if let [only] = *arguments
        && only.has_x()
    {
        return algebra::in_terms_of(term, only, None);
    }
    // An argument may hold another, so the largest goes first, and x last.
    let mut places: Vec<usize> = (0..arguments.len()).collect();
    places.sort_by_key(|place| (arguments[*place].is_x(), std::cmp::Reverse(arguments[*place].leaves())));
    // In `R(x, sqrt(v))`, x is in its place already.
    let keeps_x = arguments.first().is_some_and(|first| first.is_x());
    let named = |term: Term, place: usize| match arguments[place] {
        _ if keeps_x && place == 0 => Some(term),
        x if x.is_x() => Some(term.at(argument(place))),
        kernel if kernel.has_x() => algebra::with_name_for(term, kernel, argument(place)),
        constant => Some(term.substitute(constant, argument(place))),
    };
    let body = places.into_iter().try_fold(term, named)?;
    if keeps_x {
        return Some(body);
    }
    (!body.has_x()).then(|| body.substitute(argument(0), Term::x()))
}

pub fn apply(function: Term, values: &[Term]) -> Term {
    if let [only] = values {
        return function.at(*only);
    }
    let arguments: Vec<Term> = std::iter::once(Term::x()).chain((1..values.len()).map(argument)).collect();
    function.replace(&mut |part| arguments.iter().position(|it| *it == part).map(|place| values[place]))
}

/// The names of the fields of a record, whose head lists them: `{exact,rest}`.
pub fn fields(head: &str) -> Option<impl Iterator<Item = &str>> {
    Some(head.strip_prefix('{')?.strip_suffix('}')?.split(','))
}

pub fn field(record: Term, name: &str) -> Option<Term> {
    let Kind::Call(head, values) = record.kind() else { return None };
    let [b'{', names @ .., b'}'] = head.as_bytes() else { return None };
    names.split(|byte| *byte == b',').position(|field| field == name.as_bytes()).map(|place| values[place])
}
