//! Finds a rational function T of x such that the differential comes from one in T.
//!
//! Where T takes a value e times, the order of the differential plus one is e times that of the differential in T. So the
//! orders show which places can make up a fibre of T, and how often each counts. Two fibres give T. One fibre gives its
//! denominator, and the zeros of the differential are then those of `D(T)`, which is a linear equation for its numerator.

use super::ring::{Ring, image, logarithmic_derivative, point_of};
use super::{Differential, HIGHEST_POWER, Integrand};
use crate::algebra::polynomial::Modular;
use crate::algebra::{Field, Fraction, Univariate, decompose, expand_in_x, factor_list};
use crate::term::{Term, limits, small_gcd};

/// Every subset of the places is looked at.
const MOST_PLACES: usize = 11;

/// `[g, t]` with `integrand = g(t)*D(t)`, where g is rational and t is a rational function times a power of y.
pub fn radical_substitution(integrand: Term) -> Option<[Term; 2]> {
    let integrand = Integrand::new(integrand)?;
    let field = integrand.field();
    let search = Search::new(&field, &integrand)?;
    let is_radical = |guess: &Guess| search.power_of_root(guess).is_some();
    let exactly = |guess: Guess| substitute_root(&integrand, &search, &guess);
    let from_two = search.passing(search.two_fibres(true).into_iter().filter(is_radical).collect()).find_map(exactly);
    from_two.or_else(|| search.passing(search.one_fibre_of_root()).find_map(exactly))
}

/// Nothing if the integrand in T has further branch points.
fn substitute_root(integrand: &Integrand, search: &Search, guess: &Guess) -> Option<[Term; 2]> {
    let (differential, n) = (&search.differential, integrand.index);
    let (mut k, numerator) = (search.power_of_root(guess)?, search.exact_numerator(guess)?);
    let mut ratio = &numerator * &differential.product(|i, place| (guess.exponents[i] - k * place.multiplicity) / n);
    // t or 1/t: a pole of t that is no branch point would make an arctangent of it jump.
    let regular = differential.places.iter().zip(&guess.exponents).filter(|(place, _)| place.order % n == 0);
    let zeros: i64 = regular.map(|(place, e)| place.degree * e.signum()).sum();
    let branches = differential.places.iter().zip(&guess.exponents).map(|(place, e)| place.degree * e.signum());
    if guess.slope.is_none() && (zeros, -branches.sum::<i64>()) < (0, 0) {
        (k, ratio) = (-k, ratio.recip());
    }
    let power = &differential.radicand.pow(k as i32) * &ratio.pow(n as i32);
    let j = (1..n).find(|j| (j * k - 1) % n == 0)?;
    let root_over_power = &differential.radicand.pow(((1 - j * k) / n) as i32) * &ratio.pow(-j as i32);
    let rest = &(&differential.rational * &root_over_power) / &logarithmic_slope(&power);
    let g = decompose(rest.separate(), power.separate())?.at(Term::x().powi(n));
    Some([Term::int(n) * g * Term::x().powi(j - 1), integrand.times_root(&ratio, k)])
}

/// `[f, t, k]` with `integrand = k*f(t)*D(t)`, where t is rational, f has fewer branch points and k is piecewise constant.
pub fn rational_substitution(integrand: Term) -> Option<[Term; 3]> {
    let integrand = Integrand::new(integrand)?;
    let field = integrand.field();
    let search = Search::new(&field, &integrand).filter(|search| search.differential.branch_points() > 2)?;
    let mut guesses = search.one_fibre();
    guesses.extend(search.two_fibres(false).into_iter().filter(|guess| guess.degree > 1));
    search.passing(guesses).find_map(|guess| substitute_fraction(&integrand, &search, &guess))
}

