//! Special functions over a tower, after Cherry: finds the arguments that they can have, and then their weights.
//!
//! Which functions those are is left to the rules.

use super::residues::Part;
use super::sound;
use super::structure::with_tower;
use super::tower::{Growth, Storey, Tower, degree, has, order};
use crate::algebra::field::Prime;
use crate::algebra::{Fraction, expand};
use crate::term::{Rational, Term, small_gcd};

/// The exponents w, fewest terms first and at most so many, for which a part of the integrand may be a multiple of
/// `exp(w)`: the combinations of its exponents and logarithms that its degrees allow.
pub fn exponents(integrand: Term, most: usize) -> Option<Vec<Term>> {
    with_tower(&[integrand], |tower, f| {
        let mut all = vec![(0, Term::int(0))];
        for storey in &tower.storeys {
            let Some(multiples) = tower.multiples(&f[0], storey) else { continue };
            let phase = tower.term(&tower.phase(storey));
            let next = multiples.iter().flat_map(|&(rank, k)| {
                all.iter().map(move |(cost, w)| (cost + rank, *w + phase.distribute(Term::int(k))))
            });
            all = next.collect();
            all.sort_by_key(|(cost, w)| (*cost, w.leaves()));
            all.truncate(most + 1);
        }
        Some(all.into_iter().map(|(_, w)| w).filter(|w| w.has_x()).collect())
    })
}

/// Each `w - c`, for a w of the list and a constant c, that vanishes at a pole of the integrand or at infinity.
pub fn vanishing_shifts(list: &[Term], integrand: Term) -> Option<Vec<Term>> {
    with_list(integrand, list, |tower, all| {
        let poles: Vec<Prime> = all[0].parts.powers.iter().filter(|(_, k)| *k < 0).map(|(prime, _)| *prime).collect();
        let mut found = Vec::new();
        for w in &all[1..] {
            let (values, conjugates) = tower.constant_values(w, &poles);
            found.extend(values.iter().map(|value| tower.short_term(&(w - value))));
            found.extend(conjugates.into_iter().map(|value| tower.term(w) - value));
        }
        Some(found)
    })
}

/// Each `[a, c, v, n]` with constants a and c and an integer n > 1, such that a term of the list is `a + c*v^n`.
pub fn as_powers(list: &[Term], integrand: Term) -> Option<Vec<[Term; 4]>> {
    with_list(integrand, list, |tower, all| {
        let mut found = Vec::new();
        for w in all[1..].iter().filter(|w| !tower.has_root(w)) {
            let Some(level) = tower.level(w) else { continue };
            let slope = tower.partial(w, tower.storeys[level].variable).factored();
            let zeros: Vec<Prime> =
                slope.parts.powers.iter().filter(|(_, k)| *k > 0).map(|(prime, _)| *prime).collect();
            let (mut values, zero) = (tower.constant_values(w, &zeros).0, tower.field.integer(0));
            values.extend(values.iter().all(|a| !a.is_zero()).then_some(zero));
            for a in values {
                let roots =
                    tower.storeys.iter().filter(|t| t.growth == Growth::Radical(2) && !tower.has_root(&t.argument));
                let plain = tower.as_power(&(w - &a));
                let rooted = roots.filter_map(|t| {
                    let (c, v, n) = tower.as_power(&(&(w - &a) / &t.argument)).filter(|(_, _, n)| n % 2 == 0)?;
                    Some((c, &v.pow(n / 2) * &tower.variable(t.variable), 2))
                });
                for (c, v, n) in plain.filter(|(_, _, n)| *n > 1).into_iter().chain(rooted) {
                    found.push([tower.term(&a), tower.term(&c), tower.short_term(&v), Term::int(n.into())]);
                }
            }
        }
        Some(found)
    })
}

