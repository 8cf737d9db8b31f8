//! The logarithmic part of an integral on the curve, after Trager.
//!
//! The residues above a simple pole are the n-th roots of one number. Those that are whole multiples k of a root r make a
//! divisor, and if a function f has just those zeros, then r times the sum of `z^-j*log(f(z^j*y))` over the n-th roots of
//! unity `z^j` has those residues. Such an f is the least element of the divisor's ideal, which reducing a basis finds.
//! For a square root that reduction is Abel's continued fraction. If there is no f, a multiple of the divisor may have one.

use super::ring::{Ring, image, logarithmic_derivative, point_of};
use super::{Differential, Integrand};
use crate::algebra::{Fraction, Univariate};
use crate::term::{Term, limits, small_gcd};
use std::ops::RangeInclusive;

/// Residues count as multiples of one number if their ratio has no larger numerator or denominator.
const LARGEST_RATIO: i64 = 6;

type Functions = Vec<(Term, Vec<Term>)>;

/// n, for each f the number `c = r^n` and the list of the v with `f = v0 + v1/r + v2/r^2 + ...`, and then what is left of the
/// integrand, which has no finite poles. Multiples of a divisor are tried up to the degree given.
pub fn logarithms(integrand: Term, degree: i64) -> Option<(i64, Functions, Term)> {
    let (given, x) = (Integrand::new(integrand)?, Term::x());
    let field = given.field();
    let differential = Differential::new(&field, &given)?;
    let written = |found: Found, inner: Term, slope: Term| {
        let back = |coefficient: Term| field.import(coefficient.at(inner));
        let function = |(c, parts): &(Term, Vec<Term>)| {
            (*c, function(&given, &field.import(*c), parts.iter().map(|part| back(*part)).collect()))
        };
        let rest = given.times_root(&(&back(found.rest) * &field.import(slope)), 1);
        (given.index, found.functions.iter().map(function).collect(), rest)
    };
    if differential.order_at_infinity() != -given.index {
        return Some(written(find(&differential, degree)?, x, Term::int(1)));
    }
    // A pole at infinity changes places with a point that is none.
    let is_pole = |point: Term| {
        let line = field.import(x - point).factored().parts.powers;
        differential.places.iter().any(|place| place.factor.parts.powers == line && place.order == -given.index)
    };
    let point = (0..).flat_map(|k| [k, -k]).map(Term::int).find(|point| !is_pole(*point))?;
    let powers = given.powers.iter().map(|&(base, exponent)| (base.at(point + x.recip()), exponent)).collect();
    let moved = Integrand { rational: -given.rational.at(point + x.recip()) / x.powi(2), powers, index: given.index };
    let found = find(&Differential::new(&field, &moved)?, degree)?;
    Some(written(found, (x - point).recip(), -(x - point).powi(-2)))
}

/// The terms of f, from its coefficients by the powers of y. A binomial becomes `[1, t]`.
fn function(integrand: &Integrand, c: &Fraction, coefficients: Vec<Fraction>) -> Vec<Term> {
    let present: Vec<usize> = (0..coefficients.len()).filter(|i| !coefficients[*i].is_zero()).collect();
    let ratios = match present[..] {
        [i, j] => [
            (j == i + 1).then(|| (&coefficients[j] / &coefficients[i], 1)),
            (j - i + 1 == coefficients.len())
                .then(|| (&(c * &coefficients[i]) / &coefficients[j], 1 - integrand.index)),
        ],
        _ => [None, None],
    };
    let binomials = ratios.into_iter().flatten().map(|(ratio, k)| integrand.times_root(&ratio, k));
    // The fewer poles t has, the fewer jumps has an arctangent of it.
    let poles =
        |t: &Term| t.factors().iter().filter(|v| v.has_x() && v.exponent().as_i64().is_some_and(|k| k < 0)).count();
    if let Some(t) = binomials.min_by_key(|t| (poles(t), t.leaves())) {
        return vec![Term::int(1), t];
    }
    let (constant, factors) = coefficients[present[0]].factors_in_x();
    let below = factors.iter().filter(|(_, k)| *k < 0).map(|(factor, k)| factor.pow(*k));
    let scale = constant.field.product(below.chain([constant.clone()]));
    (0..).zip(&coefficients).map(|(k, coefficient)| integrand.times_root(&(coefficient / &scale), k)).collect()
}

