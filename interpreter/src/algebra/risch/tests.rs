use super::*;
use crate::algebra::{derivative, is_rational_function, together};
use crate::rule::open_integral;
use crate::testing::{read, with_terms};
use crate::verify::{Verdict, verify};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const WORK: u64 = 3_000_000;

/// An element of a tower of these functions. Each `@` takes an element.
fn element(functions: &'static [&'static str]) -> impl Strategy<Value = String> {
    let atoms = select(&["x", "x", "x", "2*x", "x + 1", "x^2", "1/x", "3", "a - x"][..]);
    atoms.prop_map(str::to_owned).prop_recursive(3, 8, 2, move |inner| {
        let operation = select(&["+", "-", "*", "*", "/"][..]);
        prop_oneof![
            (select(functions), inner.clone()).prop_map(|(form, a)| form.replace('@', &format!("({a})"))),
            (inner.clone(), operation, inner).prop_map(|(a, op, b)| format!("({a}){op}({b})")),
        ]
    })
}

/// Integrates, and checks the value of what comes back. It gives the terms that are left and no rational functions.
fn left_of(integrand: Term) -> Option<Vec<Term>> {
    let (closed, mut left) = elementary_part(integrand, WORK)?;
    let whole = closed + Term::sum(left.iter().copied().map(open_integral));
    assert_ne!(verify(whole, integrand, false), Verdict::Refuted, "{whole:?} for {integrand:?}");
    left.retain(|term| !is_rational_function(*term));
    Some(left)
}

/// The derivative of a text, over one denominator so that it does not show how it was made.
fn disguised_derivative(text: &str) -> Option<Term> {
    let read = || crate::syntax::read_expression(text, "x", &crate::testing::STANDARD.spellings).ok();
    // A random element may divide by zero.
    limits::attempt(WORK, || derivative(read()?).map(together)).ok()?
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_derivative_in_exponentials_and_logarithms_is_integrated(
        text in element(&["exp(@)", "exp(-@)", "log(@)", "@^2", "1/(1 + @^2)", "2^@", "atan(@)", "cosh(@)"])
    ) {
        with_terms(|| {
            if let Some(integrand) = disguised_derivative(&text) {
                assert_eq!(left_of(integrand).unwrap_or_default(), [], "{text}");
            }
        });
    }

    #[test]
    fn a_derivative_in_tangents_is_never_said_to_have_no_integral(
        text in element(&["tan(@)", "sin(@)", "cos(@)", "atan(@)", "exp(@)", "log(@)", "@^2"])
    ) {
        with_terms(|| {
            if let Some(integrand) = disguised_derivative(&text) {
                left_of(integrand);
                assert!(!is_never_elementary(integrand, WORK), "{text}");
            }
        });
    }

    #[test]
    fn the_stages_keep_the_value_of_any_element(
        text in element(&["exp(@)", "log(@)", "tan(@)", "cos(@)", "sqrt(@)", "@^(1/3)", "erf(@)", "asin(@)", "lambertw(@)"])
    ) {
        with_terms(|| _ = disguised_derivative(&format!("x*({text})")).map(|integrand| left_of(integrand / read("1 + x"))));
    }
}

#[test]
fn each_kind_of_storey_and_of_residue_is_integrated() {
    with_terms(|| {
        for text in [
            // Residues of degree 2, with Rioboo's arctangents, and of degree 3.
            "atanh(sqrt(2)*x/log(x))*sqrt(2)",
            "atan(exp(x)^3 - 3*exp(x)) + atan(x*exp(x))",
            // The leading terms of the differential equation cancel.
            "exp(x)*log(x)^3/(1 + x)^5",
            "exp(x + 1/(1 + exp(x)))*(1 + exp(-x))^4",
            "exp(1/log(x))*x^3",
            // Tangents, with poles at 1 + t^2 and below an exponential.
            "x*sin(x)^3*cos(2*x)/(1 + x^2)",
            "exp(x*tan(x))/(x + cos(x))",
            "log(x + sin(x))*sin(exp(x))",
            // Dependent storeys.
            "log(x^2)*log(x)*log(2*x)^2",
            "exp(x/2)/(x + exp(x/3)) + 4^x/(x + 2^x)",
            // Declared functions and roots.
            "erf(x)^2/(x + erf(x))",
            "x*polylog(3, x)/polylog(2, x)",
            "sqrt(1 + log(x))*asin(x)/(x + exp(x))",
            "exp(x)/(1 + lambertw(x))",
            "x*gamma(x)",
        ] {
            assert_eq!(left_of(disguised_derivative(text).unwrap()), Some(Vec::new()), "{text}");
        }
        assert_eq!(left_of(read("(x - 1)*exp(x)*x/(x^3 + x^2*exp(x) + exp(3*x))")), Some(Vec::new()));
    });
}

#[test]
fn an_arctangent_has_no_needless_pole() {
    with_terms(|| {
        for text in ["atan(x + sin(x))", "atan(x*exp(-x))", "atan(exp(x) + x/exp(x))"] {
            let (closed, left) = elementary_part(disguised_derivative(text).unwrap(), WORK).unwrap();
            assert!(left.is_empty() && closed.leaves() <= read(text).leaves() + 8, "{closed:?}");
        }
    });
}

#[test]
fn nothing_is_divided_by_a_piecewise_constant_that_may_be_zero() {
    with_terms(|| assert_eq!(left_of(read("1/((1 + x)*log(exp(1 + x)))")), None));
}

#[test]
fn a_proof_is_given_only_where_the_tower_decides() {
    with_terms(|| {
        for text in [
            "exp(x^2)",
            "x^x",
            "exp(x)/x",
            "1/log(x)",
            "sin(x)/x",
            "x*tan(x)",
            "exp(exp(x))",
            "1/(x + exp(x))",
            "log(x)/(1 + x)",
            "sin(sin(x))",
            "atan(x)/x",
            "exp(a*x^2)",
            "2^x/x",
            "x/sinh(x)",
            "log(log(x))",
            "1/(x + sin(x))",
            "cos(x^2)",
        ] {
            assert!(is_never_elementary(read(text), WORK), "{text}");
        }
        for text in [
            "x*exp(x^2)",
            "1/(1 + x^5)",
            "exp(x)*sin(x)",
            // Elementary by relations that the tower does not hold.
            "exp(x^2)*(log(x^2) - 2*log(x))",
            "exp(x^2*(sin(1)^2 + cos(1)^2 - 1))",
            "exp(2*atanh(x))/x",
            "exp(x + log(x)/2)/sqrt(x)",
            "exp(2*I*atan(x))/x",
            "sin(atan(x))/x",
            "x^n*exp(x)",
            // Not elementary, but beyond the theorem.
            "sqrt(x)*exp(x)",
            "erf(x)/x",
        ] {
            assert!(!is_never_elementary(read(text), WORK), "{text}");
        }
    });
}

#[test]
fn the_stages_follow_each_other_down_the_tower() {
    with_terms(|| {
        let mut left = disguised_derivative("x/(x + exp(x)) + log(1 + x*exp(x)) + exp(x)/x + atan(x)/2").unwrap();
        left = left.split_constant_factor().1;
        for wanted in [Stage::Hermite, Stage::Residues, Stage::Polynomial] {
            let (stage, _, next) = next_stage(left, WORK).unwrap();
            assert!(stage == wanted);
            left = next.split_constant_factor().1;
        }
        assert!(is_rational_function(left));
        assert!(next_stage(read("exp(x)/(1 + x)^2"), WORK).is_none());
        assert!(next_stage(read("x^9000*exp(x)"), 10_000).is_none());
    });
}
