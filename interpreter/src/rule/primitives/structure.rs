//! Primitives that take a term apart, or replace parts of it, as it is written.

use super::{Primitive, cheap, costly, truth};
use crate::algebra;
use crate::term::{self, Features, Kind, Term, feature};
use smallvec::SmallVec;

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap("is_sum(u)", "u is a sum.", |a| truth(a[0].is_sum())),
    cheap("is_product(u)", "u is a product.", |a| truth(a[0].factors().len() > 1)),
    cheap("same(u, v)", "u and v are written alike.", |a| truth(a[0] == a[1])),
    cheap("terms(u)", "The list of the terms of u.", |a| Some(Term::list(a[0].terms()))),
    cheap("factors(u)", "The list of the factors of u.", |a| Some(Term::list(a[0].factors()))),
    cheap("base(u)", "The base of a power, or else u.", |a| Some(a[0].base())),
    cheap("exponent(u)", "The exponent of a power, or else 1.", |a| Some(a[0].exponent())),
    cheap("head(u)", "The name of the function that u calls.", |a| match a[0].kind() {
        Kind::Call(head, _) => Some(Term::symbol(head)),
        _ => None,
    }),
    cheap("arguments(u)", "The list of the arguments of the function that u calls.", |a| match a[0].kind() {
        Kind::Call(_, arguments) => Some(Term::list(arguments)),
        _ => None,
    }),
    cheap("leaves(u)", "The size of u.", |a| Some(Term::int(a[0].leaves().into()))),
    cheap(
        "class(u)",
        "The highest class of function in u, from 1 (rational) by 3 (elementary) to 7 (root sum).",
        |a| Some(Term::int(a[0].class() as i64 + 1)),
    ),
    cheap("contains(u, v)", "v is a subterm of u.", |a| truth(a[0].contains(a[1]))),
    cheap(
        "has(u, names)",
        "u applies one of these functions to something with x. `exp` is any power with x above.",
        |a| {
            let (term, names) = (a[0], a[1].as_list()?);
            truth(term.features() & features(a[1]) != 0 && term.any(|part| is_named(part, names) == Some(true)))
        },
    ),
    costly("only(u, names)", "u applies no other function to anything with x.", |a| {
        let names = a[1].as_list()?;
        let allowed = features(a[1]) | feature::VARIABLE | feature::RADICAL;
        truth(a[0].features() & !allowed == 0 && !a[0].any(|part| is_named(part, names) == Some(false)))
    }),
    costly(
        "calls(u, names)",
        "The list of the distinct calls of these functions on something with x, outermost first.",
        |a| {
            let (names, mut found) = (a[1].as_list()?, SmallVec::<[Term; 8]>::new());
            a[0].walk(&mut |part| {
                found.extend((is_named(part, names) == Some(true)).then_some(part));
                part.has_x()
            });
            Some(Term::list(&found))
        },
    ),
    costly(
        "radicals(u)",
        "The list of the powers in u with x in the base and a constant exponent that is no integer.",
        |a| {
            let mut found = SmallVec::<[Term; 8]>::new();
            a[0].walk(&mut |part| {
                let radical = matches!(part.kind(), Kind::Power(b, n) if b.has_x() && !n.has_x() && !n.is_integer());
                found.extend(radical.then_some(part));
                part.features() & feature::RADICAL != 0
            });
            Some(Term::list(&found))
        },
    ),
    cheap("algebraic(u)", "u is built from x by arithmetic and constant powers.", |a| {
        truth(a[0].features() & !(feature::VARIABLE | feature::RADICAL) == 0)
    }),
    cheap("rational_function(u)", "u is a rational function of x.", |a| truth(algebra::is_rational_function(a[0]))),
    cheap("polynomial(u)", "u is written as a polynomial in x, expanded or not.", |a| {
        truth(algebra::is_polynomial(a[0]))
    }),
    cheap("at(u, v)", "u with v in place of x.", |a| Some(a[0].at(a[1]))),
    cheap("replace(u, v, w)", "u with w in place of each subterm v.", |a| Some(a[0].substitute(a[1], a[2]))),
    cheap("distribute(u, v)", "The sum of each term of u times v.", |a| Some(a[0].distribute(a[1]))),
    costly("in_terms_of(u, v)", "The f with `u = f(v)`, if x occurs only in v and in integer powers of v.", |a| {
        algebra::in_terms_of(a[0], a[1], None)
    }),
    costly(
        "change_variable(u, v, w)",
        "The f with `u = f(v)`, where w(v) is x: v and its powers go first, then x.",
        |a| algebra::in_terms_of(a[0], a[1], Some(a[2])),
    ),
    costly("powers_of_x(u)", "The list of the exponents with which x occurs anywhere in u.", |a| {
        let mut found = SmallVec::<[Term; 8]>::new();
        a[0].walk(&mut |part| {
            let power = part.base().is_x() && !part.exponent().has_x();
            found.extend(power.then(|| part.exponent()));
            part.has_x() && !power
        });
        Some(Term::list(&found))
    }),
];

fn features(names: Term) -> Features {
    term::memoized(names, move || {
        names.children().iter().fold(0, |features, name| match name.kind() {
            Kind::Symbol(name) => features | feature::named(name),
            _ => features,
        })
    })
}

/// Whether a function applied to something with x is among `names`. Nothing, for any other term.
fn is_named(term: Term, names: &[Term]) -> Option<bool> {
    let head = match term.kind() {
        Kind::Call(head, _) if term.has_x() => head,
        Kind::Power(_, exponent) if exponent.has_x() => "exp",
        _ => return None,
    };
    Some(names.iter().any(|name| name.kind() == Kind::Symbol(head)))
}
