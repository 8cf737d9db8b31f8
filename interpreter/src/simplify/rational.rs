//! The forms of a rational coefficient: term by term, as one fraction, in partial fractions or in powers of a base.

use super::chart::Chart;
use super::{Freedom, Simplifier, offer};
use crate::algebra::{self, Field, Fraction};
use crate::term::Term;

/// The fewest leaves that a term of an expansion is taken to have.
const LEAVES_OF_A_TERM: usize = 5;

/// A power that can take in the factors of its base. Its exponent is 0 if it only offers a spelling.
struct Power<'f> {
    base: Term,
    exponent: Term,
    value: Fraction<'f>,
}

/// Writes fractions, each multiplied by the same part.
struct Writer<'a> {
    simplifier: &'a Simplifier<'a>,
    chart: Option<&'a Chart>,
    powers: Vec<Power<'a>>,
    /// The factors of the part that are not among the powers.
    rest: Term,
}

impl<'a> Writer<'a> {
    fn shifted(&self, fraction: &Fraction<'a>, shifts: &[i32]) -> Term {
        let written = self.chart.map_or_else(|| fraction.term(), |chart| chart.leave(fraction.term()));
        let powers =
            self.powers.iter().zip(shifts).map(|(power, k)| power.base.pow(power.exponent + Term::int((*k).into())));
        Term::product(powers.chain([written, self.rest]))
    }

    /// One product, in which each power has taken in the factors of its base as far as that is shorter.
    fn product(&self, fraction: &Fraction<'a>) -> Term {
        if fraction.is_zero() {
            return Term::int(0);
        }
        let (mut fraction, mut shifts) = (fraction.factored(), vec![0; self.powers.len()]);
        let written = |fraction: &Fraction<'a>, shifts: &[i32]| {
            self.simplifier.with_best_monomials(self.shifted(fraction, shifts))
        };
        let mut best = written(&fraction, &shifts);
        for (index, power) in self.powers.iter().enumerate() {
            let (start, mut trial) = (fraction.clone(), shifts.clone());
            for shift in start.multiplicities(&power.value) {
                trial[index] = shift;
                let left = &start * &power.value.pow(-shift);
                let form = written(&left, &trial);
                if form.leaves() < best.leaves() {
                    (best, fraction, shifts[index]) = (form, left, shift);
                }
            }
        }
        best
    }

    fn sum(&self, fractions: &[Fraction<'a>], freedom: Freedom) -> Term {
        let terms = fractions.iter().map(|fraction| self.product(fraction));
        self.simplifier.tidy(Term::sum(terms.filter(|term| freedom == Freedom::Exact || term.has_x())))
    }

    /// The shortest of one fraction and its expansions.
    fn shortest(&self, fraction: &Fraction<'a>, bases: &[Fraction<'a>], freedom: Freedom) -> Term {
        let fraction = fraction.factored();
        let (mut best, optional) = (self.sum(std::slice::from_ref(&fraction), freedom), self.simplifier);
        let (_, factors) = fraction.factors_in_x();
        let degree = |sign: i32| -> u64 {
            let side = factors.iter().filter(|(_, k)| k.signum() == sign);
            side.map(|(factor, k)| u64::from(factor.degree()) * u64::from(k.unsigned_abs())).sum()
        };
        let open = factors.iter().any(|(factor, k)| *k > 0 && factor.is_sum());
        if !open && (freedom == Freedom::Exact || degree(1) < degree(-1) || degree(-1) == 0) {
            return best;
        }
        let expanded = |best: &mut Term, expansion: &dyn Fn() -> Option<Vec<Fraction<'a>>>| {
            let most = best.leaves() as usize / LEAVES_OF_A_TERM + 1;
            let written = || Some(self.sum(&expansion().filter(|terms| (2..=most).contains(&terms.len()))?, freedom));
            offer(best, optional.optional(written).flatten());
        };
        for base in bases.iter().filter(|base| u64::from(base.degree()) <= degree(1)) {
            expanded(&mut best, &|| fraction.in_powers(base));
        }
        if degree(-1) > 0 && factors.iter().any(|(factor, k)| *k < 0 && factor.is_sum()) {
            expanded(&mut best, &|| Some(fraction.partial_fractions()?.iter().map(|(a, b)| a * b).collect()));
        }
        if freedom == Freedom::UpToConstant {
            // An antiderivative that vanishes at a zero of the integrand has a multiple zero there.
            for base in bases {
                let less = || {
                    Some(&fraction - &fraction.value_modulo(base)?).filter(|less| less.factored().has_repeated(base))
                };
                offer(&mut best, optional.optional(|| Some(self.sum(&[less()?], freedom))).flatten());
            }
        }
        best
    }
}

