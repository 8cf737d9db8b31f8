use super::*;
use crate::algebra::{derivative, expand, factor, is_zero};
use crate::term::limits::{self, Stop};
use crate::testing::{read, with_terms};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// They are square-free, and share no zero with each other or with the numerators.
const RADICANDS: &[&str] = &["x^3 + 2", "x^4 - x + 3", "(x - 2)*(x^2 + a)", "x^5 + a*x^2 - 7", "(x^2 + 3)/(x^2 - 5)"];
const NUMERATORS: &[&str] = &["1", "x", "x^2", "x + 1", "2*x - b", "x^2 + x + 4", "x*(x + 3)"];

fn slope(term: Term) -> Term {
    derivative(term).unwrap()
}

/// `g(t^n)*t^(j - 1)*D(t)`, as one fraction times a root, where t is `ratio/radicand^(1/n)`.
fn pulled_back(g: &str, j: i64, ratio: &str, radicand: &str, n: i64) -> Term {
    let (ratio, radicand) = (read(ratio), read(radicand));
    let power = ratio.powi(n) / radicand;
    factor(read(g).at(power) * slope(power) / power * ratio.powi(j)) * radicand.pow(Term::ratio(-j, n))
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_substitution_of_a_root_is_found_again(
        g in select(&["1/(1 - x)", "1/(c + x)", "1/(x^2 + x + 3)", "1/(x + 2)^2"][..]),
        numerator in select(NUMERATORS),
        radicand in select(RADICANDS),
        n in 3..5_i64,
    ) {
        with_terms(|| {
            let integrand = pulled_back(g, 1, numerator, radicand, n);
            let [g, t] = radical_substitution(integrand).unwrap_or_else(|| panic!("none for {integrand:?}"));
            assert!(is_rational_function(g) && is_zero(g.at(t) * slope(t) / integrand - Term::int(1)), "{integrand:?}");
        });
    }

    #[test]
    fn a_rational_substitution_is_found_again(
        g in select(&["1", "1/(x + 5)", "1/(x^2 + c)"][..]),
        above in select(&["x^3 + 2", "x^3 + a*x^2 + 1", "x^4 - x + 3"][..]),
        below in select(&["x", "x^2", "x - 4"][..]),
        radicand in select(&["x^2 + 1", "x^2 + x - b"][..]),
    ) {
        with_terms(|| {
            let (t, below) = (read(above) / read(below), read(below));
            let root = expand(factor(read(radicand).at(t) * below.powi(2))).sqrt();
            let integrand = factor(read(g).at(t) * slope(t) * below) / root;
            let [f, t, k] = rational_substitution(integrand).unwrap_or_else(|| panic!("none for {integrand:?}"));
            assert!(is_zero(slope(k)) && is_zero(k * f.at(t) * slope(t) / integrand - Term::int(1)), "{integrand:?}");
        });
    }

    #[test]
    fn the_derivative_of_logarithms_leaves_nothing(
        g in select(&["1/(1 - x)", "3/(x + 2)"][..]),
        above in select(&["1", "x", "x + 1", "x^2 + x + 4", "x*(x + 3)"][..]),
        below in select(&["1", "x - 6"][..]),
        radicand in select(&["x^3 + 2", "x^4 - x + 3", "(x - 2)*(x^2 + 5)", "x^5 + 3*x^2 - 7"][..]),
        n in 2..4_i64,
    ) {
        with_terms(|| {
            let integrand = pulled_back(g, 1, &format!("({above})/({below})"), radicand, n);
            let (_, functions, rest) = logarithms(integrand, 24).unwrap_or_else(|| panic!("none for {integrand:?}"));
            let part = |(c, parts): &(Term, Vec<Term>)| {
                assert!(parts.len() == 2 && parts[0].is_one(), "{parts:?} for {integrand:?}");
                Term::int(n) * slope(parts[1]) / (Term::int(1) - (-parts[1]).powi(n) / *c)
            };
            assert!(rest.is_zero() && is_zero(Term::sum(functions.iter().map(part)) - integrand), "{integrand:?}");
        });
    }
}

#[test]
fn a_divisor_of_high_order_needs_the_degree_for_it() {
    with_terms(|| {
        let abel = read("x/sqrt(x^4 + 10*x^2 - 96*x - 71)");
        assert!(logarithms(abel, 24).is_some_and(|(.., rest)| rest.is_zero()));
        assert!(logarithms(abel, 4).is_none());
        assert!(logarithms(read("x/sqrt(x^4 + 10*x^2 - 96*x - 72)"), 24).is_none());
    });
}

#[test]
fn an_elliptic_integral_has_no_substitution() {
    with_terms(|| {
        for text in ["1/((x + 3)*sqrt(x^3 + x + 1))", "(x^2 + 2)/sqrt(x^4 + 3*x^2 + 5)"] {
            assert!(radical_substitution(read(text)).is_none() && rational_substitution(read(text)).is_none());
        }
    });
}

#[test]
fn the_searches_stop_at_the_budget() {
    with_terms(|| {
        let integrand = read("x/((x + 3)*sqrt(x^4 + x + 1))");
        assert_eq!(limits::attempt(100_000, || logarithms(integrand, 100_000).is_some()), Err(Stop::Work));
        assert_eq!(limits::attempt(100, || radical_substitution(integrand).is_some()), Err(Stop::Work));
        assert!(limits::attempt(5000, || radical_substitution(read("1/((x + 3)*sqrt(x^5000 + x + 1))"))) == Ok(None));
    });
}

#[test]
fn a_repeated_zero_is_seen_through_radicals() {
    with_terms(|| {
        assert!(is_square_free(read("x^9 + a*x^2 + sqrt(b + 1)*x + I")));
        assert!(!is_square_free(read("x^3 - 6*x + 4*sqrt(2)")));
    });
}