/// Nothing unless the integrand in T has fewer branch points.
fn substitute_fraction(integrand: &Integrand, search: &Search, guess: &Guess) -> Option<[Term; 3]> {
    let (differential, n) = (&search.differential, integrand.index);
    let inner = &search.exact_numerator(guess)? * &differential.product(|i, _| guess.exponents[i]);
    let rest = &differential.rational / &(&inner * &logarithmic_slope(&inner));
    let (t, power) = (inner.factored().term(), &rest.pow(n as i32) * &differential.radicand);
    let (mut whole, mut roots) = (Vec::new(), vec![Vec::new(); n as usize]);
    for factor in factor_list(decompose(power.separate(), t)?).factors().iter().filter(|factor| factor.has_x()) {
        let k = factor.exponent().as_i64()?;
        whole.push(factor.base().powi((k + n - 1).div_euclid(n)));
        roots[(-k).rem_euclid(n) as usize].push(factor.base());
    }
    let root = |(k, bases): (i64, Vec<Term>)| expand_in_x(Term::product(bases)).pow(Term::ratio(-k, n));
    let (whole, root) = (Term::product(whole), Term::product((0..).zip(roots).skip(1).map(root)));
    let simpler = Integrand::new(whole * root)?;
    (Differential::new(&simpler.field(), &simpler)?.branch_points() < differential.branch_points()).then_some(())?;
    let scale = integrand.times_root(&(&rest / &differential.field.import(whole.at(t))), 1) / root.at(t);
    Some([whole * root, t, scale])
}

/// `D(f)/f`.
fn logarithmic_slope<'f>(f: &Fraction<'f>) -> Fraction<'f> {
    let term = |(factor, k): &(Fraction<'f>, i32)| {
        &(&Univariate::of(factor).derivative().fraction() * &f.field.integer((*k).into())) / factor
    };
    f.field.sum(f.factors_in_x().1.iter().map(term))
}

/// T is `W^root` times a power of each place. W is 1 unless there is a slope.
struct Guess {
    exponents: Vec<i64>,
    root: i64,
    /// The places at which the derivative of `T^(1/root)` vanishes, as often as the integrand does.
    slope: Option<Set>,
    degree: i64,
}

/// Some of the places, by their bits.
type Set = u32;

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..MOST_PLACES).filter(move |i| set >> i & 1 == 1)
}

fn subsets(set: Set) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(set), move |subset| subset.checked_sub(1).map(|lower| lower & set))
}

struct Search<'f> {
    differential: Differential<'f>,
    images: Vec<Modular>,
    /// Of each place, and last of infinity.
    orders: Vec<i64>,
    degrees: Vec<i64>,
}

impl<'f> Search<'f> {
    fn new(field: &'f Field, integrand: &Integrand) -> Option<Self> {
        let mut differential = Differential::new(field, integrand)?;
        // A fibre often holds 0 although the differential is regular there.
        differential.place(field.import(Term::x()));
        let places = Some(&differential.places).filter(|places| places.len() < MOST_PLACES)?;
        let point = point_of(field)?;
        let images = places.iter().map(|place| image(&place.factor, &point)).collect();
        let orders = places.iter().map(|place| place.order).chain([differential.order_at_infinity()]).collect();
        let degrees = places.iter().map(|place| place.degree).chain([1]).collect();
        Some(Self { differential, images, orders, degrees })
    }

    /// The places, with infinity, whose orders pass a test.
    fn having(&self, test: impl Fn(i64) -> bool) -> Set {
        (0..).zip(&self.orders).filter(|(_, order)| test(**order)).map(|(i, _)| 1 << i).sum()
    }

    fn finite(&self) -> Set {
        (1 << self.images.len()) - 1
    }

    fn branches(&self) -> Set {
        self.having(|order| order % self.differential.index != 0)
    }

    /// The poles and the branch points. With each of them, all of its fibre is one.
    fn singular(&self) -> Set {
        self.branches() | self.having(|order| order < 0)
    }

    fn points(&self, set: Set) -> i64 {
        members(set).map(|i| self.degrees[i]).sum()
    }

    /// The sets that can be a fibre, each with the least multiplicities of its places.
    fn fibres(&self, within: Set) -> Vec<(Set, Vec<i64>)> {
        let n = self.differential.index;
        let kinds = [-1, 0, 1].map(|sign| self.having(|order| (order + n).signum() == sign) & within);
        let fibre = |set: Set| {
            limits::spend(4);
            let weight = |i: usize| if set >> i & 1 == 1 { (self.orders[i] + n).abs().max(1) } else { 0 };
            let common = members(set).map(weight).fold(0, small_gcd);
            (set, (0..self.orders.len()).map(|i| weight(i) / common).collect())
        };
        kinds.into_iter().flat_map(subsets).filter(|set| *set != 0).map(fibre).collect()
    }

    fn weight(&self, multiplicities: &[i64]) -> i64 {
        multiplicities.iter().zip(&self.degrees).map(|(e, degree)| e * degree).sum()
    }