impl Simplifier<'_> {
    /// The shortest form of `coefficient*part`, where the coefficient is a rational function in the chart.
    pub(super) fn rational(&self, coefficient: Term, part: Term, chart: Option<&Chart>, freedom: Freedom) -> Term {
        let is_root = |factor: &Term| !factor.exponent().is_integer() && !factor.base().children().is_empty();
        let takes_in = |factor: &Term| {
            factor.base().has_x() && is_root(factor) && (chart.is_some() || self.circle(factor.base()).is_none())
        };
        let (roots, rest): (Vec<Term>, Vec<Term>) = part.factors().iter().partition(|factor| takes_in(factor));
        let is_plain = |term: Term| !term.factors().iter().any(|factor| factor.base().is_sum());
        if chart.is_none()
            && is_plain(coefficient)
            && (!coefficient.has_x() || roots.iter().all(|root| root.base().is_sum()))
        {
            return self.tidy(coefficient * part);
        }
        let mut powers: Vec<(Term, Term)> = roots.iter().map(|root| (root.base(), root.exponent())).collect();
        let sums = coefficient.terms().iter().flat_map(Term::factors).filter(|factor| !factor.is_sum());
        let spellings = sums.map(|factor| factor.base()).filter(|base| base.is_sum() && base.has_x());
        for base in spellings.chain(chart.and_then(|chart| chart.root).map(|(root, _)| root.powi(2))) {
            if powers.iter().all(|(known, _)| *known != base) {
                powers.push((base, Term::int(0)));
            }
        }
        let enter = |term: Term| chart.map_or(term, |chart| chart.enter(term));
        let zeros =
            if freedom == Freedom::UpToConstant && chart.is_none() { self.zeros_of_integrand() } else { Vec::new() };
        let inside: Vec<Term> = powers.iter().map(|(base, _)| enter(*base)).chain([enter(coefficient)]).collect();
        let field = Field::new(&inside);
        let power = |(&(base, exponent), inside): (&(Term, Term), &Term)| Power {
            base,
            exponent,
            value: field.import(*inside).factored(),
        };
        let powers: Vec<Power> = powers.iter().zip(&inside).map(power).collect();
        let mut bases = vec![field.import(field.variable(0))];
        for base in powers.iter().map(|power| power.value.clone()).chain(zeros.iter().map(|zero| field.import(*zero))) {
            let polynomial = base.numerator_in_x();
            if polynomial.degree() > 0 && !bases.iter().any(|known| (known / &polynomial).as_number().is_some()) {
                bases.push(polynomial);
            }
        }
        let writer = Writer { simplifier: self, chart, powers, rest: Term::product(rest) };
        let mut best =
            if chart.is_none() { termwise(&writer, &field, coefficient, freedom) } else { coefficient * part };
        if chart.is_some()
            || coefficient.is_sum() && coefficient.has_x()
            || !is_plain(coefficient.split_constant_factor().1)
        {
            let fraction = || field.import(inside[inside.len() - 1]);
            let Some((_, square)) = chart.and_then(|chart| chart.root) else {
                offer(&mut best, self.optional(|| writer.shortest(&fraction(), &bases, freedom)));
                return best;
            };
            offer(&mut best, writer.sum(&[fraction()], freedom));
            let halves = || {
                let [even, odd] = fraction().by_parity(square.sqrt());
                self.tidy(writer.shortest(&even, &bases, freedom) + writer.shortest(&odd, &bases, Freedom::Exact))
            };
            offer(&mut best, self.optional(halves));
        }
        best
    }

    /// The polynomials of which the integrand has a positive power.
    fn zeros_of_integrand(&self) -> Vec<Term> {
        let positive = |factor: &&Term| factor.exponent().as_i64().is_some_and(|n| n > 0);
        let is_base = |base: &Term| base.is_sum() && base.has_x() && algebra::is_polynomial(*base);
        let bases = |term: Term| -> Vec<Term> {
            term.factors().iter().filter(positive).map(|factor| factor.base()).filter(is_base).collect()
        };
        let mut zeros: Vec<Term> =
            bases(self.integrand).into_iter().flat_map(|base| bases(algebra::factor(base))).collect();
        zeros.retain(|zero| zero.terms().len() == 2);
        zeros
    }
}

/// The terms as they came, with one constant for each product that holds x.
fn termwise<'a>(writer: &Writer<'a>, field: &'a Field, coefficient: Term, freedom: Freedom) -> Term {
    let mut terms: Vec<(Term, Term)> = coefficient.terms().iter().map(|term| term.split_constant_factor()).collect();
    terms.sort_by_key(|(_, varying)| *varying);
    let total = |like: &[(Term, Term)]| {
        let constant = field.sum(like.iter().map(|(constant, _)| field.import(*constant)));
        &constant.factored() * &field.import(like[0].1)
    };
    writer.sum(&terms.chunk_by(|a, b| a.1 == b.1).map(total).collect::<Vec<_>>(), freedom)
}
