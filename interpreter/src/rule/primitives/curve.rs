//! Primitives for a rational function times rational powers of others, whose product is y.

use super::{Primitive, costly, list_of, truth};
use crate::algebra::curve;
use crate::term::{Term, limits};

pub(super) const PRIMITIVES: &[Primitive] = &[
    costly("square_free(u)", "u is a polynomial in x with no repeated zero.", |a| truth(curve::is_square_free(a[0]))),
    costly(
        "radical_substitution(u, work)",
        "`[g, t]` such that u is `g(t)*D(t)`, where g is rational and t is a rational function times a power of the \
         [root](algebraic.md) in u. This and the next two give up after so much work.",
        |a| list_of(within(a[1], || curve::radical_substitution(a[0]))?),
    ),
    costly(
        "rational_substitution(u, work)",
        "`[f, t, k]` such that u is `k*f(t)*D(t)`, where t is rational, f has fewer branch points and k is piecewise constant.",
        |a| list_of(within(a[1], || curve::rational_substitution(a[0]))?),
    ),
    costly(
        "logarithms_on_curve(u, degree, work)",
        "`[n, list, w]` for a u with simple poles and an n-th root, where w has no finite poles. Each `[r^n, [v0, v1, ...]]` of \
         the list stands for the sum of `s*log(v0 + v1/s + ...)` over the s with `s^n = r^n`, and u is w plus their \
         derivatives. The degree bounds the zeros of such an argument.",
        |a| {
            let (n, functions, rest) = within(a[2], || curve::logarithms(a[0], a[1].as_i64()?))?;
            let functions = list_of(functions.iter().map(|(c, parts)| Term::list(&[*c, Term::list(parts)])))?;
            list_of([Term::int(n), functions, rest])
        },
    ),
];

fn within<T>(work: Term, job: impl FnOnce() -> Option<T>) -> Option<T> {
    let result = limits::attempt(work.as_i64()?.try_into().ok()?, job);
    // If it was an enclosing limit that was passed, this passes it again.
    limits::spend(0);
    result.ok()?
}
