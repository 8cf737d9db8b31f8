//! Seeded property tests of divisors, factors, resultants and roots.

use super::field::Field;
use super::gcd::heuristic_gcd;
use super::resultant::subresultants;
use super::zippel::sparse_gcd;
use super::{Integer, Monomial, Poly};
use crate::term::{Random, Rational, limits};

fn number(n: i64) -> Poly {
    Poly::constant(&n.into())
}

fn power(v: usize, exponent: u32) -> Poly {
    Poly::variable(v).pow(exponent)
}

fn univariate(descending: &[i64]) -> Poly {
    descending.iter().fold(Poly::zero(), |f, &c| &(&f * &power(0, 1)) + &number(c))
}

fn homogenized(f: &Poly, v: usize) -> Poly {
    let degree = f.summands().iter().map(|(m, _)| m.total_degree()).max().unwrap();
    f.map_monomials(|m| m.mul(&Monomial::power(v, (degree - m.total_degree()) as u32)))
}

/// A polynomial that is not zero, with at most the given terms and total degree.
fn sample(random: &mut Random, variables: u64, terms: u64, degree: u64) -> Poly {
    let height = [1, 3, 9, 9, 1000, 1 << 40][random.residue(6) as usize];
    let terms = (0..2 + random.residue(terms - 1)).map(|_| {
        let powers: Vec<_> = (0..random.residue(degree + 1)).map(|_| (random.residue(variables) as usize, 1)).collect();
        (Rational::from((1 + random.residue(height) as i64) * [1, -1][random.residue(2) as usize]), powers)
    });
    Some(Poly::from_terms(terms)).filter(|f| !f.is_zero()).unwrap_or_else(Poly::one)
}

/// Runs a property on triples of polynomials in one to five variables.
fn for_triples(count: u64, property: impl Fn(&Poly, &Poly, &Poly)) {
    for seed in 0..count {
        let mut random = Random(seed);
        let [f, g, h] = [(); 3].map(|()| sample(&mut random, 1 + seed % 5, 6, 2 + seed % 3));
        let change = |f: Poly| match seed % 11 {
            0 => f.inflated(&[(0, 2), (1, 3)]),
            1 => homogenized(&f, 20),
            2 => homogenized(&homogenized(&f, 5).inflated(&[(0, 2)]), 6),
            _ => f,
        };
        property(&change(f), &change(g), &change(h));
    }
}

fn expand((content, parts): &(Rational, Vec<(Poly, u32)>)) -> Poly {
    parts.iter().fold(Poly::constant(content), |product, (f, m)| &product * &f.pow(*m))
}

fn factor_count(f: &Poly) -> usize {
    let factored = f.factor();
    assert_eq!(expand(&factored), *f);
    factored.1.len()
}

#[test]
fn a_common_factor_multiplies_the_gcd() {
    for_triples(1500, |f, g, h| {
        let gcd = f.gcd(g);
        assert!(f.exact_div(&gcd).is_some() && g.exact_div(&gcd).is_some());
        assert_eq!((f * h).gcd(&(g * h)), (&gcd * h).with_positive_lead(), "{f:?}, {g:?}, {h:?}");
    });
}

#[test]
fn the_methods_for_a_gcd_agree() {
    for_triples(300, |f, g, h| {
        let (f, g) = ((f * h).primitive_in(0), (g * h).primitive_in(0));
        let gcd = subresultants(&f, &g, 0).last.primitive_in(0);
        assert_eq!(f.gcd(&g), gcd);
        assert_eq!(sparse_gcd(&f, &g, 0, f.degrees(), 0), Some(gcd.clone()), "{f:?}, {g:?}");
        assert!(heuristic_gcd(&f, &g, 5000).is_none_or(|found| found == gcd));
    });
}

#[test]
fn coefficients_that_the_first_primes_divide_do_not_mislead() {
    let unlucky = Field::large().take(8).fold(Poly::one(), |product, field| &product * &number(field.prime as i64));
    let (x, y) = (power(0, 1), power(1, 1));
    for common in [&(&unlucky * &(&x * &y)) + &number(1), &(&(&unlucky * &(&x * &y)) + &x) + &y] {
        let (f, g) = (&common * &(&(&x + &y) + &unlucky), &common * &(&x + &y));
        assert_eq!(f.gcd(&g), common);
        assert_eq!(factor_count(&(&f * &g)), 3);
    }
}

#[test]
fn square_free_parts_are_coprime_and_square_free() {
    for_triples(400, |f, g, h| {
        let product = &(f * &g.pow(2)) * &h.pow(3);
        let decomposition = product.square_free();
        assert_eq!(expand(&decomposition), product);
        let radical = decomposition.1.iter().fold(Poly::one(), |radical, (part, _)| &radical * part);
        assert!(decomposition.1.iter().all(|(part, _)| part.content() == Rational::ONE && !part.is_constant()));
        assert!(radical.variables().iter().fold(radical.clone(), |gcd, &v| gcd.gcd(&radical.derivative(v))).is_one());
    });
}

