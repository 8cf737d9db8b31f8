//! Factoring over a prime field, and what it tells of the degrees of factors over the integers.

use super::field::{Field, Residues, trimmed, zeros};
use super::reserve;
use crate::term::{Random, limits};
use smallvec::smallvec;

/// Raising to the power p modulo a polynomial. The map is linear, so a table of the powers of x^p gives it.
struct Frobenius {
    field: Field,
    modulus: Residues,
    powers: Vec<Residues>,
}

impl Frobenius {
    fn new(field: Field, modulus: &Residues) -> Self {
        let power = field.power_modulo(&[0, 1], field.prime, modulus);
        Self { field, modulus: modulus.clone(), powers: vec![smallvec![1], power] }
    }

    fn apply(&mut self, f: &[u64]) -> Residues {
        if self.powers.len() < f.len() {
            reserve::<u64>(f.len() * self.modulus.len());
        }
        for i in self.powers.len()..f.len() {
            self.powers.push(self.field.multiply_modulo(&self.powers[1], &self.powers[i - 1], &self.modulus));
        }
        limits::spend((f.len() * self.modulus.len() / 16) as u64);
        let mut sum = zeros(self.modulus.len());
        f.iter().zip(&self.powers).for_each(|(&c, power)| self.field.add_multiple(&mut sum, c, power));
        self.field.normalize(sum)
    }
}

/// The product of all the irreducible factors of one degree.
pub struct EqualDegree {
    degree: usize,
    product: Residues,
}

impl EqualDegree {
    pub fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }

    /// Appends the monic irreducible factors.
    pub fn split(self, field: Field, random: &mut Random, factors: &mut Vec<Residues>) {
        let Self { degree, product } = &self;
        if self.count() == 1 {
            return factors.push(self.product);
        }
        let mut frobenius = None;
        loop {
            // The norm of a random element lies in the prime field, where half of the elements are squares.
            let mut conjugate = trimmed((1..product.len()).map(|_| random.residue(field.prime)).collect());
            let mut norm = conjugate.clone();
            for _ in 1..*degree {
                conjugate = frobenius.get_or_insert_with(|| Frobenius::new(field, product)).apply(&conjugate);
                norm = field.multiply_modulo(&norm, &conjugate, product);
            }
            let character = field.power_modulo(&norm, field.prime / 2, product);
            let part = field.monic(field.gcd(product, &field.subtract(&character, &[1])));
            if 1 < part.len() && part.len() < product.len() {
                for product in [field.quotient(product.clone(), &part), part] {
                    Self { degree: *degree, product }.split(field, random, factors);
                }
                return;
            }
        }
    }
}

/// Groups the factors of a polynomial by degree, if it is square-free.
pub fn distinct_degrees(field: Field, f: Residues) -> Option<Vec<EqualDegree>> {
    if !field.is_square_free(&f) {
        return None;
    }
    let (mut rest, mut groups) = (field.monic(f), Vec::new());
    let mut frobenius = Frobenius::new(field, &rest);
    let mut power: Residues = smallvec![0, 1];
    let mut degree = 1;
    while 2 * degree < rest.len() {
        power = frobenius.apply(&power);
        let product = field.gcd(&rest, &field.subtract(&power, &[0, 1]));
        if product.len() > 1 {
            let product = field.monic(product);
            rest = field.quotient(rest, &product);
            power = field.remainder(power, &rest);
            groups.push(EqualDegree { degree, product });
        }
        degree += 1;
    }
    if rest.len() > 1 {
        groups.push(EqualDegree { degree: rest.len() - 1, product: rest });
    }
    Some(groups)
}

/// For each degree, whether a factor over the integers can have it. Empty before any image is seen.
#[derive(Default)]
pub struct PossibleDegrees(Vec<bool>);

impl PossibleDegrees {
    /// Keeps the degrees that some product of the factors of an image has.
    pub fn restrict(&mut self, image: &[EqualDegree]) {
        let total: usize = image.iter().map(|group| group.product.len() - 1).sum();
        let mut sums = vec![false; total + 1];
        sums[0] = true;
        for degree in image.iter().flat_map(|group| std::iter::repeat_n(group.degree, group.count())) {
            limits::spend(1 + total as u64 / 32);
            (degree..=total).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
        }
        sums.iter_mut().zip(&self.0).for_each(|(sum, possible)| *sum &= possible);
        self.0 = sums;
    }

    pub fn contains(&self, degree: usize) -> bool {
        self.0[degree]
    }

    pub fn are_trivial(&self) -> bool {
        self.0.iter().filter(|&&possible| possible).count() == 2
    }
}
