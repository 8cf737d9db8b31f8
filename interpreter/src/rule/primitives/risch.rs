//! Primitives that compute in a tower of exponentials, logarithms, tangents, roots and declared functions.

use super::{Primitive, cheap, costly, list_of, truth};
use crate::algebra::risch::{self, Stage};
use crate::algebra::{self, Bounds};
use crate::term::{Kind, Term};

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap("parameter_free(u)", "u holds no parameter.", |a| truth(!a[0].has_parameter())),
    cheap(
        "inner_functions(u)",
        "The list of the calls and the powers other than whole ones in u, and of their arguments, that hold x. The largest comes first.",
        |a| list_of(inner_functions(a[0])),
    ),
    cheap(
        "hermite_part(u, work)",
        "`[v, w]` with `u = D(v) + w`, where w has only simple poles in the top storey of the [tower](risch.md). This stage \
         and the next two have a value only if they are the next to change u, and the algorithm brings u down to a rational \
         function with so much work.",
        |a| stage(Stage::Hermite, a),
    ),
    cheap("logarithmic_part(u, work)", "The same for simple poles: v holds logarithms, and w has no poles.", |a| {
        stage(Stage::Residues, a)
    }),
    cheap("polynomial_part(u, work)", "The same for what has no poles: w is free of the top storey.", |a| {
        stage(Stage::Polynomial, a)
    }),
    costly(
        "elementary_part(u, work)",
        "`[v, list]`, where v is all that those stages integrate on every storey, and the list holds the terms that they leave.",
        |a| {
            let (closed, left) = risch::elementary_part(a[0], count(a[1])?)?;
            list_of([closed, Term::list(&left)])
        },
    ),
    costly(
        "exponents(u, n)",
        "The list of at most n sums w of the exponents and logarithms in u, such that a part of u may be a multiple of `exp(w)`.",
        |a| list_of(risch::exponents(a[0], count(a[1])?)?),
    ),
    costly(
        "vanishing_shifts(list, u)",
        "The list of each `w - c`, for an item w and a constant c, that vanishes at a pole of u or at infinity.",
        |a| list_of(risch::vanishing_shifts(a[0].as_list()?, a[1])?),
    ),
    costly(
        "as_powers(list, u)",
        "The list of each `[a, c, v, n]` such that an item is `a + c*v^n`, with constants a and c and an integer n > 1, in the tower of u.",
        |a| rows(risch::as_powers(a[0].as_list()?, a[1])?),
    ),
    costly("polar_exponents(u)", "The list of each `[w, c]` such that `exp(w) - c` vanishes at a pole of u.", |a| {
        rows(risch::polar_exponents(a[0])?)
    }),
    costly(
        "with_integrals(u, pairs, work)",
        "`[w, list]` such that u is `D(w)` plus `c*f(v)*D(v)` for each `[c, f, v]` of the list. Each c is constant, and each \
         `[f, v]` is one of the pairs or has a rational f.",
        |a| {
            let (closed, integrals) = risch::with_integrals(a[0], &pairs(a[1])?, count(a[2])?)?;
            list_of([closed, rows(integrals)?])
        },
    ),
    costly(
        "substitution_among(u, list, work)",
        "`[f, v]` for the first item v such that u is `f(v)*D(v)`, whether or not u shows v.",
        |a| list_of(risch::substitution_among(a[0], a[1].as_list()?, count(a[2])?)?),
    ),
    costly(
        "risch_norman(u, functions, squares, kernels, unknowns, work)",
        "`undetermined_coefficients`, which gives up beyond so many calls and powers, unknown coefficients and units of work.",
        |a| {
            let squares: Vec<_> = pairs(a[2])?.into_iter().map(Into::into).collect();
            let bounds = Bounds { kernels: count(a[3])?, unknowns: count(a[4])?, work: count(a[5])? };
            algebra::undetermined_coefficients(a[0], a[1].as_list()?, &squares, bounds)
        },
    ),
];

fn stage(wanted: Stage, a: &[Term]) -> Option<Term> {
    let (stage, closed, left) = risch::next_stage(a[0], count(a[1])?)?;
    (stage == wanted).then(|| Term::list(&[closed, left]))
}

fn inner_functions(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if matches!(part.kind(), Kind::Call(..)) || !part.exponent().is_integer() {
            for inner in [part].iter().chain(part.children()).filter(|inner| inner.has_x()) {
                found.extend((!found.contains(inner)).then_some(*inner));
            }
        }
        part.has_x()
    });
    found.sort_by_key(|inner| std::cmp::Reverse(inner.leaves()));
    found
}

pub(super) fn count<T: TryFrom<i64>>(term: Term) -> Option<T> {
    term.as_i64()?.try_into().ok()
}

fn pairs(list: Term) -> Option<Vec<[Term; 2]>> {
    list.as_list()?.iter().map(|pair| pair.as_list()?.try_into().ok()).collect()
}

fn rows<const N: usize>(rows: Vec<[Term; N]>) -> Option<Term> {
    list_of(rows.iter().map(|row| Term::list(row)))
}
