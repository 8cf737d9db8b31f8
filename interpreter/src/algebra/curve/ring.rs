//! Polynomials in x, exact or modulo a prime. A search runs on the images, and only what it finds is done again exactly.

use crate::algebra::polynomial::{Modular, Point};
use crate::algebra::{Field, Fraction, Univariate, is_polynomial};
use crate::term::Term;

/// How many primes are tried for one that has all the roots among the constants.
const MOST_PRIMES: usize = 40;

pub(super) trait Ring: Clone {
    fn monomial(&self, coefficient: i64, degree: usize) -> Self;
    /// The degree plus one, and 0 for the zero polynomial.
    fn len(&self) -> usize;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn divide(&self, divisor: &Self) -> (Self, Self);
    fn derivative(&self) -> Self;

    fn integer(&self, value: i64) -> Self {
        self.monomial(value, 0)
    }

    fn is_zero(&self) -> bool {
        self.len() == 0
    }

    fn degree(&self) -> i64 {
        self.len() as i64 - 1
    }

    fn scaled(&self, factor: i64) -> Self {
        self.times(&self.integer(factor))
    }

    fn modulo(&self, modulus: &Self) -> Self {
        self.divide(modulus).1
    }

    fn power(&self, exponent: i64) -> Self {
        (0..exponent).fold(self.integer(1), |power, _| power.times(self))
    }

    /// The constant that is the quotient of two polynomials, if there is one.
    fn ratio(&self, other: &Self) -> Option<Self> {
        let (quotient, remainder) = (self.len() == other.len() && !other.is_zero()).then(|| self.divide(other))?;
        remainder.is_zero().then_some(quotient)
    }
}

/// The product F of some polynomials f, and `F*D(log(product of f^k))`, for the pairs of f and k.
pub(super) fn logarithmic_derivative<'a, R: Ring + 'a>(one: &R, powers: impl Iterator<Item = (&'a R, i64)>) -> (R, R) {
    powers.fold((one.clone(), one.integer(0)), |(product, sum), (f, k)| {
        (product.times(f), sum.times(f).plus(&product.times(&f.derivative().scaled(k))))
    })
}

impl Ring for Modular {
    fn monomial(&self, coefficient: i64, degree: usize) -> Self {
        self.monomial(coefficient, degree)
    }

    fn len(&self) -> usize {
        self.len()
    }

    fn plus(&self, other: &Self) -> Self {
        self.plus(other)
    }

    fn minus(&self, other: &Self) -> Self {
        self.minus(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn divide(&self, divisor: &Self) -> (Self, Self) {
        self.divide(divisor)
    }

    fn derivative(&self) -> Self {
        self.derivative()
    }
}

impl Ring for Univariate<'_> {
    fn monomial(&self, coefficient: i64, degree: usize) -> Self {
        Self::monomial(self.coefficient(0).field.integer(coefficient), degree)
    }

    fn len(&self) -> usize {
        self.len()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn divide(&self, divisor: &Self) -> (Self, Self) {
        self.divide(divisor)
    }

    fn derivative(&self) -> Self {
        self.derivative()
    }
}

/// Whether a polynomial has no repeated zero. An image of full degree that has none proves it.
pub fn is_square_free(polynomial: Term) -> bool {
    fn is_coprime_to_derivative<R: Ring>(f: R) -> bool {
        let (mut b, mut a) = (f.derivative(), f);
        while !b.is_zero() {
            (b, a) = (a.modulo(&b), b);
        }
        a.len() == 1
    }
    is_polynomial(polynomial) && {
        let field = Field::new(&[polynomial]);
        let fraction = field.import(polynomial);
        let (exact, image) = (Univariate::of(&fraction), point_of(&field).map(|point| image(&fraction, &point)));
        image.is_some_and(|image| image.len() == exact.len() && is_coprime_to_derivative(image))
            || is_coprime_to_derivative(exact)
    }
}

/// The image of a fraction whose denominator is free of x.
pub(super) fn image(fraction: &Fraction, point: &Point) -> Modular {
    let (above, below) = fraction.polynomials();
    if below.is_one() { point.image(&above) } else { point.image(&above).divide(&point.image(&below)).0 }
}

/// A point at which the roots in a field keep their relations.
pub(super) fn point_of(field: &Field) -> Option<Point> {
    let relations = field.relations.borrow().clone();
    Point::all().take(MOST_PRIMES).find_map(|mut point| {
        for relation in &relations {
            let power = image(&field.assemble(relation.value.clone()), &point);
            point.fix_root(relation.variable, relation.degree, &power)?;
        }
        Some(point)
    })
}
