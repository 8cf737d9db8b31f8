//! Primitives that work from what a function's record declares.

use super::risch::count;
use super::{Primitive, cheap, costly, list_of};
use crate::algebra::{self, Bounds, Families};
use crate::term::Described;

pub(super) const PRIMITIVES: &[Primitive] = &[
    costly(
        "holonomic_reduce(u, kernels, unknowns, work)",
        "`[v, w]` with `u = D(v) + w` and the simplest w, for a polynomial in functions that solve \
         [linear differential equations](special-functions.md). It gives up beyond so many calls and powers, unknown \
         coefficients and units of work.",
        |a| {
            let bounds = Bounds { kernels: count(a[1])?, unknowns: count(a[2])?, work: count(a[3])? };
            list_of(algebra::holonomic_reduce(a[0], bounds)?)
        },
    ),
    costly(
        "lowest_orders(u)",
        "u with each function that has a `recurrence` in its lowest orders: 0 and 1 for 5, n and n + 1 for n - 2.",
        |a| Some(Families::from_lowest_orders().in_bases(a[0])),
    ),
    cheap("by_definition(u)", "The `definition` of the function that u calls, at its arguments.", |a| {
        Described::of(a[0])?.definition()
    }),
];
