//! Writes an element of a tower as a term.

use super::tower::{Growth, Storey, Tower, has, order};
use crate::algebra::Fraction;
use crate::algebra::field::Prime;
use crate::algebra::polynomial::Poly;
use crate::numeric;
use crate::term::{Kind, Term, limits};

const HELD: &str = "#held";
/// The symbol for a derivative that was not read, or a quotient by what may be 0. No answer may depend on it.
pub(super) const UNKNOWN: &str = "#unknown";

/// A call that stands for a term, so that the field sees no structure in it.
pub(super) fn held(term: Term) -> Term {
    Term::inert_call(HELD, &[term])
}

impl<'f> Tower<'f> {
    /// The term for a fraction, with the numerator as it stands.
    pub fn term(&self, f: &Fraction<'f>) -> Term {
        self.written(f, Fraction::term)
    }

    /// The same, factored if that is shorter.
    pub fn short_term(&self, f: &Fraction<'f>) -> Term {
        self.written(f, |f| shorter(f.factored_if_cheap().term(), f.term()))
    }

    fn written(&self, f: &Fraction<'f>, write: fn(&Fraction<'f>) -> Term) -> Term {
        if f.parts.powers.iter().any(|&(prime, k)| k < 0 && self.may_vanish(prime)) {
            return Term::symbol(UNKNOWN);
        }
        let mut f = self.reduced(f);
        let with_offsets = self.offsets.iter().any(|(v, _)| has(&f, *v)).then(|| self.released(write(&f)));
        for (v, value) in self.offsets.iter().rev() {
            f = if has(&f, *v) { self.substituted(&f, *v, value) } else { f };
        }
        for storey in self.storeys.iter().filter(|storey| storey.growth == Growth::Tangent && storey.is_half_angle) {
            f = if has(&f, storey.variable) { self.in_waves(&f, storey) } else { f };
        }
        with_offsets.into_iter().fold(self.released(write(&f)), shorter)
    }

    /// Whether a prime is a piecewise constant that is 0 on a part of the real line, as `log(exp(x)) - x` is.
    fn may_vanish(&self, prime: Prime) -> bool {
        let has_offset = self.offsets.iter().any(|(v, _)| self.field.degree(prime, *v) > 0);
        has_offset && self.level_of_prime(prime).is_none() && {
            let term = self.released(self.field.prime_power(prime, 1).term());
            let is_parameter = |part: Term| part.has_parameter() && part.children().is_empty();
            let term = term.replace(&mut |part| is_parameter(part).then(|| Term::ratio(3, 7)));
            [7, -7, 33, -33].into_iter().any(|tenths| {
                limits::attempt(u64::MAX, || numeric::vanishes(term.at(Term::ratio(tenths, 10)))).unwrap_or(true)
            })
        }
    }

    /// The term with what the field's own symbols stand for.
    pub fn released(&self, term: Term) -> Term {
        term.replace(&mut |part| match part.kind() {
            Kind::Call(HELD, [inner]) => Some(*inner),
            Kind::Symbol(name) if name.starts_with('#') => {
                let (_, value) = self.offsets.iter().find(|(v, _)| self.field.variable(*v) == part)?;
                Some(self.released(value.term()))
            }
            _ => None,
        })
    }

    /// A rational function of the tangent of half an angle, in the sine and the cosine of that angle.
    fn in_waves(&self, f: &Fraction<'f>, storey: &Storey<'f>) -> Fraction<'f> {
        let (field, v, mut free) = (self.field, storey.variable, f.clone());
        let angle = storey.term.children()[0].distribute(Term::int(2));
        let [sine, cosine] =
            ["sin", "cos"].map(|wave| Poly::variable(field.kernel(held(Term::call(wave, &[angle])), Term::int(1)).0));
        let (above, below) = (&Poly::one() - &cosine, &Poly::one() + &cosine);
        // Over (1 + t^2)/2, the powers 1, t and t^2 are 1 + cos, sin and 1 - cos.
        let wave = |p: &Poly, half: u32| {
            let terms = p
                .coefficients(v)
                .into_iter()
                .map(|(k, c)| &(&c * &sine.pow(k % 2)) * &(&above.pow(k / 2) * &below.pow(half - k.div_ceil(2))));
            let in_cosine = terms.fold(Poly::zero(), |sum, term| &sum + &term);
            let squares = in_cosine.coefficients(cosine.variables()[0]).into_iter();
            let squares = squares.map(|(k, c)| &(&c * &cosine.pow(k % 2)) * &(&Poly::one() - &sine.pow(2)).pow(k / 2));
            let in_sine = squares.fold(Poly::zero(), |sum, term| &sum + &term);
            field.fraction(if in_sine.len() < in_cosine.len() { &in_sine } else { &in_cosine })
        };
        let special = self.special(storey).expect("a tangent has a special prime");
        let mut lacking = -i64::from(order(f, special));
        let varying: Vec<(Prime, i32)> = free.parts.powers.drain_filter(|(p, _)| field.degree(*p, v) > 0).collect();
        let mut factors = vec![field.integer(2).pow(order(f, special))];
        // Factors of odd degree are sines or cosines of the half angle, so they are multiplied together.
        let mut odd = [free.parts.rest.take_if(|rest| rest.has(v)).unwrap_or_else(Poly::one), Poly::one()];
        for (prime, k) in varying.into_iter().filter(|(prime, _)| *prime != special) {
            let p = field.polynomial(prime);
            let (p, left, k) =
                if p.degree(v) % 2 == 0 { (p, None, k) } else { (p.pow(2), (k % 2 != 0).then_some((p, k)), k / 2) };
            if let Some((p, k)) = left {
                odd[usize::from(k < 0)] = &odd[usize::from(k < 0)] * &p;
            }
            lacking -= i64::from(p.degree(v) / 2) * i64::from(k);
            factors.push(wave(&p, p.degree(v) / 2).pow(k));
        }
        let mut halves = [0, 1].map(|side| i64::from(odd[side].degree(v).div_ceil(2)));
        lacking -= halves[0] - halves[1];
        halves[usize::from(lacking < 0)] += lacking.abs();
        let [above, below] = [0, 1].map(|side| wave(&odd[side], halves[side] as u32));
        field.product(factors.into_iter().chain([free, &above / &below]))
    }

    /// A square root of a constant, on either branch.
    pub fn square_root(&self, constant: &Fraction<'f>) -> Term {
        let mut left = constant.factored();
        let halves = left.parts.powers.iter().map(|&(prime, k)| self.field.prime_power(prime, k.div_euclid(2)));
        let root = self.field.product(halves);
        left = &left * &root.pow(-2);
        self.term(&root) * self.term(&left).sqrt()
    }
}

pub(super) fn shorter(a: Term, b: Term) -> Term {
    if b.leaves() < a.leaves() { b } else { a }
}
