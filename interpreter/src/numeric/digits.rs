//! The value of a constant, to a given number of decimal digits.

use super::{Ball, Computation, Constant, Precision, Real, Tape};
use crate::term::{Rational, Term};

/// The most digits that can be asked for. The highest precision has some to spare.
pub const MOST_DIGITS: u16 = 250;

/// The real and the imaginary part of a term with no parameter and no x, each rounded to `digits` significant digits.
///
/// A part that even the highest precision cannot tell from zero, beside the other, is zero.
pub fn rounded_parts(term: Term, digits: u16) -> Option<[Rational; 2]> {
    if let Some(number) = term.as_number() {
        return Some([rounded(number, digits), Rational::ZERO]);
    }
    let mut tape = Tape::default();
    let rounding = Rounding { constant: Constant { result: tape.compile(term), tape }, digits };
    Precision::RISING.into_iter().find_map(|precision| precision.run(&rounding))?
}

/// The nearest number with `digits` significant digits.
pub fn rounded(number: &Rational, digits: u16) -> Rational {
    if number.is_zero() {
        return Rational::ZERO;
    }
    let length = |integer: Rational| integer.to_string().len() as i64;
    let (size, ten) = (number.abs(), Rational::from(10));
    let estimate = length(size.numerator()) - length(size.denominator());
    let places = estimate + i64::from(size >= ten.pow(estimate));
    let unit = ten.pow(places - i64::from(digits));
    let nearest = &(&(&size / &unit) + &Rational::new(1, 2)).floor() * &unit;
    if number.is_negative() { -&nearest } else { nearest }
}

struct Rounding {
    constant: Constant,
    digits: u16,
}

impl Computation for Rounding {
    /// `None` asks for more precision.
    type Output = Option<Option<[Rational; 2]>>;

    fn run<R: Real>(&self) -> Self::Output {
        let evaluation = self.constant.tape.evaluate::<R>(&self.constant, &|_| true);
        let value = evaluation.values[self.constant.result];
        if evaluation.improvised() > 0 {
            return Some(None);
        }
        let tolerance = 0.1_f64.powi(i32::from(self.digits) + 3);
        let part = |part: R| {
            let size = R::modulus(part, R::ZERO);
            if value.radius < size * tolerance {
                Some(rounded(&to_rational(part, self.digits), self.digits))
            } else {
                let negligible = size <= value.radius && value.radius < value.size * (tolerance * 1e-30);
                negligible.then_some(Rational::ZERO)
            }
        };
        value.is_defined().then_some(())?;
        Some(Some([part(value.re)?, part(value.im)?]))
    }
}

/// A number that is not zero, to more than `digits` digits.
pub(super) fn to_rational<R: Real>(mut value: R, digits: u16) -> Rational {
    let (block, mut unit, mut sum) = (Rational::from(1_i64 << 40), Rational::ONE, Rational::ZERO);
    let scale = Ball::<R>::rational(&block).re;
    while value.to_f64().abs() >= block.to_f64() {
        (value, unit) = (value / scale, &unit * &block);
    }
    while value.to_f64().abs() < 1.0 {
        (value, unit) = (value * scale, &unit / &block);
    }
    // Each round takes 12 digits.
    for _ in 0..digits / 12 + 3 {
        let whole = value.to_f64().round();
        sum = &sum + &(&Rational::from(whole as i64) * &unit);
        (value, unit) = ((value - R::from_f64(whole)) * scale, &unit / &block);
    }
    sum
}
