//! The points at which two expressions are compared.

use crate::facts;
use crate::numeric::{Input, Point, Slot, Tape};
use crate::term::Random;

/// A value of x, and a way to choose the parameters.
#[derive(Clone, Copy)]
pub struct Sample {
    x: (f64, f64),
    signs: Signs,
    sides: Sides,
    /// Seeds the sizes of the parameters.
    seed: u64,
    /// Seeds the stand-ins.
    draw: u64,
}

/// Which parameters are negative. Over a list of samples, any two of the first eight take all four pairs of signs.
#[derive(Clone, Copy)]
enum Signs {
    /// Those whose number shares an odd count of bits with this mask.
    Odd(u64),
    /// The others.
    Even(u64),
}

const POSITIVE: Signs = Signs::Odd(0);
const NEGATIVE: Signs = Signs::Even(0);

/// The sides of the real axis on which the positive and the negative parameters lie.
///
/// Positive ones lie at a wider angle to the axis than negative ones. So the product of one of each crosses the cut of
/// the logarithm if they are on the same side, and their quotient does if they are not.
#[derive(Clone, Copy)]
enum Sides {
    Drawn,
    Fixed { positive: f64, negative: f64 },
}

const ABOVE: Sides = Sides::Fixed { positive: 1.0, negative: 1.0 };
const BELOW: Sides = Sides::Fixed { positive: -1.0, negative: -1.0 };
const OPPOSITE: Sides = Sides::Fixed { positive: -1.0, negative: 1.0 };

const fn sample(seed: u64, re: f64, im: f64, signs: Signs, sides: Sides) -> Sample {
    Sample { x: (re, im), signs, sides, seed, draw: 0 }
}

const fn real(seed: u64, x: f64, signs: Signs) -> Sample {
    sample(seed, x, 0.0, signs, Sides::Drawn)
}

/// Points off the real axis, then positive reals, where many subterms lie exactly on branch cuts.
///
/// A wrong branch may show only where x is small beside the parameters, or only where it is large. So negative
/// parameters come with both.
pub const COMPLEX: [Sample; 12] = [
    sample(1, 0.5731, 0.1327, POSITIVE, Sides::Drawn),
    sample(2, -0.6913, -0.1141, POSITIVE, BELOW),
    sample(3, 0.2371, 0.0893, NEGATIVE, Sides::Drawn),
    sample(4, 1.8377, -0.1709, Signs::Odd(1), BELOW),
    sample(5, -0.3371, 0.0547, Signs::Even(1), OPPOSITE),
    sample(6, -1.4219, 0.2357, Signs::Odd(0b1010), ABOVE),
    sample(7, 0.8629, -0.2683, Signs::Even(0b1010), OPPOSITE),
    sample(8, -0.2789, -0.0453, Signs::Odd(0b111), OPPOSITE),
    sample(9, 2.2903, 0.2011, Signs::Even(0b111), ABOVE),
    sample(10, -2.1467, 0.1571, POSITIVE, BELOW),
    real(11, 0.3119, POSITIVE),
    real(12, 0.7243, POSITIVE),
];

/// Points far from the real axis, where periodic functions and their inverses part ways.
pub const REMOTE: [Sample; 3] = [
    sample(13, 0.2347, 1.2791, POSITIVE, Sides::Drawn),
    sample(14, 0.4177, -3.6113, Signs::Odd(0b101), Sides::Drawn),
    sample(15, -4.3129, 0.8563, NEGATIVE, ABOVE),
];

/// Further points at random, for expressions with branch cuts.
pub fn scattered(count: u64) -> impl Iterator<Item = Sample> {
    (100..100 + count).map(|seed| {
        let mut random = Random::new(seed, u64::MAX);
        let (re, im) = (random.sign() * random.between(0.2, 2.6), random.sign() * random.between(0.03, 0.3));
        sample(seed, re, im, Signs::Odd(random.word()), Sides::Drawn)
    })
}

