//! Weighted homogeneity: variables whose exponents follow from those of the others.
//!
//! The factors of a polynomial are homogeneous under the same weights, so such variables can be set to 1 while it is
//! factored. Coefficients in integrals often have several, one for each physical dimension.

use super::field::{Field, Residues};
use super::monomial::exponent;
use super::{Integer, Monomial, Poly};
use crate::term::limits;

/// In every term, the exponent of `variable` is one constant plus the weighted sum of other exponents.
struct Relation {
    variable: usize,
    weights: Vec<(usize, i64)>,
}

impl Relation {
    fn weight(&self, m: &Monomial) -> i128 {
        self.weights.iter().map(|&(v, weight)| i128::from(weight) * i128::from(m.degree(v))).sum()
    }

    fn holds(&self, f: &Poly) -> bool {
        limits::spend(f.len() as u64);
        let constant = |m: &Monomial| i128::from(m.degree(self.variable)) - self.weight(m);
        f.summands().windows(2).all(|pair| constant(&pair[0].0) == constant(&pair[1].0))
    }

    fn restore(&self, f: &Poly) -> Poly {
        let lowest = f.summands().iter().map(|(m, _)| self.weight(m)).min().unwrap_or(0);
        f.map_monomials(|m| m.mul(&Monomial::power(self.variable, exponent((self.weight(m) - lowest) as u64))))
    }
}

/// Relations with integer weights, none of which weighs the variable of another.
pub struct Grading(Vec<Relation>);

impl Grading {
    /// Finds the relations of a polynomial that is not zero, if it has any.
    pub fn of(f: &Poly) -> Option<Self> {
        let field = Field::LARGE;
        // Variables of low degree are kept: they are the easiest to factor in, and likeliest to have integer weights.
        let mut variables = f.variables();
        variables.sort_by_key(|&v| f.degree(v));
        let rows = echelon_form(f, &variables, field);
        let balanced = |c: u64| c as i64 - if c > field.prime / 2 { field.prime as i64 } else { 0 };
        let relation = |column: usize| Relation {
            variable: variables[column],
            weights: rows.iter().map(|(pivot, row)| (variables[*pivot], balanced(row[column]))).collect(),
        };
        let dependent = (0..variables.len()).filter(|column| rows.iter().all(|(pivot, _)| pivot != column));
        let relations: Vec<_> = dependent.map(relation).filter(|relation| relation.holds(f)).collect();
        (!relations.is_empty()).then_some(Self(relations))
    }

    pub fn dehomogenize(&self, f: &Poly) -> Poly {
        let point: Vec<_> = self.0.iter().map(|relation| (relation.variable, Integer::ONE)).collect();
        f.at(&point).with_positive_lead()
    }

    pub fn homogenize(&self, f: &Poly) -> Poly {
        self.0.iter().fold(f.clone(), |f, relation| relation.restore(&f)).with_positive_lead()
    }
}

/// The reduced echelon form of the differences between exponent vectors: each row with the column of its pivot.
fn echelon_form(f: &Poly, variables: &[usize], field: Field) -> Vec<(usize, Residues)> {
    let mut rows: Vec<(usize, Residues)> = Vec::new();
    let eliminate = |row: &mut Residues, pivot: usize, by: &[u64]| {
        limits::spend(1 + by.len() as u64 / 8);
        let factor = field.prime - row[pivot];
        row.iter_mut().zip(by).for_each(|(c, d)| *c = field.reduce(*c + factor * d));
    };
    for pair in f.summands().windows(2) {
        let difference = |&v: &usize| i64::from(pair[0].0.degree(v)) - i64::from(pair[1].0.degree(v));
        let mut row: Residues = variables.iter().map(|v| Integer::Small(difference(v)).residue(field.prime)).collect();
        rows.iter().for_each(|(pivot, by)| eliminate(&mut row, *pivot, by));
        if let Some(pivot) = row.iter().position(|&c| c != 0) {
            let inverse = field.inverse(row[pivot]);
            let row = field.scale(row, inverse);
            rows.iter_mut().for_each(|(_, earlier)| eliminate(earlier, pivot, &row));
            rows.push((pivot, row));
            if rows.len() == variables.len() {
                break;
            }
        }
    }
    rows
}
