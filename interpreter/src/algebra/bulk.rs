//! Estimates the leaves of fractions, which is much cheaper than writing them.

use super::field::{FIRST_SUM, Field, Prime};
use super::fraction::Fraction;
use crate::term::{Rational, Term, limits};
use smallvec::SmallVec;
use std::cell::RefCell;

/// A number is one leaf up to this many bits. Each byte more counts as a leaf, or common denominators would come free.
const BITS_OF_A_LEAF: u64 = 36;

fn excess(number: &Rational) -> u32 {
    (number.bits().saturating_sub(BITS_OF_A_LEAF) / 8) as u32
}

pub struct Scales<'f> {
    field: &'f Field,
    /// The leaves that a kernel will have.
    kernel: &'f dyn Fn(Term) -> u32,
    /// The leaves of each variable and of each sum, or 0 where they are not known yet.
    known: RefCell<[Vec<u32>; 2]>,
}

impl<'f> Scales<'f> {
    pub fn new(field: &'f Field, kernel: &'f dyn Fn(Term) -> u32) -> Self {
        Self { field, kernel, known: RefCell::default() }
    }

    fn power(&self, prime: Prime, exponent: i64) -> u32 {
        let (list, place) = (usize::from(prime >= FIRST_SUM), (prime % FIRST_SUM) as usize);
        let known = self.known.borrow()[list].get(place).copied().filter(|leaves| *leaves > 0);
        let leaves = known.unwrap_or_else(|| {
            let leaves = if prime < FIRST_SUM { (self.kernel)(self.field.variable(place)) } else { self.sum(prime) };
            let list = &mut self.known.borrow_mut()[list];
            list.resize(list.len().max((place + 1).next_multiple_of(16)), 0);
            list[place] = leaves;
            leaves
        });
        if exponent == 1 { leaves } else { leaves + 2 }
    }

    /// Grouping is taken to write each power of a large kernel once, and to halve the repetitions of any other.
    fn sum(&self, prime: Prime) -> u32 {
        let (mut leaves, mut seen) = (1, SmallVec::<[_; 16]>::new());
        for (coefficient, powers) in self.field.polynomial(prime).terms() {
            limits::spend(1 + seen.len() as u64 / 8);
            let number = u32::from(!coefficient.is_one() || powers.is_empty());
            leaves += number + excess(&coefficient) + u32::from(powers.len() as u32 + number > 1);
            for &(v, k) in &powers {
                let own = self.power(v as Prime, k.into());
                leaves += if seen.contains(&(v, k)) { own.min(3) / 2 } else { own };
                seen.extend((!seen.contains(&(v, k))).then_some((v, k)));
            }
        }
        leaves
    }

    /// About the leaves of a sum of factored fractions, if the commonest power of each factor is taken out.
    pub fn weigh<'a>(&self, terms: impl IntoIterator<Item = &'a Fraction<'a>>) -> u32 {
        let (mut leaves, mut powers) = (0, SmallVec::<[(Prime, i32); 16]>::new());
        for Fraction { parts, .. } in terms {
            leaves += if parts.scale.is_one() { 1 } else { 2 + u32::from(!parts.scale.is_integer()) };
            powers.extend_from_slice(&parts.powers);
        }
        limits::spend(1 + powers.len() as u64);
        powers.sort_unstable();
        for same in powers.chunk_by(|a, b| a.0 == b.0) {
            let commonest = same.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len()).unwrap_or(same);
            let others = same.iter().filter(|power| **power != commonest[0]);
            leaves += others.chain(&commonest[..1]).map(|&(prime, k)| self.power(prime, k.into())).sum::<u32>();
        }
        leaves
    }
}
