//! Substitution of any element of a tower, whether or not the integrand shows it.

use super::sound;
use super::structure::with_tower;
use super::tower::{Growth, Tower, has};
use crate::algebra::{Fraction, Univariate};
use crate::term::{Kind, Term};

const NEW: &str = "#new";

/// The first v of the list for which the integrand is `f(v)*D(v)`, with that f.
pub fn substitution_among(integrand: Term, list: &[Term], work: u64) -> Option<[Term; 2]> {
    super::within(work, || {
        list.iter().find_map(|v| {
            let new = Term::symbol(NEW);
            let shown = integrand.substitute(*v, new);
            // A logarithm in v has become a factor of exp(v), so that must be a storey before the integrand's own.
            let has_logarithm = v.is_sum()
                && v.terms().iter().any(|term| matches!(term.split_constant_factor().1.kind(), Kind::Call("log", _)));
            with_tower(&[*v, if has_logarithm { v.exp() } else { *v }, shown], |tower, all| {
                let slope = Some(tower.derive(&all[0])).filter(|slope| !slope.is_zero())?;
                let f = tower.in_terms_of(&tower.over(&all[2], &slope), &all[0])?;
                Some([sound(f)?.substitute(new, Term::x()), *v])
            })
        })
    })
}

impl<'f> Tower<'f> {
    /// Modulo the numerator of `v - new`, a function of v is free of a storey that v holds.
    fn in_terms_of(&self, f: &Fraction<'f>, v: &Fraction<'f>) -> Option<Term> {
        if self.is_constant(f) {
            return Some(self.term(f)).filter(|f| !f.has_x());
        }
        let difference = v - &self.field.import(Term::symbol(NEW));
        let storeys =
            self.storeys.iter().rev().filter(|t| has(v, t.variable) && !matches!(t.growth, Growth::Radical(_)));
        storeys.map(|storey| storey.variable).find_map(|t| {
            let modulus = self.in_powers(&self.sides(&difference, t).0, t);
            let lead = modulus.coefficient(modulus.len() - 1);
            self.eliminated(f, &self.each(&modulus, |c| self.over(c, &lead)), t, self.storeys.len())
        })
    }

    /// The term for f in the new variable. The storeys that it is left with must lie below this height.
    fn eliminated(&self, f: &Fraction<'f>, modulus: &Univariate<'f>, t: usize, height: usize) -> Option<Term> {
        let (above, below) = self.sides(f, t);
        let [above, below] = [above, below].map(|side| self.in_powers(&side, t).modulo(modulus));
        let top = below.len().checked_sub(1)?;
        let (a, b) = (above.coefficient(top), below.coefficient(top));
        (&above.scale(&b) - &below.scale(&a)).is_zero().then_some(())?;
        let (value, mut changes) = (self.reduced(&self.over(&a, &b)), Vec::new());
        for (level, storey) in self.storeys.iter().enumerate().filter(|(_, storey)| has(&value, storey.variable)) {
            (0 < level && level < height && !storey.argument.is_zero()).then_some(())?;
            let argument = self.eliminated(&storey.argument, modulus, t, level)?;
            changes.push((
                self.field.variable(storey.variable),
                match storey.growth {
                    Growth::Exponential => argument.exp(),
                    Growth::Radical(degree) => argument.pow(Term::ratio(1, degree.into())),
                    _ => storey.term.with_children(&[argument]),
                },
            ));
        }
        let term = value
            .factored()
            .term()
            .replace(&mut |part| changes.iter().find(|(old, _)| *old == part).map(|(_, new)| *new));
        Some(self.released(term)).filter(|term| !term.has_x())
    }
}
