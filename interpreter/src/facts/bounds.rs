//! Numeric bounds from inequalities, by Fourier-Motzkin elimination. Distinct products of symbols count as unrelated.

use crate::algebra;
use crate::term::{self, Term, limits};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Beyond so many rows the newest are dropped, which only weakens the bounds.
const MOST_ROWS: usize = 200;

/// A real number, and whether it is never reached.
pub type Bound = Option<(Term, bool)>;

/// A sum of real multiples of atoms that is not negative. The atom of its constant is 1.
#[derive(Clone, PartialEq)]
struct Row {
    multiples: BTreeMap<Term, Term>,
    strict: bool,
}

/// The terms of the expanded sum, each as a real number and what it multiplies.
pub fn atoms(term: Term) -> Vec<(Term, Term)> {
    let split = |term: &Term| {
        let (numbers, others): (Vec<Term>, Vec<Term>) =
            term.factors().iter().partition(|factor| factor.is_numeric() && algebra::sign(**factor).is_some());
        (Term::product(numbers), Term::product(others))
    };
    let opens = |factor: &Term| !factor.base().is_sum() || factor.exponent().as_i64().is_none_or(|n| n < 4);
    let term = if term.terms().iter().flat_map(Term::factors).all(opens) { algebra::expand(term) } else { term };
    term.terms().iter().map(split).collect()
}

impl Row {
    fn new(parts: impl IntoIterator<Item = (Term, Term)>, strict: bool) -> Self {
        let mut multiples = BTreeMap::new();
        for (number, atom) in parts {
            multiples.entry(atom).and_modify(|sum| *sum = *sum + number).or_insert(number);
        }
        multiples.retain(|_, number| !algebra::is_zero(*number));
        Self { multiples, strict }
    }

    fn side(&self, atom: Term) -> Option<Ordering> {
        self.multiples.get(&atom).map_or(Some(Ordering::Equal), |number| algebra::sign(*number))
    }

    fn scaled(&self, factor: Term) -> impl Iterator<Item = (Term, Term)> {
        self.multiples.iter().map(move |(atom, number)| (algebra::expand(*number * factor), *atom))
    }
}

/// The lower and the upper bound that inequalities, each perhaps strict, put on a term.
pub fn bounds(term: Term, inequalities: &[(Term, bool)]) -> [Bound; 2] {
    let (value, one) = (Term::symbol("value'"), Term::int(1));
    let row =
        |&(term, strict): &(Term, bool)| term::memoized((term, strict), move || Rc::new(Row::new(atoms(term), strict)));
    // An inequality waits until one of its atoms is eliminated, so those of other symbols cost next to nothing.
    let mut waiting: Vec<Rc<Row>> = inequalities.iter().map(row).collect();
    let tie = Row::new(atoms(term).into_iter().chain([(-one, value)]), false);
    let mut rows = vec![Row::new(tie.scaled(-one), false), tie];
    while let Some(atom) = rows.iter().flat_map(|row| row.multiples.keys().copied()).find(|a| ![value, one].contains(a))
    {
        rows.extend(waiting.extract_if(.., |row| row.multiples.contains_key(&atom)).map(Rc::unwrap_or_clone));
        let with = |side: Ordering| rows.iter().filter(move |row| row.side(atom) == Some(side));
        let mut next: Vec<Row> = with(Ordering::Equal).cloned().collect();
        for (low, high) in with(Ordering::Greater).flat_map(|low| with(Ordering::Less).map(move |high| (low, high))) {
            limits::spend(8);
            let sum = low.scaled(-high.multiples[&atom]).chain(high.scaled(low.multiples[&atom]));
            let row = Row::new(sum.filter(|(_, other)| *other != atom), low.strict || high.strict);
            if next.len() < MOST_ROWS && !next.contains(&row) {
                next.push(row);
            }
        }
        rows = next;
    }
    [Ordering::Greater, Ordering::Less].map(|side| {
        let bound =
            |row: &Row| (row.multiples.get(&one).map_or(Term::int(0), |c| -*c / row.multiples[&value]), row.strict);
        rows.iter().filter(|row| row.side(value) == Some(side)).map(bound).reduce(|best, next| {
            let order = algebra::sign(next.0 - best.0);
            if order == Some(side) || order == Some(Ordering::Equal) && next.1 { next } else { best }
        })
    })
}