    /// Each T whose zeros and poles are places. For a root, those hold all the branch points.
    fn two_fibres(&self, of_root: bool) -> Vec<Guess> {
        let n = self.differential.index;
        let fibres = self.fibres(self.having(|order| !of_root || order != -n));
        let (branches, singular) = (self.branches(), self.singular());
        let needed = if of_root { branches } else { 0 };
        let mut guesses = Vec::new();
        for (i, (zeros, above)) in fibres.iter().enumerate() {
            limits::spend(1 + i as u64 / 8);
            for (poles, below) in fibres[..i].iter().filter(|(set, _)| set & zeros == 0 && needed & !(set | zeros) == 0)
            {
                limits::spend(4);
                let (a, b) = (self.weight(above), self.weight(below));
                let degree = a * b / small_gcd(a, b);
                // By Riemann and Hurwitz, any other fibre lacks at most so many points.
                let (others, lacking) = (self.points(singular & !(zeros | poles)), self.points(zeros | poles) - 2);
                let is_branch = |set: Set, multiplicities: &[i64], times: i64| {
                    members(set).take(1).any(|i| (self.orders[i] + n) % (n * multiplicities[i] * times) != 0)
                };
                let left = (self.points(branches & !(zeros | poles)) + degree - 1) / degree
                    + i64::from(is_branch(*zeros, above, degree / a))
                    + i64::from(is_branch(*poles, below, degree / b));
                let is_simpler = of_root || left < self.points(branches);
                if degree <= HIGHEST_POWER && is_simpler && (others == 0 || degree <= others + lacking) {
                    let exponents = (0..self.images.len()).map(|i| above[i] * degree / a - below[i] * degree / b);
                    guesses.push(Guess { exponents: exponents.collect(), root: 1, slope: None, degree });
                }
            }
        }
        guesses
    }

    /// Each T whose poles are places.
    fn one_fibre(&self) -> Vec<Guess> {
        let mut guesses = self.with_slopes(vec![0; self.images.len()], 1);
        for (_, multiplicities) in self.fibres(self.finite()) {
            for k in 1..=self.points(self.singular()) / self.weight(&multiplicities) {
                guesses
                    .extend(self.with_slopes(multiplicities[..self.images.len()].iter().map(|e| -k * e).collect(), 1));
            }
        }
        guesses.retain(|guess| guess.degree > 1);
        guesses
    }

    /// Each `T = t^n` such that the differential is `g(t)*dt` with g(0) finite and not 0, which hides the zeros of t.
    fn one_fibre_of_root(&self) -> Vec<Guess> {
        let (n, branches, mut guesses) = (self.differential.index, self.branches() & self.finite(), Vec::new());
        // g is of this degree less one.
        for growth in (-4..=1).map(|k| k * n + 1) {
            let is_pole = |order: i64| (order + n) * growth < 0 && (order + n - order * growth) % (n * growth) == 0;
            for poles in subsets(self.having(is_pole) & self.finite()) {
                let exponent = |i: usize| match self.orders[i] + n {
                    weight if poles >> i & 1 == 1 => weight / growth,
                    weight if branches >> i & 1 == 1 => weight,
                    _ => 0,
                };
                if members(branches & !poles).all(|i| exponent(i) > 0) {
                    guesses.extend(self.with_slopes((0..self.images.len()).map(exponent).collect(), n));
                }
            }
        }
        guesses
    }

    /// The guesses with these exponents whose other fibres can hold the singular places that are left.
    fn with_slopes(&self, exponents: Vec<i64>, root: i64) -> Vec<Guess> {
        let n = self.differential.index;
        let used: Set = (0..).zip(&exponents).filter(|(_, e)| **e != 0).map(|(i, _)| 1 << i).sum();
        let (free, poles) = (self.finite() & !used, exponents.iter().map(|e| -e.min(&0)).collect::<Vec<_>>());
        let others = self.points(self.singular() & free);
        let guess = |slope: Set| {
            limits::spend(4);
            let zeros: i64 = members(slope).map(|i| self.orders[i] / n * self.degrees[i]).sum();
            let growth = root * (zeros - self.points(used) + 1) + self.weight(&exponents);
            let degree = self.weight(&poles) + growth.max(0);
            let fits = degree > 0 && (others % degree == 0 || growth < 0 && (others - growth / root) % degree == 0);
            let guess = || Guess { exponents: exponents.clone(), root, slope: Some(slope), degree };
            (fits && others > 0 && growth != 0).then(guess)
        };
        subsets(self.having(|order| order > 0 && order % n == 0) & free).filter_map(guess).collect()
    }

