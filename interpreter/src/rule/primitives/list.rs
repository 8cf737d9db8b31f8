//! Primitives on lists.

use super::{Primitive, cheap, list_of};
use crate::term::{Term, limits};

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap("total(list)", "The sum of the items.", |a| Some(Term::sum(a[0].as_list()?.iter().copied()))),
    cheap("product(list)", "The product of the items.", |a| Some(Term::product(a[0].as_list()?.iter().copied()))),
    cheap("length(list)", "The number of items.", |a| Some(Term::int(a[0].as_list()?.len() as i64))),
    cheap("item(list, k)", "The item at k, counted from 1.", |a| {
        a[0].as_list()?.get(usize::try_from(a[1].as_i64()?).ok()?.checked_sub(1)?).copied()
    }),
    cheap("last(list)", "The last item.", |a| a[0].as_list()?.last().copied()),
    cheap("join(list, list)", "One list after the other.", |a| {
        list_of(a[0].as_list()?.iter().chain(a[1].as_list()?).copied())
    }),
    cheap("flatten(lists)", "The items of a list of lists, one list after the other.", |a| {
        list_of(a[0].as_list()?.iter().map(|list| list.as_list()).collect::<Option<Vec<_>>>()?.concat())
    }),
    cheap("distinct(list)", "The list without repetitions.", |a| {
        let mut seen = rustc_hash::FxHashSet::default();
        list_of(a[0].as_list()?.iter().copied().filter(|item| seen.insert(*item)))
    }),
    cheap("range(m, n)", "The integers from m to n.", |a| {
        let (from, to) = (a[0].as_i64()?, a[1].as_i64()?);
        limits::spend(to.saturating_sub(from).max(0).unsigned_abs().saturating_mul(8));
        list_of((from..=to).map(Term::int))
    }),
];
