//! Collects a sum by the transcendental and radical parts of its terms.

use super::chart::{is_exponential, kernels};
use super::{Freedom, Simplifier};
use crate::algebra;
use crate::term::{Kind, Term, limits};
use smallvec::SmallVec;

/// A product is not multiplied out into more terms than this.
const MOST_TERMS: usize = 400;

/// A term as the product of a part and a coefficient.
#[derive(Clone, Copy)]
struct Summand {
    whole: Term,
    part: Term,
    coefficient: Term,
}

/// The summands with like parts, each group as the part, the sum of the coefficients and the sum of the terms.
fn grouped(mut summands: Vec<Summand>) -> Vec<Summand> {
    summands.sort_by_key(|summand| summand.part);
    let total = |like: &[Summand]| match like {
        [only] => *only,
        _ => Summand {
            whole: Term::sum(like.iter().map(|summand| summand.whole)),
            part: like[0].part,
            coefficient: Term::sum(like.iter().map(|summand| summand.coefficient)),
        },
    };
    summands.chunk_by(|a, b| a.part == b.part).map(total).collect()
}

impl Simplifier<'_> {
    /// Whether a kernel is a circular or hyperbolic function or an exponential. Those may stand in a coefficient.
    fn is_periodic(&self, kernel: Term) -> bool {
        is_exponential(kernel) || self.circle(kernel).is_some()
    }

    /// Whether a term is a rational function of some call that is not periodic.
    pub(super) fn is_transcendental(&self, term: Term) -> bool {
        let counts = |kernel: Term| matches!(kernel.kind(), Kind::Call(..)) && !self.is_periodic(kernel);
        !algebra::is_rational_function(term)
            && if term.is_sum() { kernels(term).into_iter().any(counts) } else { counts(term) }
    }

    /// The terms of a sum, with products multiplied out as far as it takes to separate unlike parts.
    pub(super) fn summands(&self, term: Term) -> Vec<Term> {
        let mut found = Vec::with_capacity(2 * term.terms().len());
        self.add_summands(term, &mut found);
        found
    }

    fn add_summands(&self, term: Term, found: &mut Vec<Term>) {
        if term.is_sum() {
            return term.terms().iter().for_each(|term| self.add_summands(*term, found));
        }
        let sums = || term.factors().iter().copied().filter(|factor| factor.is_sum() && factor.has_x());
        let lone = term.factors().iter().filter(|factor| factor.has_x()).count() == 1;
        let mixed = |sum: &Term| kernels(*sum).into_iter().any(|kernel| !kernel.is_x() && !self.is_periodic(kernel));
        let periodic = || sums().filter(|sum| !algebra::is_rational_function(*sum)).max_by_key(|sum| sum.leaves());
        let Some(sum) = sums().find(|sum| lone || mixed(sum)).or_else(periodic) else {
            return found.push(term);
        };
        let cofactor = Term::product(term.factors().iter().copied().filter(|factor| *factor != sum));
        let start = found.len();
        for inner in sum.terms() {
            limits::spend(4);
            self.add_summands(*inner * cofactor, found);
            if found.len() - start > MOST_TERMS.max(sum.terms().len()) {
                found.truncate(start);
                return found.push(term);
            }
        }
    }

    /// Powers of one base whose exponents differ by integers get the same part.
    fn by_outer_part(&self, whole: Term) -> Summand {
        let (mut part, mut coefficient) = (SmallVec::<[Term; 8]>::new(), SmallVec::<[Term; 8]>::new());
        for &factor in whole.factors() {
            let (base, exponent) = (factor.base(), factor.exponent());
            if !base.has_x() || exponent.is_integer() && !self.is_transcendental(base) {
                coefficient.push(factor);
            } else if exponent.is_integer() {
                part.push(factor);
            } else {
                let exponent = algebra::expand(exponent);
                let integer = exponent.terms()[0].as_number().map_or(Term::int(0), |n| Term::number(n.floor()));
                part.push(base.pow(exponent - integer));
                coefficient.push(base.pow(integer));
            }
        }
        let coefficient = if part.is_empty() { whole } else { Term::product(coefficient) };
        Summand { whole, part: Term::product(part), coefficient }
    }

    /// One short term for each part of a sum.
    pub(super) fn collect(&self, sum: Term, freedom: Freedom) -> Vec<Term> {
        let kept = |term: &Term| freedom == Freedom::Exact || term.has_x();
        let summands = self.summands(sum).into_iter().filter(kept).map(|term| self.by_outer_part(term)).collect();
        let short = |group: Summand| {
            let freedom = if group.part.is_one() { freedom } else { Freedom::Exact };
            self.groups.get((group.whole, freedom), || self.shortest_of_group(group, freedom))
        };
        grouped(summands).into_iter().map(short).filter(kept).collect()
    }

    fn is_periodic_function(&self, term: Term) -> bool {
        match term.kind() {
            _ if algebra::is_rational_function(term) => false,
            Kind::Sum(_) | Kind::Product(_) => {
                term.children().iter().copied().any(|child| self.is_periodic_function(child))
            }
            Kind::Power(base, n) if n.is_integer() => self.is_periodic_function(base),
            _ => self.is_periodic(term),
        }
    }

    fn shortest_of_group(&self, Summand { whole, part, coefficient }: Summand, freedom: Freedom) -> Term {
        let periodic = |term: &Term| self.is_periodic_function(*term);
        let has_sum =
            |part: Term| part.factors().iter().any(|factor| factor.base().is_sum() && periodic(&factor.base()));
        let in_x = |coefficient: Term, part: Term, mut best: Term| {
            let freedom = if part.is_one() { freedom } else { Freedom::Exact };
            self.optional(|| self.rational(coefficient, part, None, freedom, &mut best));
            best
        };
        if !periodic(&coefficient) {
            return in_x(coefficient, part, whole);
        }
        let by_periodic_part = |term: &Term| {
            let whole = self.with_best_monomials(*term);
            let (part, coefficient): (Vec<Term>, Vec<Term>) =
                whole.factors().iter().partition(|factor| periodic(factor));
            Summand { whole, part: Term::product(part), coefficient: Term::product(coefficient) }
        };
        let mut groups = grouped(coefficient.terms().iter().map(by_periodic_part).collect());
        let short = |group: &Summand| in_x(group.coefficient, group.part * part, group.whole.distribute(part));
        // Beside a free constant, what is not periodic can cancel only against periodic terms that have a factor in x.
        let mixed = groups.iter().any(|group| !group.part.is_one() && group.coefficient.has_x());
        let apart =
            groups.iter().position(|group| group.part.is_one()).filter(|_| freedom == Freedom::UpToConstant && !mixed);
        let apart = apart.map_or(Term::int(0), |place| short(&groups.remove(place)));
        let mut best = self.tidy(Term::sum(groups.iter().map(short)));
        if groups.len() > 1 || groups.iter().any(|group| has_sum(group.part)) || has_sum(part) {
            self.in_charts(Term::sum(groups.iter().map(|group| group.whole)), part, freedom, &mut best);
        }
        apart + best
    }
}