/// Positive real points at random.
pub fn positive(count: u64) -> impl Iterator<Item = Sample> {
    (200..200 + count).map(|seed| real(seed, Random::new(seed, u64::MAX).between(0.1, 1.5), POSITIVE))
}

/// Real points of both signs, over a few periods of the trigonometric functions.
pub const REAL: [Sample; 12] = [
    real(1, 0.3119, POSITIVE),
    real(2, -0.6913, POSITIVE),
    real(3, 1.8377, Signs::Odd(1)),
    real(4, -1.4219, Signs::Odd(0b1010)),
    real(5, 0.7243, Signs::Even(1)),
    real(6, -0.2371, NEGATIVE),
    real(7, 2.6903, POSITIVE),
    real(8, -2.8467, POSITIVE),
    real(9, 4.1531, Signs::Even(0b1010)),
    real(10, -5.3087, Signs::Odd(0b111)),
    real(11, 8.6171, POSITIVE),
    real(12, -10.2749, Signs::Even(0b111)),
];

/// A sample in which the symbols that the facts concern have values that meet them.
#[derive(Clone)]
pub struct Admissible {
    sample: Sample,
    given: Vec<(Input, f64)>,
}

impl Admissible {
    pub fn is_real(&self) -> bool {
        self.input(Input::Variable).1 == 0.0
    }

    /// The same point with other stand-ins.
    pub fn redrawn(&self) -> Self {
        Self { sample: Sample { draw: self.sample.draw + 1, ..self.sample }, given: self.given.clone() }
    }
}

impl Point for Admissible {
    fn input(&self, input: Input) -> (f64, f64) {
        let given = self.given.iter().find(|(known, _)| *known == input);
        given.map_or_else(|| self.sample.input(input), |(_, value)| (*value, 0.0))
    }

    fn stand_in(&self, slot: Slot) -> (f64, f64) {
        self.sample.stand_in(slot)
    }
}

impl Sample {
    /// This sample under the current facts, for the inputs of a tape, if values are found that meet them.
    pub fn admissible(self, tape: &Tape) -> Option<Admissible> {
        if !facts::any() {
            return Some(Admissible { sample: self, given: Vec::new() });
        }
        let input = |symbol| if symbol == facts::variable() { Some(Input::Variable) } else { tape.input_of(symbol) };
        let given =
            facts::sample(self.seed)?.iter().filter_map(|(symbol, value)| Some((input(*symbol)?, *value))).collect();
        Some(Admissible { sample: self, given })
    }

    fn is_real(&self) -> bool {
        self.x.1 == 0.0
    }

    fn arbitrary(&self, key: u64) -> (f64, f64) {
        let mut random = Random::new(!self.seed, key);
        (random.sign() * random.between(0.3, 2.5), if self.is_real() { 0.0 } else { random.between(-2.0, 2.0) })
    }
}

impl Point for Sample {
    fn input(&self, input: Input) -> (f64, f64) {
        match input {
            Input::Variable => self.x,
            Input::Parameter(key) => {
                let negative = match self.signs {
                    Signs::Odd(mask) => (key & mask).count_ones() % 2 == 1,
                    Signs::Even(mask) => (key & mask).count_ones() % 2 == 0,
                };
                let mut random = Random::new(self.seed, key);
                let size = random.between(0.4, 1.9);
                let height = match self.sides {
                    _ if self.is_real() => 0.0,
                    Sides::Drawn => random.between(-0.3, 0.3),
                    Sides::Fixed { negative: side, .. } if negative => side * size * random.between(0.03, 0.18),
                    Sides::Fixed { positive: side, .. } => side * size * random.between(0.2, 0.45),
                };
                (if negative { -size } else { size }, height)
            }
            Input::Integral(key) => self.arbitrary(key),
            Input::Rate(key) => (Random::new(self.seed, key).between(0.3, 1.3), 0.0),
        }
    }

    fn stand_in(&self, slot: Slot) -> (f64, f64) {
        self.arbitrary(slot as u64 + (self.draw << 32))
    }
}