    /// The guesses that hold modulo a prime, by falling degree.
    fn passing(&self, mut guesses: Vec<Guess>) -> impl Iterator<Item = Guess> {
        guesses.sort_by_key(|guess| -guess.degree);
        guesses.into_iter().filter(|guess| self.holds(guess).is_some())
    }

    /// Tests that the n-th power of the integrand over `D(T)` is constant on one fibre.
    fn holds(&self, guess: &Guess) -> Option<()> {
        let (n, one) = (self.differential.index, self.images[0].integer(1));
        let powers = || self.images.iter().zip(guess.exponents.iter().copied());
        if guess.slope.is_none() {
            // Where else the derivative of T vanishes, the differential has a place.
            let (_, slope) = logarithmic_derivative(&one, powers().filter(|(_, e)| *e != 0));
            let others = powers().filter(|(_, e)| *e == 0).fold(one.clone(), |all, (f, _)| all.times(f).modulo(&slope));
            let power = (0..slope.len().ilog2().min(3) + 1).fold(others, |power, _| power.times(&power).modulo(&slope));
            power.is_zero().then_some(())?;
        }
        let part = |sign: i64| powers().fold(one.clone(), |product, (f, e)| product.times(&f.power(sign * e)));
        let (above, below) = (self.numerator(guess, &self.images)?.power(guess.root).times(&part(1)), part(-1));
        let fibre = Some(above.minus(&below.scaled(1_234_577))).filter(|fibre| fibre.len() > 1)?;
        let slope = above.derivative().times(&below).minus(&above.times(&below.derivative()));
        let factors = || self.images.iter().zip(self.orders.iter().copied()).chain([(&below, 2 * n), (&slope, -n)]);
        let side = |sign: i64| {
            let repeated = factors().flat_map(|(f, k)| (0..sign * k).map(move |_| f));
            repeated.fold(one.clone(), |product, f| product.times(f).modulo(&fibre))
        };
        side(1).ratio(&side(-1)).map(|_| ())
    }

    /// W, by undetermined coefficients.
    fn numerator<R: Ring>(&self, guess: &Guess, factors: &[R]) -> Option<R> {
        let (n, one) = (self.differential.index, factors[0].integer(1));
        let Some(slope) = guess.slope else { return Some(one) };
        let wanted = members(slope).fold(one.clone(), |all, i| all.times(&factors[i].power(self.orders[i] / n)));
        let powers = factors.iter().zip(guess.exponents.iter().copied()).filter(|(_, e)| *e != 0);
        let (product, weight) = logarithmic_derivative(&one, powers);
        let (product, bound) = (product.scaled(guess.root), wanted.degree() - product.degree() + 1);
        let bound = usize::try_from(bound.max(-self.weight(&guess.exponents) / guess.root)).ok()?;
        // Pairs of a polynomial and its image under the equation. No two images have the same degree.
        let mut echelon: Vec<(R, R)> = Vec::new();
        let reduced = |echelon: &[(R, R)], (mut source, mut target): (R, R)| {
            while let Some((pivot, image)) = echelon.iter().find(|(_, image)| image.len() == target.len()) {
                let (multiple, rest) = target.divide(image);
                (source, target) = (source.minus(&multiple.times(pivot)), rest);
            }
            (source, target)
        };
        for power in (0..=bound).map(|degree| one.monomial(1, degree)) {
            let image = power.derivative().times(&product).plus(&power.times(&weight));
            let pair = reduced(&echelon, (power, image));
            echelon.extend((!pair.1.is_zero()).then_some(pair));
        }
        let (solution, rest) = reduced(&echelon, (one.integer(0), wanted));
        rest.is_zero().then_some(solution)
    }

    /// W without its constant factor.
    fn exact_numerator(&self, guess: &Guess) -> Option<Fraction<'f>> {
        let factors: Vec<_> = self.differential.places.iter().map(|place| Univariate::of(&place.factor)).collect();
        let numerator = self.numerator(guess, &factors)?.fraction().factored();
        Some(&numerator / &numerator.factors_in_x().0)
    }

    /// The k for which the n-th root of T is a rational function times `y^k`.
    fn power_of_root(&self, guess: &Guess) -> Option<i64> {
        let (n, places) = (self.differential.index, &self.differential.places);
        (1..n).find(|k| places.iter().zip(&guess.exponents).all(|(place, e)| (e - k * place.multiplicity) % n == 0))
    }
}
