//! Reads terms as rational functions over Q, whose indeterminates (kernels) may be any subterm.
//!
//! Variable 0 is x. A root of a symbol replaces the symbol, which becomes its power. A root of anything else is a kernel
//! with a relation: `sqrt(a + b)^2 = a + b`, `I^2 = -1`. A symbolic exponent is split into its terms.

use super::fraction::{Fraction, Parts, Powers, raise};
use super::polynomial::Poly;
use crate::term::limits::{self, Stop};
use crate::term::{self, Kind, Rational, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::RefCell;

/// Names an irreducible polynomial. Those below `FIRST_SUM` are the variables.
pub(super) type Prime = u32;
pub(super) const FIRST_SUM: Prime = 1 << 30;
/// The first sums of a field are found by a scan, which is quicker than hashing.
const SUMS_IN_ORDER: usize = 16;

/// `base^(multiple*direction)`, where the direction is 1 or a symbolic term of an exponent.
#[derive(Clone)]
struct Piece {
    base: Term,
    direction: Term,
    multiple: Rational,
}

/// The kernel `variable` to the power `degree` is `value`.
#[derive(Clone)]
pub(super) struct Relation {
    pub variable: usize,
    pub degree: u32,
    pub value: Parts,
    /// A lower degree with its value, for a root of -1.
    pub cyclotomic: Option<(u32, Poly)>,
}

#[derive(Default)]
pub struct Field {
    /// The greatest common divisor of the multiples that occur with each base and direction.
    units: FxHashMap<(Term, Term), Rational>,
    /// The base and the exponent of each kernel.
    pub(super) kernels: RefCell<Vec<(Term, Term)>>,
    pub(super) relations: RefCell<Vec<Relation>>,
    sums: RefCell<(Vec<Poly>, FxHashMap<Poly, usize>)>,
    imported: RefCell<FxHashMap<Term, Parts>>,
    /// The sums of the input by their primitive polynomials, each with whether it has the opposite sign.
    pub(super) written: RefCell<FxHashMap<Poly, (Term, bool)>>,
    pub(super) exported: RefCell<FxHashMap<Poly, Term>>,
}

pub(super) fn is_compound(base: Term) -> bool {
    !matches!(base.kind(), Kind::Symbol(_) | Kind::Variable | Kind::Call(..))
}

/// A factor as a product of powers of the bases from which kernels are made.
fn pieces(factor: Term) -> SmallVec<[Piece; 2]> {
    let (base, exponent) = match factor.kind() {
        Kind::Symbol("I") => (Term::int(-1), Term::ratio(1, 2)),
        _ => (factor.base(), factor.exponent()),
    };
    let piece =
        |base: Term, part: &Term| Piece { base, direction: part.without_coefficient(), multiple: part.coefficient() };
    match (base.as_number(), exponent.as_number()) {
        (Some(number), Some(_)) if number.is_positive() && number.is_integer() => (term::factorize(number).into_iter())
            .map(|(prime, multiplicity)| piece(Term::number(prime), &(exponent * Term::int(multiplicity))))
            .collect(),
        (_, Some(_)) => [piece(base, &exponent)].into_iter().collect(),
        _ => super::expand(exponent).terms().iter().map(|part| piece(base, part)).collect(),
    }
}

impl Field {
    /// A field in which these terms are related. Other terms can be imported, but their roots may count as unrelated.
    pub fn new(terms: &[Term]) -> Self {
        let imported = RefCell::new(FxHashMap::with_capacity_and_hasher(28, Default::default()));
        let (mut field, mut pending) = (
            Self { imported, kernels: Vec::with_capacity(12).into(), ..Self::default() },
            SmallVec::<[Term; 32]>::from_slice(terms),
        );
        // Small terms are quicker to walk again than to remember.
        let mut seen = FxHashSet::default();
        let mut is_new = |term: Term| term.leaves() < 32 || seen.insert(term);
        while let Some(term) = pending.pop() {
            limits::spend(2);
            match term.kind() {
                Kind::Sum(parts) | Kind::Product(parts) if is_new(term) => {
                    pending.extend(parts.iter().copied().filter(|part| part.leaves() > 1))
                }
                Kind::Power(base, n) if n.is_integer() => pending.push(base),
                Kind::Power(..) | Kind::Symbol("I") if is_new(term) => {
                    for Piece { base, direction, multiple } in pieces(term) {
                        let start = if direction.is_one() { Rational::ONE } else { Rational::ZERO };
                        let unit = field.units.entry((base, direction)).or_insert(start);
                        *unit = unit.gcd(&multiple).abs();
                        pending.push(base);
                    }
                }
                _ => {}
            }
        }
        field.kernel(Term::x(), field.unit(Term::x(), Term::int(1)));
        field
    }

    fn unit(&self, base: Term, direction: Term) -> Term {
        self.units.get(&(base, direction)).map_or(direction, |unit| Term::number(unit.clone()) * direction)
    }

    /// The variable for `base^exponent`, and whether it is new.
    pub(super) fn kernel(&self, base: Term, exponent: Term) -> (usize, bool) {
        let mut kernels = self.kernels.borrow_mut();
        limits::spend(1 + kernels.len() as u64 / 16);
        kernels.iter().position(|known| *known == (base, exponent)).map(|index| (index, false)).unwrap_or_else(|| {
            kernels.push((base, exponent));
            (kernels.len() - 1, true)
        })
    }

    /// Declares the square of a call, such as `cos(x)^2 = 1 - sin(x)^2`, before anything that holds it is imported.
    pub fn relate(&self, call: Term, square: Term) {
        let value = self.import(square).factored().parts;
        if let (variable, true) = self.kernel(call, Term::int(1)) {
            self.relations.borrow_mut().push(Relation { variable, degree: 2, value, cyclotomic: None });
        }
    }

    /// The term that a variable stands for.
    pub fn variable(&self, index: usize) -> Term {
        let (base, exponent) = self.kernels.borrow()[index];
        base.pow(exponent)
    }

    pub(super) fn prime(&self, irreducible: &Poly) -> Prime {
        if irreducible.len() == 1 {
            return irreducible.variables()[0] as Prime;
        }
        let (list, index) = &mut *self.sums.borrow_mut();
        let known = list.iter().take(SUMS_IN_ORDER).position(|known| known == irreducible);
        let is_short = list.len() < SUMS_IN_ORDER;
        let mut add = || {
            list.reserve(SUMS_IN_ORDER);
            list.push(irreducible.clone());
            list.len() - 1
        };
        let place = match known {
            Some(place) => place,
            None if is_short => add(),
            None => *index.entry(irreducible.clone()).or_insert_with(add),
        };
        FIRST_SUM + place as Prime
    }

    /// The degree of a prime in a variable.
    pub(super) fn degree(&self, prime: Prime, v: usize) -> u32 {
        match prime.checked_sub(FIRST_SUM) {
            Some(place) => self.sums.borrow().0[place as usize].degree(v),
            None => (prime as usize == v).into(),
        }
    }

    pub(super) fn polynomial(&self, prime: Prime) -> Poly {
        match prime.checked_sub(FIRST_SUM) {
            Some(place) => self.sums.borrow().0[place as usize].clone(),
            None => Poly::variable(prime as usize),
        }
    }

    pub fn import(&self, term: Term) -> Fraction<'_> {
        if let Some(number) = term.as_number() {
            return self.number(number.clone());
        }
        if let Some(monomial) = self.import_monomial(term) {
            return monomial;
        }
        if let Some(parts) = self.imported.borrow().get(&term) {
            return self.assemble(parts.clone());
        }
        let fraction = match term.kind() {
            Kind::Sum(terms) => {
                let sum = self.sum(terms.iter().map(|term| self.import(*term)));
                if let Some((polynomial, negated)) = sum.as_primitive() {
                    self.written.borrow_mut().entry(polynomial).or_insert((term, negated));
                }
                sum
            }
            Kind::Product(factors) => self.product(factors.iter().map(|factor| {
                let fraction = self.import(*factor);
                if factor.is_sum() && factor.leaves() < 24 { fraction.factored() } else { fraction }
            })),
            Kind::Power(base, n) if n.is_integer() => self.import(base).pow(small(&n.coefficient())),
            _ => self.product(pieces(term).iter().map(|piece| self.import_piece(piece))),
        };
        self.imported.borrow_mut().insert(term, fraction.parts.clone());
        fraction
    }

    /// A rational multiple of integer powers of symbols and calls, if no root of those occurs.
    fn import_monomial(&self, term: Term) -> Option<Fraction<'_>> {
        let (one, factors) = (Term::int(1), term.symbolic_factors());
        let is_plain = |factor: &Term| {
            let base = factor.base();
            !is_compound(base)
                && !base.has_imaginary_unit()
                && factor.exponent().is_integer()
                && (self.units.is_empty() || !self.units.contains_key(&(base, one)))
        };
        factors.iter().all(is_plain).then(|| {
            let mut powers = Powers::new();
            for factor in factors {
                raise(&mut powers, self.kernel(factor.base(), one).0 as Prime, small(&factor.exponent().coefficient()));
            }
            self.assemble(Parts { scale: term.coefficient(), powers, rest: None }).with_roots_reduced()
        })
    }

    fn import_piece(&self, Piece { base, direction, multiple }: &Piece) -> Fraction<'_> {
        let (base, rational) = (*base, direction.is_one());
        if rational && multiple.is_integer() && is_compound(base) {
            return self.import(base).pow(small(multiple));
        }
        let planned = self.unit(base, *direction).coefficient();
        let fits = (multiple / &planned).is_integer();
        let unit = if fits { planned } else { multiple.denominator().recip() };
        let (variable, new) = self.kernel(base, Term::number(unit.clone()) * *direction);
        if new && rational && (is_compound(base) || !fits) {
            let (degree, value) = (small(&unit.recip()).unsigned_abs(), self.import(base).factored().parts);
            let cyclotomic = (base.as_i64() == Some(-1)).then(|| cyclotomic(variable, degree)).flatten();
            self.relations.borrow_mut().push(Relation { variable, degree, value, cyclotomic });
        }
        self.prime_power(variable as Prime, small(&(multiple / &unit)))
    }
}

fn small(integer: &Rational) -> i32 {
    integer.to_i64().and_then(|n| i32::try_from(n).ok()).unwrap_or_else(|| limits::stop(Stop::NumberTooLarge))
}

/// The least power of `(-1)^(1/n)` that is a sum of lower ones, if it is below n.
fn cyclotomic(variable: usize, n: u32) -> Option<(u32, Poly)> {
    let power = |k: u32| Poly::monomial(&Rational::ONE, &[(variable, k)]);
    let factors = (n < 128 && !n.is_power_of_two()).then(|| (&power(n) + &Poly::one()).factor().1)?;
    let (minimal, _) = factors.into_iter().max_by_key(|(factor, _)| factor.degree(variable))?;
    let degree = minimal.degree(variable);
    Some((degree, &power(degree) - &minimal))
}