/// Each `[w, c]`, with w in the tower and c constant, such that `exp(w) = c` at a pole of the integrand.
pub fn polar_exponents(integrand: Term) -> Option<Vec<[Term; 2]>> {
    with_tower(&[integrand], |tower, f| {
        let is_phase = |storey: &&Storey| matches!(storey.growth, Growth::Exponential | Growth::Logarithm);
        let (phases, mut found): (Vec<_>, _) = (tower.storeys.iter().filter(is_phase).collect(), Vec::new());
        for storey in phases.iter().filter(|storey| storey.growth == Growth::Exponential) {
            for (prime, _) in tower.normal_poles(&f[0], storey) {
                let p = tower.prime_in(prime, storey.variable);
                if p.coefficients().iter().filter(|c| !c.is_zero()).count() != 2 {
                    continue;
                }
                let ratio = &tower.field.integer(1) - &(&p.at_variable(storey.variable) / &p.coefficient(0));
                let rates = phases.iter().map(|t| t.rate.clone()).chain([&tower.derive(&ratio) / &ratio]);
                let Some(weights) = tower.combination(&rates.collect::<Vec<_>>(), true) else { continue };
                let w = Term::sum(
                    phases.iter().zip(weights).map(|(t, k)| tower.term(&tower.phase(t)).distribute(k.term())),
                );
                let c = with_tower(&[w.exp() / tower.term(&ratio), integrand], |inner, all| {
                    inner.is_constant(&all[0]).then(|| inner.term(&all[0]))
                });
                found.extend(c.map(|c| [w, c]));
            }
        }
        Some(found)
    })
}

/// Writes an integrand as a derivative plus constant multiples of `f(v)*D(v)`, for pairs `[f, v]` of the list or for
/// rational functions f. It gives the antiderivative of the first, and each `[c, f, v]` of the others.
pub fn with_integrals(integrand: Term, pairs: &[[Term; 2]], work: u64) -> Option<(Term, Vec<[Term; 3]>)> {
    let terms: Vec<Term> = [integrand].into_iter().chain(pairs.iter().flat_map(|[f, v]| [f.at(*v), *v])).collect();
    super::within(work, || {
        with_tower(&terms, |tower, all| {
            let (field, arguments) = (tower.field, tower.logarithm_arguments(&all[0]));
            let mut sides = vec![all[0].clone()];
            sides.extend(arguments.iter().map(|p| &tower.derive(p) / p));
            let mut columns = Vec::new();
            for p in arguments.iter().filter(|p| tower.level(p) == Some(0)) {
                for k in 0..degree(p, 0) - 1 {
                    sides.push(&field.prime_power(0, k as i32) / p);
                    columns.push([tower.term(&sides[sides.len() - 1]), Term::x()]);
                }
            }
            sides.extend(all[1..].chunks(2).map(|pair| &pair[0] * &tower.derive(&pair[1])));
            let found = tower.particular(tower.storeys.len(), &field.integer(0), &sides)?;
            let (of_logarithms, of_columns) = found.weights[1..].split_at(arguments.len());
            let logarithms = of_logarithms.iter().zip(arguments).filter(|(c, _)| !c.is_zero());
            let parts = logarithms.map(|(c, p)| Part::Logarithm(-c, p)).chain([Part::Rational(found.value)]);
            let integrals = of_columns.iter().zip(columns.iter().chain(pairs)).filter(|(c, _)| !c.is_zero());
            let integrals = integrals.map(|(c, [f, v])| Some([sound(tower.short_term(&-c))?, *f, *v]));
            Some((sound(tower.total(&parts.collect::<Vec<_>>()))?, integrals.collect::<Option<_>>()?))
        })
    })
}

