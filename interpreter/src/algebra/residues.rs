//! The logarithmic part of a rational integral, where its residues lie in a quadratic extension.

use super::{Field, Univariate, is_polynomial};
use crate::term::Term;

/// `[c, d, a, b]` such that `above/below` has the residue `c + r` at the zeros of `a + r*b`, for both roots r of `r^2 = d`.
///
/// The residues are the values of `z = above/below'` at the poles. They take two values just if `(z - c)^2` is constant
/// modulo the denominator, and then Euclid's algorithm writes `z - c` as `-a/b`.
pub fn conjugate_residues(above: Term, below: Term) -> Option<[Term; 4]> {
    let field = (is_polynomial(above) && is_polynomial(below)).then(|| Field::new(&[above, below]))?;
    let [above, below] = [above, below].map(|term| Univariate::of(&field.import(term)));
    let half = (below.len() % 2 == 1).then(|| below.len() / 2)?;
    let residue = (&above * &below.derivative().inverse(&below)?).modulo(&below);
    let top = residue.len().checked_sub(1).filter(|top| *top > 0)?;
    let mean =
        &(&residue * &residue).modulo(&below).coefficient(top) / &(&residue.coefficient(top) * &field.integer(2));
    let offset = &residue - &Univariate::monomial(mean.clone(), 0);
    let square = Some((&offset * &offset).modulo(&below)).filter(|square| square.len() == 1)?;
    let (remainder, cofactor) = offset.euclid(&below, half + 1);
    let scale = remainder.coefficient(remainder.len().checked_sub(1)?).recip();
    let term = |polynomial: Univariate| polynomial.fraction().factored().term();
    Some([mean.term(), square.coefficient(0).term(), term(remainder.scale(&scale)), -term(cofactor.scale(&scale))])
}

/// The polynomial of least degree whose product with `term` is 1 modulo `modulus`.
pub fn inverse_modulo(term: Term, modulus: Term) -> Option<Term> {
    let field = (is_polynomial(term) && is_polynomial(modulus)).then(|| Field::new(&[term, modulus]))?;
    Some(Univariate::of(&field.import(term)).inverse(&Univariate::of(&field.import(modulus)))?.fraction().term())
}
