use super::*;
use crate::term::Term;
use crate::testing::{read, with_terms};
use crate::verify::{Verdict, equal, verify};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[test]
fn the_zero_test_knows_the_relations_of_radicals() {
    with_terms(|| {
        for zero in [
            "(sqrt(a) + sqrt(b))^2 - a - b - 2*sqrt(a)*sqrt(b)",
            "(sqrt(2) + sqrt(3))^2 - 5 - 2*sqrt(6)",
            "(b - sqrt(b^2 - 4*c))*(b + sqrt(b^2 - 4*c)) - 4*c",
            "(a + I)*(a - I) - a^2 - 1",
            "a*((-1)^(2/3) - (-1)^(1/3)) + a",
            "x^(2*n + 1) - x*(x^n - 1)*(x^n + 1) - x",
            "exp(2*(a + x)) - exp(2*a)*exp(x)^2",
            "log(2) + log(3) - log(6)",
        ] {
            assert!(is_zero(read(zero)), "{zero}");
        }
        for other in ["sqrt(a^2) - a", "sqrt(a*b) - sqrt(a)*sqrt(b)", "log(a*b) - log(a) - log(b)", "exp(1/10^30) - 1"]
        {
            assert!(!is_zero(read(other)), "{other}");
        }
    });
}

#[test]
fn factoring_keeps_conjugates_together_and_powers_unexpanded() {
    with_terms(|| {
        assert_eq!(factor(read("a^2*x + 2*a*x^2 + x^3")), read("x*(a + x)^2"));
        assert_eq!(factor(read("(a^4 - x^4)/(a^2 + x^2)")), read("a^2 - x^2"));
        assert_eq!(factor(read("x*(1 + x)^5000 + (1 + x)^5000")), read("(1 + x)^5001"));
        assert_eq!(factor(read("sqrt(a + x)*x + a*sqrt(a + x)")), read("(a + x)^(3/2)"));
    });
}

#[test]
fn a_term_is_written_in_its_parts() {
    with_terms(|| {
        let change = |term: &str, kernel: &str| in_terms_of(read(term), read(kernel), None);
        assert_eq!(change("x^(2*n)/(1 + x^n)", "x^n"), Some(read("x^2/(1 + x)")));
        assert_eq!(change("exp(1 + 2*x) + exp(-x)", "exp(x)"), Some(read("E*x^2 + 1/x")));
        assert_eq!(change("sin(2*a + 2*x)*log(a + x)", "a + x"), Some(read("sin(2*x)*log(x)")));
        assert_eq!(change("x + x^2", "x^2"), None);
        assert_eq!(change("x", "x^x"), None);
        assert_eq!(decompose(read("x^2 + 1/x^2"), read("x + 1/x")).map(expand), Some(read("x^2 - 2")));
        assert_eq!(decompose(read("x^2 - 1/x^2"), read("x + 1/x")), None);
    });
}

#[test]
fn undetermined_coefficients_find_an_antiderivative_or_nothing() {
    with_terms(|| {
        let integrand = read("exp(x^2)*(2*x^2*log(x) - 1)/(x*log(x)^2)");
        let found = undetermined_coefficients(integrand, &[], &[], Bounds::RELEASED);
        assert_eq!(found, Some(read("exp(x^2)/log(x)")));
        assert_eq!(undetermined_coefficients(read("exp(x^2)"), &[], &[], Bounds::RELEASED), None);
    });
}

/// A product of powers of small polynomials, with the exponents given.
fn product(exponents: &'static [&'static str]) -> impl Strategy<Value = String> {
    let coefficient = || prop::sample::select(&["1", "2", "-3", "a", "-b"][..]);
    let rest = prop::sample::select(&["x", "x^2", "x + x^2", "x^3"][..]);
    let factor = (coefficient(), coefficient(), rest, prop::sample::select(exponents));
    let factor = factor.prop_map(|(a, b, rest, n)| format!("({a} + ({b})*({rest}))^({n})"));
    (-2..4, prop::collection::vec(factor, 1..3)).prop_map(|(m, factors)| format!("x^({m})*{}", factors.join("*")))
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn partial_fractions_keep_the_value_and_have_one_pole_each(text in product(&["-3", "-2", "-1", "1", "2"])) {
        with_terms(|| {
            let (term, poles) = (read(&text), |part: &Term| {
                part.factors().iter().filter(|factor| factor.has_x() && factor.exponent().looks_negative()).count()
            });
            let parts = partial_fractions(term).unwrap();
            assert_eq!(equal(parts, term, false), Verdict::Confirmed, "{text}");
            assert!(parts.terms().iter().all(|part| poles(part) <= 1), "{text}");
        });
    }

    #[test]
    fn hermite_reduction_keeps_the_value_and_ends(text in product(&["-5/2", "-2", "-4/3", "1/2", "3/2", "2", "m"])) {
        with_terms(|| {
            let integrand = read(&text);
            if let Some((closed, remainder)) = hermite_reduce(integrand) {
                let whole = closed + crate::rule::open_integral(remainder);
                assert_eq!(verify(whole, integrand, false), Verdict::Confirmed, "{text}");
                assert!(remainder.is_zero() || hermite_reduce(remainder).is_none(), "{text}");
            }
        });
    }

    #[test]
    fn every_form_keeps_the_value(first in product(&["-1", "1/2", "2", "m"]), second in product(&["-1/2", "1"])) {
        with_terms(|| {
            let term = read(&format!("{first} + {second}"));
            for form in [expand, expand_in_x, together, factor, factor_list, compact] {
                assert_eq!(equal(form(term), term, false), Verdict::Confirmed, "{term:?}");
            }
        });
    }
}