/// Each c with the coefficients of its f by the powers of y, and what is left of R.
struct Found {
    functions: Functions,
    rest: Term,
}

fn find<'f>(differential: &Differential<'f>, degree: i64) -> Option<Found> {
    let n = differential.index;
    let has_genus = differential.branch_points() > 2;
    let lowest = differential.places.iter().map(|place| place.order).min()?;
    let point = (has_genus && lowest == -n).then(|| point_of(differential.field))??;
    let divisors = Curve::new(differential, |fraction| image(fraction, &point)).divisors(degree)?;
    let curve = Curve::new(differential, Univariate::of);
    // The basis element i over y^i.
    let unit = |i: i64| differential.product(|_, place| -(i * place.multiplicity).div_euclid(n));
    let (mut functions, mut rest) = (Vec::new(), (curve.numerator.clone(), curve.denominator.clone()));
    for (divisor, multiple) in divisors {
        let (_, c, f) = curve.function(&divisor, multiple..=multiple)?;
        let (above, below) = curve.slope(&f, &c);
        let below = below.scaled(multiple);
        rest = (rest.0.times(&below).minus(&above.times(&rest.1)), rest.1.times(&below));
        // The residue of the multiple is r over the multiple.
        let shrunk =
            |part: &Univariate<'f>, k: i64| &part.fraction() / &differential.field.integer(multiple).pow(k as i32);
        let coefficient = |(i, part): (i64, &Univariate<'f>)| (&shrunk(part, i) * &unit(i)).separate();
        functions.push((shrunk(&c, n).factored().term(), (0..).zip(&f).map(coefficient).collect()));
    }
    // Only division cancels the poles if they have radicals in them.
    let branches = differential.product(|_, place| (place.order % n != 0).into());
    let (quotient, remainder) = rest.0.times(&Univariate::of(&branches)).divide(&rest.1);
    let rest = remainder.is_zero().then(|| &(&quotient.fraction() / &branches) * &unit(1))?;
    Some(Found { functions, rest: rest.separate() })
}

/// Poles by their number, each with its residue as a multiple of r.
type Divisor = Vec<(usize, i64)>;

/// An integral function on the curve, by its coefficients in the basis of `(w/r)^i` over the whole powers in that.
type Element<R> = Vec<R>;

/// The integrand as `numerator*w/denominator`, where `w^n` is `leading` times powers of the branch places below the n-th.
struct Curve<R> {
    index: i64,
    leading: R,
    branches: Vec<(R, i64)>,
    poles: Vec<R>,
    numerator: R,
    denominator: R,
    /// The polynomial in the product of two elements of the basis.
    carries: Vec<Vec<R>>,
}

impl<R: Ring> Curve<R> {
    fn new<'f>(differential: &Differential<'f>, read: impl Fn(&Fraction<'f>) -> R) -> Self {
        let (n, places) = (differential.index, &differential.places);
        let leading = read(&differential.radicand.factors_in_x().0);
        let branches = places.iter().filter(|place| place.order % n != 0);
        let branches: Vec<_> = branches.map(|place| (read(&place.factor), place.order.rem_euclid(n))).collect();
        let poles = places.iter().filter(|place| place.order == -n).map(|place| read(&place.factor)).collect();
        let zeros = differential.product(|_, place| place.order.div_euclid(n).max(0));
        let numerator = read(&(&zeros * &differential.rational.factors_in_x().0));
        let denominator = read(&differential.product(|_, place| (place.order < 0).into()));
        let carry = |i: i64, j: i64| {
            let carried = branches.iter().filter(|(_, m)| i * m % n + j * m % n >= n);
            carried.fold(leading.integer(1), |product, (f, _)| product.times(f))
        };
        let carries = (0..n).map(|i| (0..n).map(|j| carry(i, j)).collect()).collect();
        Self { index: n, leading, branches, poles, numerator, denominator, carries }
    }

    /// The n-th power of the residues at a pole, if it is the same at all of its zeros.
    fn residue_power(&self, pole: usize) -> Option<R> {
        let pole = &self.poles[pole];
        let raised = |start: R, (f, k): (&R, i64)| (0..k).fold(start, |product, _| product.times(f).modulo(pole));
        let (numerator, slope) = (self.numerator.modulo(pole), self.denominator.derivative().modulo(pole));
        let above = self.branches.iter().map(|(f, m)| (f, *m)).chain([(&numerator, self.index)]);
        above.fold(self.leading.clone(), raised).ratio(&raised(pole.integer(1), (&slope, self.index)))
    }

    /// Divisors that hold all the residues between them, each with its least multiple that has a function.
    fn divisors(&self, degree: i64) -> Option<Vec<(Divisor, i64)>> {
        let powers: Vec<R> = (0..self.poles.len()).map(|pole| self.residue_power(pole)).collect::<Option<_>>()?;
        let mut classes: Vec<Divisor> = Vec::new();
        for (pole, power) in powers.iter().enumerate() {
            let ratio = |class: &Divisor| self.ratio(power, &powers[class[0].0]);
            match classes.iter_mut().find_map(|class| Some((ratio(class)?, class))) {
                Some(((above, below), class)) => {
                    let multiple = above * class[0].1;
                    class.iter_mut().for_each(|(_, k)| *k *= below);
                    class.push((pole, multiple));
                }
                None => classes.push(vec![(pole, 1)]),
            }
        }
        let mut divisors = Vec::new();
        for mut class in classes {
            class.sort_by_key(|(_, k)| k.abs());
            let alike = class.chunk_by(|a, b| a.1.abs() == b.1.abs()).collect();
            let mut partitions: Vec<Vec<&[(usize, i64)]>> = vec![vec![&class], alike, class.chunks(1).collect()];
            partitions.dedup();
            let multiples = |parts: &Vec<&[(usize, i64)]>| {
                parts.iter().map(|part| self.principal_multiple(part, degree)).collect::<Option<Vec<_>>>()
            };
            let size = |found: &Vec<(Divisor, i64)>| found.iter().map(|(d, m)| m * self.degree(d) + 1).sum::<i64>();
            divisors.extend(partitions.iter().filter_map(multiples).min_by_key(size)?);
        }
        Some(divisors)
    }

    /// The small fraction whose n-th power is the quotient of two constants.
    fn ratio(&self, a: &R, b: &R) -> Option<(i64, i64)> {
        let n = self.index as u32;
        let signs = if n.is_multiple_of(2) { &[1][..] } else { &[1, -1] };
        let fractions = (1..=LARGEST_RATIO).flat_map(|p| (1..=LARGEST_RATIO).map(move |q| (p, q)));
        let mut signed = fractions.flat_map(|(p, q)| signs.iter().map(move |sign| (sign * p, q)));
        signed.find(|(p, q)| a.scaled(q.pow(n)).minus(&b.scaled(p.pow(n))).is_zero())
    }

    /// How often f vanishes above a pole. In place of a pole on one sheet, it has zeros on all the others.
    fn zeros(&self, k: i64) -> i64 {
        if k > 0 { k } else { -k * (self.index - 1) }
    }

    fn degree(&self, divisor: &[(usize, i64)]) -> i64 {
        divisor.iter().map(|&(pole, k)| self.zeros(k) * self.poles[pole].degree()).sum()
    }

    /// A divisor without its common factor, and the least multiple of that which has a function.
    fn principal_multiple(&self, divisor: &[(usize, i64)], degree: i64) -> Option<(Divisor, i64)> {
        let common = divisor.iter().fold(0, |common, (_, k)| small_gcd(common, *k)) * divisor[0].1.signum();
        let divisor: Divisor = divisor.iter().map(|&(pole, k)| (pole, k / common)).collect();
        // However many the poles, a double is tried.
        let double = 2 / divisor.iter().map(|(_, k)| k.abs()).max()?;
        let (multiple, ..) = self.function(&divisor, 1..=double.max(degree / self.degree(&divisor)))?;
        Some((divisor, multiple))
    }

    fn element(&self, parts: &[R]) -> Element<R> {
        (0..self.index as usize).map(|i| parts.get(i).cloned().unwrap_or_else(|| self.leading.integer(0))).collect()
    }

    fn times(&self, a: &[R], b: &[R], c: &R) -> Element<R> {
        let (n, mut product) = (self.index as usize, self.element(&[]));
        let wrapped = self.leading.divide(c).0;
        for (i, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (j, b) in b.iter().enumerate().filter(|(_, b)| !b.is_zero()) {
                let carry = if i + j < n { self.carries[i][j].clone() } else { self.carries[i][j].times(&wrapped) };
                product[(i + j) % n] = product[(i + j) % n].plus(&a.times(&carry).times(b));
            }
        }
        product
    }

    /// The product of the conjugates of f without f, and with it, by the recurrence of Faddeev and Le Verrier.
    fn adjugate_and_norm(&self, f: &[R], c: &R) -> (Element<R>, R) {
        let (mut adjugate, mut product) = (Vec::new(), f.to_vec());
        for k in 1..self.index {
            product[0] = product[0].scaled(k - self.index).divide(&c.integer(k)).0;
            (product, adjugate) = (self.times(f, &product, c), product);
        }
        (adjugate, product.swap_remove(0))
    }

    /// A polynomial and an element whose common zeros are the divisor.
    fn generators(&self, divisor: &[(usize, i64)], c: &R) -> [Element<R>; 2] {
        let (mut modulus, mut generator, slope) = (c.integer(1), self.element(&[]), self.denominator.derivative());
        for &(pole, k) in divisor {
            let (pole, power) = (&self.poles[pole], self.poles[pole].power(k.abs()));
            let mut sheet = self.element(&[slope.scaled(-k).modulo(pole), self.numerator.modulo(pole)]);
            if k < 0 {
                sheet = self.adjugate_and_norm(&sheet, c).0;
            }
            let raised = |f: Element<R>, _| self.times(&f, &sheet, c).iter().map(|part| part.modulo(&power)).collect();
            let local = (0..k.abs()).fold(self.element(&[c.integer(1)]), raised);
            generator = generator.iter().zip(&local).map(|(a, b)| a.times(&power).plus(&b.times(&modulus))).collect();
            modulus = modulus.times(&power);
        }
        [vec![modulus], generator]
    }

    /// The first of some multiples of a divisor that has a function, with c and that function.
    fn function(&self, divisor: &[(usize, i64)], multiples: RangeInclusive<i64>) -> Option<(i64, R, Element<R>)> {
        let (n, one) = (self.index, self.leading.integer(1));
        let c = self.residue_power(divisor[0].0)?.divide(&one.integer(divisor[0].1).power(n)).0;
        let generators = self.generators(divisor, &c);
        let mut basis: Vec<Element<R>> =
            (0..n).map(|i| (0..n).map(|j| one.integer((i == j).into())).collect()).collect();
        for multiple in 1..=*multiples.end() {
            let products = basis.iter().flat_map(|f| generators.iter().map(|generator| self.times(f, generator, &c)));
            basis = self.reduced(products.collect());
            let wanted = multiple * self.degree(divisor);
            let is_wanted = |f: &&Element<R>| {
                self.plain_zeros(f).is_none_or(|zeros| zeros == wanted) && self.zeros_of(f, &c) == Some(wanted)
            };
            if let Some(f) = multiples.contains(&multiple).then(|| basis.iter().find(is_wanted)).flatten() {
                return Some((multiple, c.clone(), f.clone()));
            }
        }
        None
    }

    /// How many zeros f has that are no branch points. Nothing if its logarithms would have a pole at infinity.
    fn zeros_of(&self, f: &[R], c: &R) -> Option<i64> {
        let mut norm = self.adjugate_and_norm(f, c).1;
        (self.weight(1) % self.index != 0 || self.pivot(f)?.0 == norm.degree()).then_some(())?;
        for (branch, _) in &self.branches {
            while let (quotient, remainder) = norm.divide(branch)
                && remainder.is_zero()
                && !quotient.is_zero()
            {
                norm = quotient;
            }
        }
        Some(norm.degree())
    }

    /// The same with no norm computed, if one term of f outweighs the others at infinity and at each branch point.
    /// Where infinity is no branch point, this is the count that f has if it has any.
    fn plain_zeros(&self, f: &[R]) -> Option<i64> {
        let (n, present) = (self.index, || (0..).zip(f).filter(|(_, part)| !part.is_zero()));
        let alone = |mut orders: Vec<i64>| {
            orders.sort_unstable();
            orders.first().copied().filter(|least| orders.get(1) != Some(least))
        };
        let mut zeros = match self.weight(1) % n {
            0 => self.pivot(f)?.0,
            _ => -alone(present().map(|(i, part)| -n * part.degree() - self.weight(i)).collect())?,
        };
        for (branch, m) in &self.branches {
            if !f[0].modulo(branch).is_zero() && small_gcd(*m, n).abs() == 1 {
                continue;
            }
            let divided = |part: &R| Some(part.divide(branch)).filter(|(_, left)| left.is_zero()).map(|both| both.0);
            let order = |(i, part)| n * std::iter::successors(divided(part), divided).count() as i64 + i * m % n;
            zeros -= branch.degree() * alone(present().map(order).collect())?;
        }
        Some(zeros)
    }

    /// n times the degree of an element of the basis.
    fn weight(&self, i: i64) -> i64 {
        self.branches.iter().map(|(f, m)| f.degree() * (i * m % self.index)).sum()
    }

    /// n times the degree of an element, and the last coefficient that reaches it.
    fn pivot(&self, f: &[R]) -> Option<(i64, usize)> {
        let present = f.iter().enumerate().filter(|(_, part)| !part.is_zero());
        present.map(|(i, part)| (self.index * part.degree() + self.weight(i as i64), i)).max()
    }

    /// A basis with the least degrees, the lowest first, by the method of Mulders and Storjohann.
    fn reduced(&self, rows: Vec<Element<R>>) -> Vec<Element<R>> {
        let mut by_pivot: Vec<Option<Element<R>>> = vec![None; self.index as usize];
        for mut row in rows {
            while let Some((_, i)) = self.pivot(&row) {
                limits::spend(2);
                let Some(other) = &mut by_pivot[i] else {
                    by_pivot[i] = Some(row);
                    break;
                };
                if other[i].len() > row[i].len() {
                    std::mem::swap(other, &mut row);
                }
                let quotient = row[i].divide(&other[i]).0;
                row = row.iter().zip(&*other).map(|(a, b)| a.minus(&quotient.times(b))).collect();
            }
        }
        let mut basis: Vec<_> = by_pivot.into_iter().flatten().collect();
        basis.sort_by_key(|row| self.pivot(row));
        // Exact coefficients stay much shorter in monic rows.
        for row in &mut basis {
            let top = &row[self.pivot(row).map_or(0, |(_, i)| i)];
            let inverse = top.integer(1).divide(&top.divide(&top.monomial(1, top.len() - 1)).0).0;
            row.iter_mut().for_each(|part| *part = part.times(&inverse));
        }
        basis
    }

    /// The derivative of the sum of the logarithms of f, over w, as a numerator and a denominator.
    fn slope(&self, f: &[R], c: &R) -> (R, R) {
        let (n, one) = (self.index, c.integer(1));
        let powers = |i: i64| logarithmic_derivative(&one, self.branches.iter().map(|(f, m)| (f, i * m % n)));
        let (product, (adjugate, norm)) = (powers(0).0, self.adjugate_and_norm(f, c));
        let part = |(i, a): (i64, &R)| a.derivative().times(&product).scaled(n).plus(&a.times(&powers(i).1));
        let derivative: Element<R> = (0..).zip(f).map(part).collect();
        (self.times(&derivative, &adjugate, c).swap_remove(1), product.times(&norm))
    }
}
