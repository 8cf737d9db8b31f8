//! Reads a coefficient as a rational function, in x or in a chart, and offers its forms.

use super::chart::Chart;
use super::writer::{Power, Writer};
use super::{Freedom, Simplifier};
use crate::algebra::{self, Field, Fraction, Scales};
use crate::term::Term;

/// Whether a term is a product of powers of what is no sum.
fn is_plain(term: Term) -> bool {
    !term.factors().iter().any(|factor| factor.base().is_sum() && factor.exponent().is_integer())
}

/// The terms as they came, with one constant for each product that holds x.
fn termwise(field: &Field, coefficient: Term) -> Vec<Fraction<'_>> {
    let mut terms: Vec<(Term, Term)> = coefficient.terms().iter().map(|term| term.split_constant_factor()).collect();
    terms.sort_by_key(|(_, varying)| *varying);
    let total = |like: &[(Term, Term)]| {
        let constant = field.sum(like.iter().map(|(constant, _)| field.import(*constant)));
        &constant.factored() * &field.import(like[0].1)
    };
    terms.chunk_by(|a, b| a.1 == b.1).map(total).collect()
}

/// Variable 0 and the distinct numerators of these fractions that hold it.
fn polynomials<'f>(field: &'f Field, fractions: impl Iterator<Item = Fraction<'f>>) -> Vec<Fraction<'f>> {
    let mut found = vec![field.import(field.variable(0))];
    for polynomial in fractions.map(|fraction| fraction.numerator_in_x()) {
        if polynomial.degree() > 0 && !found.iter().any(|known| (known / &polynomial).as_number().is_some()) {
            found.push(polynomial);
        }
    }
    found
}

impl Simplifier<'_> {
    /// Replaces `best`, which is `coefficient*part`, by a shorter form. The coefficient is rational in the chart.
    pub(super) fn rational(
        &self,
        coefficient: Term,
        part: Term,
        chart: Option<&Chart>,
        freedom: Freedom,
        best: &mut Term,
    ) {
        let takes_in = |factor: &Term| {
            let base = factor.base();
            base.has_x() && !factor.exponent().is_integer() && base.leaves() > 1 && self.circle(base).is_none()
        };
        let (roots, rest): (Vec<Term>, Vec<Term>) = part.factors().iter().partition(|factor| takes_in(factor));
        let (constant, varying) = coefficient.split_constant_factor();
        let settled = !varying.has_x()
            || roots.iter().all(|root| root.base().terms().iter().any(|term| !term.has_x())) && is_plain(varying)
            || roots.is_empty() && varying.factors().len() == 1 && !varying.is_sum() && varying.base().leaves() < 8;
        if chart.is_none() && settled && is_plain(constant) {
            return;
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
        let inside: Vec<Term> = powers.iter().map(|(base, _)| enter(*base)).chain([enter(coefficient)]).collect();
        let field = Field::new(&inside);
        let power = |(&(base, exponent), inside): (&(Term, Term), &Term)| Power {
            base,
            exponent,
            value: field.import(*inside).factored(),
            may_fall: base.is_sum() || chart.is_none_or(|chart| self.fits(chart, base.recip())),
        };
        let powers: Vec<Power> = powers.iter().zip(&inside).map(power).collect();
        let zeros =
            if freedom == Freedom::UpToConstant && chart.is_none() { self.zeros_of_integrand() } else { Vec::new() };
        let bases = powers.iter().map(|power| power.value.clone()).chain(zeros.iter().map(|zero| field.import(*zero)));
        // The root of a number often takes in the denominator of its coefficient.
        let kernel_leaves = |kernel: Term| {
            chart.map_or(kernel, |chart| chart.leave(kernel)).leaves().min(if kernel.base().is_integer() {
                3
            } else {
                u32::MAX
            })
        };
        let writer = Writer {
            simplifier: self,
            chart,
            scales: Scales::new(&field, &kernel_leaves),
            bases: polynomials(&field, bases),
            powers,
            part,
            rest: Term::product(rest),
        };
        let mut layouts = Vec::new();
        if chart.is_none() && coefficient.is_sum() && coefficient.has_x() {
            let terms = if freedom == Freedom::Exact { coefficient } else { coefficient.split_constant_term().1 };
            layouts.push(writer.layout(&termwise(&field, terms)));
        }
        let bound = layouts.first().map_or(best.leaves(), |layout| layout.leaves);
        let collected = || {
            let fraction = field.import(inside[inside.len() - 1]);
            let Some((_, square)) = chart.and_then(|chart| chart.root) else {
                return writer.layouts(&fraction, freedom, bound);
            };
            let halves = || {
                let [even, odd] = fraction.by_parity(square.sqrt());
                if even.is_zero() || odd.is_zero() {
                    return writer.layouts(if even.is_zero() { &odd } else { &even }, freedom, bound);
                }
                let lightest =
                    |half| writer.layouts(half, freedom, bound).into_iter().min_by_key(|layout| layout.leaves);
                let products = [&even, &odd].into_iter().filter_map(lightest).flat_map(|layout| layout.products);
                vec![writer.weighed(products.collect())]
            };
            let whole = fraction.has_in_sum(square.sqrt()).then(|| writer.layout(std::slice::from_ref(&fraction)));
            self.optional(halves).into_iter().flatten().chain(whole).collect()
        };
        layouts.extend(self.optional(collected).into_iter().flatten());
        writer.offer(layouts, best);
    }

    /// The binomials of which the integrand has a positive power.
    fn zeros_of_integrand(&self) -> Vec<Term> {
        let positive = |factor: &&Term| factor.exponent().as_i64().is_some_and(|n| n > 0);
        let is_base = |base: &Term| base.is_sum() && base.has_x() && algebra::is_polynomial(*base);
        let bases = |term: Term| -> Vec<Term> {
            term.factors().iter().filter(positive).map(|factor| factor.base()).filter(is_base).collect()
        };
        let factored = |base: Term| if base.terms().len() == 2 { vec![base] } else { bases(algebra::factor(base)) };
        bases(self.integrand).into_iter().flat_map(factored).filter(|zero| zero.terms().len() == 2).collect()
    }
}