#[test]
fn the_factors_of_a_product_are_those_of_its_parts() {
    for_triples(1200, |f, g, h| {
        let parts = if f.len() % 3 == 0 { vec![f, g, g] } else { vec![f, g, h] };
        let product = parts.iter().fold(Poly::one(), |product, part| &product * part);
        let list = |f: &Poly| f.factor().1.into_iter().flat_map(|(f, m)| vec![f; m as usize]).collect::<Vec<_>>();
        let mut expected: Vec<_> = parts.into_iter().flat_map(list).collect();
        expected.sort_by_key(|f| (f.len(), f.clone()));
        assert_eq!(list(&product), expected, "{product:?}");
        assert!(expected.iter().all(|f| f.content() == Rational::ONE));
        let surely_irreducible = product.is_surely_irreducible();
        assert!(!surely_irreducible || expected.len() == 1);
        expected.dedup();
        assert_eq!(factor_count(&product), expected.len());
    });
}

#[test]
fn binomials_split_as_their_translates_do() {
    for n in 1..=16 {
        for (a, b) in [(1, 1), (1, -1), (1, 4), (4, 81), (1, 64), (1, -64), (1, 27), (16, -81), (1, -2), (1, 324)] {
            let f = &(&power(0, n) * &number(a)) + &number(b);
            let count = factor_count(&f.shifted(&[(0, Integer::Small(3))]));
            assert_eq!(factor_count(&f), count, "{f:?}");
            assert_eq!(factor_count(&homogenized(&f, 1)), count, "{f:?}");
            assert_eq!(f.is_surely_irreducible(), count == 1, "{f:?}");
        }
    }
    assert_eq!(factor_count(&(&power(0, 360) - &number(1))), 24);
}

#[test]
fn inflated_polynomials_split_as_their_translates_do() {
    let translated = |f: &Poly| f.shifted(&[(0, Integer::Small(3))]);
    for core in [[1, 1, 1], [1, -3, 1], [1, -7, 1], [1, 12, 16], [1, 18, 1], [2, 1, 5]] {
        for stride in [2, 3, 4, 6, 8, 12] {
            let f = univariate(&core).inflated(&[(0, stride)]);
            assert_eq!((expand(&f.factor()), factor_count(&f)), (f.clone(), factor_count(&translated(&f))), "{f:?}");
        }
    }
    let sparse = univariate(&[1, -7, 1]).inflated(&[(0, 700)]);
    assert_eq!(crate::term::limits::attempt(500_000, || factor_count(&sparse)), Ok(3));
}

#[test]
fn modular_factors_are_recombined() {
    // The minimal polynomial of sqrt 2 + sqrt 3 + sqrt 5 splits modulo every prime.
    let f = univariate(&[1, 0, -40, 0, 352, 0, -960, 0, 576]);
    assert_eq!(factor_count(&f), 1);
    assert_eq!(factor_count(&(&f * &f.shifted(&[(0, Integer::ONE)]))), 2);
    let linear = (1..=20).fold(Poly::one(), |product, k| &product * &univariate(&[k, k + 1]));
    assert_eq!(factor_count(&linear), 20);
}

#[test]
fn a_divisor_may_divide_and_others_seldom_may() {
    for_triples(600, |f, g, h| {
        assert!(f.may_divide(&(f * g)));
        let other = &(f * g) + h;
        if f.content() == Rational::ONE && f.variables().len() == 1 {
            assert_eq!(f.may_divide(&other), other.exact_div(f).is_some());
        }
    });
}

#[test]
fn resultants_are_multiplicative_and_evaluate_at_a_root() {
    for_triples(200, |f, g, h| {
        assert_eq!((f * g).resultant(h, 0), &f.resultant(h, 0) * &g.resultant(h, 0));
        let sign = number(if f.degree(0) * g.degree(0) % 2 == 1 { -1 } else { 1 });
        assert_eq!(f.resultant(g, 0), &g.resultant(f, 0) * &sign);
        assert_eq!(univariate(&[1, -7]).resultant(f, 0), f.at(&[(0, Integer::Small(7))]));
        assert!(!h.has(0) || (f * h).resultant(&(g * h), 0).is_zero());
    });
}

#[test]
fn roots_undo_powers() {
    for_triples(400, |f, g, _| {
        assert_eq!(f.pow(2).exact_root(2), Some(f.with_positive_lead()));
        assert_eq!(f.pow(3).exact_root(3), Some(f.clone()));
        assert_eq!((-&f.pow(2)).exact_root(2), None);
        assert_eq!((&f.pow(2) * g).exact_root(2).is_some(), g.exact_root(2).is_some());
    });
}

#[test]
fn zero_and_constants_have_no_factors() {
    for n in [0, 1, -6] {
        assert_eq!(number(n).factor(), (n.into(), vec![]));
        assert_eq!(number(n).square_free(), (n.into(), vec![]));
        assert_eq!(number(n).gcd(&Poly::zero()), number(n.abs()));
        assert_eq!(number(n).exact_root(0), None);
        assert!(!number(n).is_surely_irreducible() && !Poly::zero().may_divide(&number(n)));
    }
}

#[test]
fn huge_degrees_stop_at_the_budget() {
    for degree in [5003, 100_003, u32::MAX] {
        let f = &power(0, degree) + &univariate(&[1, 1]);
        assert!(limits::attempt(2_000_000, || f.factor()).is_err());
        assert!(!f.is_surely_irreducible());
    }
    assert!(limits::attempt(2_000_000, || (&power(0, u32::MAX) - &number(1)).factor()).is_err());
}
