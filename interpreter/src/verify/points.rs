//! The points at which two expressions are compared.

use crate::numeric::{Input, Point, Slot};

/// A value of x, and a way to choose the parameters.
#[derive(Clone, Copy)]
pub struct Sample {
    x: (f64, f64),
    signs: Signs,
    /// Seeds the sizes of the parameters.
    seed: u64,
    /// Seeds the stand-ins.
    draw: u64,
}

#[derive(Clone, Copy)]
enum Signs {
    Positive,
    /// Drawn from this seed.
    Drawn(u64),
    /// The opposites of those drawn from this seed, so that every parameter is negative somewhere.
    Opposite(u64),
}

const fn sample(seed: u64, re: f64, im: f64, signs: Signs) -> Sample {
    Sample { x: (re, im), signs, seed, draw: 0 }
}

/// Points off the real axis, then positive reals, where many subterms lie exactly on branch cuts.
pub const COMPLEX: [Sample; 10] = [
    sample(1, 0.5731, 0.1327, Signs::Positive),
    sample(2, -0.6913, -0.2141, Signs::Positive),
    sample(3, 1.8377, -0.1709, Signs::Drawn(1)),
    sample(4, -1.4219, 0.2357, Signs::Opposite(1)),
    sample(5, -0.3371, 0.0947, Signs::Positive),
    sample(6, 2.2903, 0.2011, Signs::Opposite(2)),
    sample(7, -2.1467, -0.1153, Signs::Drawn(2)),
    sample(8, 0.8629, -0.2683, Signs::Drawn(3)),
    sample(9, 0.3119, 0.0, Signs::Positive),
    sample(10, 0.7243, 0.0, Signs::Positive),
];

/// Points far from the real axis, where periodic functions and their inverses part ways.
pub const REMOTE: [Sample; 3] = [
    sample(11, 0.2347, 1.2791, Signs::Positive),
    sample(12, 0.4177, -3.6113, Signs::Drawn(4)),
    sample(13, -4.3129, 0.8563, Signs::Opposite(4)),
];

/// Real points of both signs, over a few periods of the trigonometric functions.
pub const REAL: [Sample; 12] = [
    sample(1, 0.3119, 0.0, Signs::Positive),
    sample(2, -0.6913, 0.0, Signs::Positive),
    sample(3, 1.8377, 0.0, Signs::Drawn(1)),
    sample(4, -1.4219, 0.0, Signs::Opposite(1)),
    sample(5, 0.7243, 0.0, Signs::Opposite(2)),
    sample(6, -0.2371, 0.0, Signs::Drawn(2)),
    sample(7, 2.6903, 0.0, Signs::Positive),
    sample(8, -2.8467, 0.0, Signs::Positive),
    sample(9, 4.1531, 0.0, Signs::Drawn(3)),
    sample(10, -5.3087, 0.0, Signs::Opposite(3)),
    sample(11, 8.6171, 0.0, Signs::Positive),
    sample(12, -10.2749, 0.0, Signs::Drawn(4)),
];

/// A stream of pseudo-random numbers (SplitMix64).
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64, key: u64) -> Self {
        Self(Self(seed).next() ^ key)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A number in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.next() % count as u64) as usize
    }

    pub fn choose<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len().max(1)))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn sign(&mut self) -> f64 {
        [1.0, -1.0][self.below(2)]
    }
}

impl Sample {
    pub fn is_real(&self) -> bool {
        self.x.1 == 0.0
    }

    /// The same point with other stand-ins.
    pub fn redrawn(self) -> Self {
        Self { draw: self.draw + 1, ..self }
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
                let sign = match self.signs {
                    Signs::Positive => 1.0,
                    Signs::Drawn(seed) => Random::new(seed << 32, key).sign(),
                    Signs::Opposite(seed) => -Random::new(seed << 32, key).sign(),
                };
                let mut random = Random::new(self.seed, key);
                (sign * random.between(0.4, 1.9), if self.is_real() { 0.0 } else { random.between(-0.3, 0.3) })
            }
            Input::Integral(key) => self.arbitrary(key),
            Input::Rate(key) => (Random::new(self.seed, key).between(0.3, 1.3), 0.0),
        }
    }

    fn stand_in(&self, slot: Slot) -> (f64, f64) {
        self.arbitrary(slot as u64 + (self.draw << 32))
    }
}
