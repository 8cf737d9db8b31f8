//! Finds the parts of a term that are numbers in disguise, such as `log(4)/log(2)`, or two spellings of one constant.
//!
//! A numeric value points at them, and saturation proves them. A constant that it cannot prove is replaced all the
//! same, and is left among `algebra::presumed_zeros`.

use super::graph::is_atom;
use super::{Identities, Values};
use crate::algebra::{self, Reading};
use crate::term::{Class, Kind, Term};
use num_complex::Complex64;

const WORK_FOR_A_PROOF: u64 = 400_000;
/// The largest denominator of a number that is recognised by its value.
const LARGEST_DENOMINATOR: f64 = 1e4;
/// No more parts of one term are evaluated, and none with more leaves.
const MOST_SUSPECTS: usize = 40;
const MOST_LEAVES: u32 = 200;

/// The first convergent of its continued fraction that lies within the error of a value.
fn nearest_rational((value, error): (Complex64, f64)) -> Option<Term> {
    let (mut rest, mut before, mut last) = (value.re, (0.0, 1.0), (1.0, 0.0));
    while value.im.abs() <= 8.0 * error && value.re.abs() < 1e9 && error < 1e-6 {
        let whole = rest.round();
        (before, last) = (last, (whole * last.0 + before.0, whole * last.1 + before.1));
        if last.1.abs() > LARGEST_DENOMINATOR || !last.1.is_finite() {
            break;
        }
        if (value.re - last.0 / last.1).abs() <= 8.0 * error + 1e-15 * value.re.abs() {
            return Some(Term::ratio(last.0 as i64, last.1 as i64));
        }
        rest = (rest - whole).recip();
    }
    None
}

/// A term, and in a sum or a product its constant operands and its numeric ones, each taken together.
fn groups(term: Term) -> impl Iterator<Item = Term> {
    let some = move |test: fn(Term) -> bool| {
        let operands: Vec<Term> = term.children().iter().copied().filter(|operand| test(*operand)).collect();
        let is_part = (2..term.children().len()).contains(&operands.len());
        (is_part && matches!(term.kind(), Kind::Sum(_) | Kind::Product(_))).then(|| term.with_children(&operands))
    };
    [term].into_iter().chain(some(|operand| !operand.has_x())).chain(some(Term::is_numeric))
}

/// Whether exact arithmetic could miss that a term is a number, or equal to another.
fn is_suspect(term: Term) -> bool {
    term.leaves() <= MOST_LEAVES
        && match algebra::irrational_parts(term) {
            0 => false,
            1 => !term.has_x() && (term.is_numeric() || term.class() > Class::Algebraic),
            _ => !term.has_x() || term.is_sum() && term.class() > Class::Algebraic,
        }
}

impl Values<'_> {
    /// Whether the identities show a term to be zero.
    pub fn proves_zero(&mut self, term: Term) -> bool {
        self.saturate(term, WORK_FOR_A_PROOF, Identities::All);
        self.forms(term)[0].is_zero()
    }

    /// The term itself is tried before the difference, since only then can each step be told.
    fn proves_equal(&mut self, term: Term, equal: Term) -> bool {
        self.saturate(term, WORK_FOR_A_PROOF / 8, Identities::All);
        self.class(term) == self.class(equal) || self.proves_zero(term - equal)
    }

    /// What a term equals, if that is a number or one of the `constants`, to which it is otherwise added.
    fn unmasked(&mut self, term: Term, constants: &mut Vec<(Term, Complex64, f64)>) -> Option<Term> {
        let Some((value, error)) = algebra::approximate(term) else {
            // Of a function with no numeric definition only the identities can tell.
            self.saturate(term, WORK_FOR_A_PROOF / 8, Identities::All);
            return Some(self.forms(term)[0]).filter(|form| form.as_number().is_some());
        };
        let is_near = |(other, near, off): &&(Term, Complex64, f64)| {
            *other != term && (value - near).norm() <= 8.0 * (error + off) && !other.contains(term)
        };
        let twin = || constants.iter().find(is_near).map(|(other, ..)| *other);
        let equal = nearest_rational((value, error)).or_else(twin).filter(|equal| {
            let difference = term - *equal;
            algebra::evaluated(difference) == Reading::Zero
                && (self.proves_equal(term, *equal) || !term.has_x() && algebra::presume_zero(difference))
        });
        constants.extend((equal.is_none() && !term.has_x()).then_some((term, value, error)));
        equal.inspect(|equal| self.equate(term, *equal))
    }

    /// The term with each number in disguise written as that number, and each constant in one spelling.
    pub fn undisguised(&mut self, term: Term) -> Term {
        let (mut constants, mut verdicts) = (Vec::new(), Vec::<(Term, Option<Term>)>::new());
        let mut judge = |group: Term| {
            if let Some((_, verdict)) = verdicts.iter().find(|(known, _)| *known == group) {
                return *verdict;
            }
            (verdicts.len() < MOST_SUSPECTS && is_suspect(group)).then_some(())?;
            let verdict = self.unmasked(group, &mut constants);
            verdicts.push((group, verdict));
            verdict
        };
        fn visit(term: Term, judge: &mut dyn FnMut(Term) -> Option<Term>) -> Term {
            term.replace(&mut |part| {
                if is_atom(part) || part.leaves() <= MOST_LEAVES && algebra::irrational_parts(part) == 0 {
                    return Some(part);
                }
                let (group, equal) = groups(part).find_map(|group| Some((group, judge(group)?)))?;
                if group == part {
                    return Some(equal);
                }
                let others = part.children().iter().filter(|operand| !group.children().contains(operand));
                let operands: Vec<Term> = others.map(|operand| visit(*operand, judge)).chain([equal]).collect();
                Some(part.with_children(&operands))
            })
        }
        visit(algebra::with_numbers_undisguised(term), &mut judge)
    }
}
