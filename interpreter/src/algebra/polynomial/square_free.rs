//! Square-free decomposition, by Yun's algorithm.

use super::Poly;
use crate::term::Rational;
use std::collections::BTreeMap;

impl Poly {
    /// The signed content, and one part for each multiplicity, ascending. Zero has content zero and no parts.
    ///
    /// The parts are primitive, square-free and pairwise coprime, with positive leading coefficients.
    pub fn square_free(&self) -> (Rational, Vec<(Self, u32)>) {
        if self.is_constant() {
            return (self.leading_coefficient(), Vec::new());
        }
        let (content, monomial, mut rest) = self.reduced();
        let mut parts: Vec<_> = monomial.powers().map(|(v, e)| (Self::variable(v), e)).collect();
        while let Some(v) = rest.lowest_variable() {
            let content = rest.content_in(v);
            parts.extend(rest.over(&content).square_free_in(v));
            rest = content;
        }
        let mut products: BTreeMap<u32, Self> = BTreeMap::new();
        for (part, multiplicity) in parts {
            products.entry(multiplicity).and_modify(|product| *product = &*product * &part).or_insert(part);
        }
        (content.to_rational(), products.into_iter().map(|(multiplicity, part)| (part, multiplicity)).collect())
    }

    /// A variable of the least positive degree.
    pub(super) fn lowest_variable(&self) -> Option<usize> {
        self.degrees().powers().min_by_key(|power| power.1).map(|power| power.0)
    }

    /// The parts of a reduced polynomial that is primitive in `v`.
    pub(super) fn square_free_in(&self, v: usize) -> Vec<(Self, u32)> {
        // A binomial that no variable divides has no repeated factor.
        if self.degree(v) == 1 || self.len() == 2 {
            return vec![(self.clone(), 1)];
        }
        let derivative = self.derivative(v);
        let repeated = self.gcd(&derivative);
        if repeated.is_one() {
            return vec![(self.clone(), 1)];
        }
        let (mut rest, mut weighted) = (self.over(&repeated), derivative.over(&repeated));
        let (mut parts, mut multiplicity) = (Vec::new(), 0);
        while rest.has(v) {
            multiplicity += 1;
            weighted = &weighted - &rest.derivative(v);
            let part = rest.gcd(&weighted);
            if part.has(v) {
                (rest, weighted) = (rest.over(&part), weighted.over(&part));
                parts.push((part, multiplicity));
            }
        }
        parts
    }
}
