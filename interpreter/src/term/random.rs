//! Pseudo-random numbers that are the same on every run.

/// A stream of SplitMix64. It is spelt out because a seed must give the same order of rules in every version.
pub struct Random(pub u64);

impl Random {
    /// One of the streams of a seed.
    pub fn new(seed: u64, key: u64) -> Self {
        Self(Self(seed).word() ^ key)
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// An index in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.word() % count as u64) as usize
    }

    /// A number in `0..modulus`, without a division.
    pub fn residue(&mut self, modulus: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(modulus)) >> 64) as u64
    }

    pub fn choose<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len().max(1)))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.word() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn sign(&mut self) -> f64 {
        [1.0, -1.0][self.below(2)]
    }
}