/// Runs `job` on the tower of an integrand and a list, unless that is empty.
fn with_list<T>(
    integrand: Term,
    list: &[Term],
    job: impl for<'f> FnOnce(&Tower<'f>, &[Fraction<'f>]) -> Option<Vec<T>>,
) -> Option<Vec<T>> {
    if list.is_empty() { Some(Vec::new()) } else { with_tower(&[&[integrand], list].concat(), job) }
}

impl<'f> Tower<'f> {
    /// The multiples of a storey's exponent or logarithm that may occur in an exponent, each with how unlikely it is.
    fn multiples(&self, f: &Fraction<'f>, storey: &Storey<'f>) -> Option<Vec<(u32, i64)>> {
        let span = |prime: Prime, v: usize| {
            let (low, high) = (i64::from(order(f, prime)), degree(f, v) / i64::from(self.field.degree(prime, v)));
            (low.min(high), low.max(high))
        };
        let (low, high, margin) = match storey.growth {
            Growth::Exponential => {
                let (low, high) = span(storey.variable as Prime, storey.variable);
                let is_inner = self.storeys.iter().any(|other| has(&other.rate, storey.variable));
                (low, high, if is_inner { 2 } else { 0 })
            }
            Growth::Logarithm if !self.has_root(&storey.argument) => {
                let primes = storey.argument.factored().parts.powers;
                let (prime, k, level) =
                    primes.iter().filter_map(|&(p, k)| Some((p, k, self.level_of_prime(p)?))).max_by_key(|p| p.2)?;
                let (low, high) = span(prime, self.storeys[level].variable);
                let ends = [low, high + 1].map(|end| end / i64::from(k));
                (ends[0].min(ends[1]), ends[0].max(ends[1]), 2)
            }
            _ => return None,
        };
        let outside = |k: i64| (low - k).max(k - high).max(0) as u32;
        let mut multiples: Vec<_> = (low - margin..=high + margin).take(64).map(|k| (outside(k), k)).collect();
        multiples.retain(|(_, k)| *k != 0);
        multiples.push((0, 0));
        Some(multiples)
    }

    /// The constant values of w at the zeros of the primes, and where a storey is infinite or an exponential vanishes.
    /// Those that need a new square root come apart, as terms.
    fn constant_values(&self, w: &Fraction<'f>, primes: &[Prime]) -> (Vec<Fraction<'f>>, Vec<Term>) {
        let (field, mut values, mut conjugates) = (self.field, Vec::new(), Vec::new());
        for storey in self.storeys.iter().filter(|storey| has(w, storey.variable)) {
            let (v, is_exponential) = (storey.variable, storey.growth == Growth::Exponential);
            let limit = |order: i64, value: &dyn Fn() -> Fraction<'f>| match order {
                0 => Some(value()),
                _ => (order > 0).then(|| field.integer(0)),
            };
            values.extend(limit(-degree(w, v), &|| self.leading(w, v)));
            values.extend(limit(order(w, v as Prime).into(), &|| self.trailing(w, v)).filter(|_| is_exponential));
        }
        for &prime in primes {
            let Some(v) = self.level_of_prime(prime).map(|level| self.storeys[level].variable).filter(|v| has(w, *v))
            else {
                continue;
            };
            let p = self.prime_in(prime, v);
            let polynomial = self.modulo([w, &field.integer(1)], &p, v).and_then(|value| self.values(&value, &p, v));
            match polynomial.as_ref().map(|polynomial| polynomial.coefficients()) {
                Some([constant, _]) => values.push(-constant),
                Some([constant, linear, _]) => {
                    let mean = linear * &field.number(Rational::new(-1, 2));
                    let root = self.square_root(&(&(&mean * &mean) - constant));
                    conjugates.extend([root, -root].map(|root| expand(self.term(&mean) + root)));
                }
                _ => {}
            }
        }
        let mut distinct: Vec<Fraction> = Vec::new();
        for value in values.into_iter().filter(|value| self.is_constant(value)) {
            distinct.extend(distinct.iter().all(|known| !(known - &value).is_zero()).then_some(value));
        }
        (distinct, conjugates)
    }

    /// The constant c, the v and the greatest n with `w = c*v^n`. For a constant, n is 0.
    fn as_power(&self, w: &Fraction<'f>) -> Option<(Fraction<'f>, Fraction<'f>, i32)> {
        let mut constant = Some(w).filter(|w| !w.is_zero())?.factored();
        let varying: Vec<_> =
            constant.parts.powers.drain_filter(|(prime, _)| self.level_of_prime(*prime).is_some()).collect();
        let n = varying.iter().fold(0, |n, (_, k)| small_gcd(n, k.abs().into())) as i32;
        Some((constant, self.field.product(varying.iter().map(|&(prime, k)| self.field.prime_power(prime, k / n))), n))
    }
}
