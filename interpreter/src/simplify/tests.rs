use super::Simplifier;
use crate::term::{Term, limits};
use crate::testing::{STANDARD, read, with_terms};
use crate::verify::{self, Verdict};
use crate::{algebra, syntax};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// Each raw antiderivative must become the one beside it.
fn expect(integrand: &str, pairs: &[(&str, &str)]) {
    let wrong = |(raw, short): &(&str, &str)| {
        with_terms(|| {
            let found = Simplifier::new(&STANDARD, read(integrand)).simplify(read(raw));
            let verdict = verify::verify(found, algebra::derivative(read(raw)).unwrap(), false);
            (found != read(short) || verdict != Verdict::Confirmed)
                .then(|| format!("{raw} became {found:?}: {verdict:?}"))
        })
    };
    let wrong: Vec<String> = pairs.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn arguments_and_radicands_are_compacted() {
    expect(
        "a",
        &[
            ("atan(2*(x + 1/2)/sqrt(3))", "atan((2*x + 1)/sqrt(3))"),
            ("asin(1 - b*((a + x)/b - x/b) + x)", "asin(1 - a + x)"),
            ("sqrt(4*x^2 + 4) - sqrt(x^2 + 1)", "sqrt(x^2 + 1)"),
            ("atan(x/(sqrt(d)*sqrt(a - c/d)))/(sqrt(d)*sqrt(a - c/d))", "-atanh(x/sqrt(c - a*d))/sqrt(c - a*d)"),
        ],
    );
}

#[test]
fn hidden_constants_are_dropped() {
    expect(
        "a",
        &[
            ("(a + b*x)/b", "x"),
            ("log(3*a*x)", "log(x)"),
            ("(x + 2)/(x + 1)", "1/(x + 1)"),
            ("sin(x)^2 + cos(x)^2 + x", "x"),
            ("1/(x + 1)^2 - 1/(x + 1) - 1/(3*(x + 1)^3)", "x^3/(3*(x + 1)^3)"),
        ],
    );
}

#[test]
fn like_parts_are_collected() {
    expect(
        "a",
        &[
            ("2*(x + 1)^(5/2)/5 - 2*(x + 1)^(3/2)/3", "2*(3*x - 2)*(x + 1)^(3/2)/15"),
            ("x*(x + 1)^m + (x + 1)^m", "(x + 1)^(m + 1)"),
            ("x^2*exp(x) - 2*x*exp(x) + 2*exp(x)", "(x^2 - 2*x + 2)*exp(x)"),
            ("(a + b*x)^3*sqrt(a*x + b*x^2)/x^4", "(x*(a + b*x))^(7/2)/x^7"),
        ],
    );
}

#[test]
fn a_binomial_of_the_integrand_is_recovered() {
    expect("x*(a + b*log(x))", &[("a*x^2*exp(x) + b*x^2*exp(x)*log(x)", "x^2*exp(x)*(a + b*log(x))")]);
}

#[test]
fn circular_forms_are_related() {
    expect(
        "sin(x)",
        &[
            ("sin(x)/cos(x)^3", "tan(x)*sec(x)^2"),
            ("sqrt(a + b/cos(x)^2)", "sqrt(a + b*sec(x)^2)"),
            ("x*(a + a*tan(x)^2)", "a*x*sec(x)^2"),
            ("sqrt((1 - sin(x))*(1 + sin(x)))", "sqrt(cos(x)^2)"),
            ("(g*cos(x))^(1/3)*sec(x)", "g/(g*cos(x))^(2/3)"),
            ("2*tan(x/2)/(1 + tan(x/2)^2)", "sin(x)"),
            ("x*(cosh(x)^2 - sinh(x)^2)", "x"),
        ],
    );
}

#[test]
fn only_a_constant_multiple_changes_by_a_constant() {
    expect(
        "a",
        &[
            ("log(1 + x) - log(1 - x)", "2*atanh(x)"),
            ("(a - b)*log(1 + x) + (b - a)*log(1 - x)", "2*(a - b)*atanh(x)"),
            ("atan(tan(a + b*x))/b", "x"),
            ("log(exp(x)*(x + 1))", "x + log(x + 1)"),
            ("x*atan(tan(x))", "x*atan(tan(x))"),
            ("x*log(1 + x) - x*log(1 - x)", "2*x*atanh(x)"),
            ("x*log(2*x)", "x*log(2*x)"),
            ("sin(log(x^2))", "sin(log(x^2))"),
        ],
    );
}

#[test]
fn no_jump_is_introduced() {
    expect(
        "1",
        &[("atan(x/(x^2 + 1))", "atan(x/(x^2 + 1))"), ("sqrt(x^2)*log(2*x + 2)/x", "sqrt(x^2)*log(2*x + 2)/x")],
    );
}

#[test]
fn no_hole_is_introduced() {
    expect("1/(1 + cos(x))", &[("sin(x)/(1 + cos(x))", "sin(x)/(1 + cos(x))"), ("tan(x/2)", "tan(x/2)")]);
    expect("x*sin(x)", &[("5*cos(x) + 2*x*sin(x)", "5*cos(x) + 2*x*sin(x)")]);
}

#[test]
fn roots_merge_only_where_no_branch_changes() {
    expect(
        "1",
        &[
            ("sqrt(1 + x^2)*sqrt(1 - x^2)*asinh(x)/sqrt(1 - x^4)", "asinh(x)"),
            ("sqrt(x + 1)*sqrt(x - 1)", "sqrt(x + 1)*sqrt(x - 1)"),
        ],
    );
}

#[test]
fn a_sign_moves_into_an_odd_function() {
    expect("c", &[("sqrt(x^2)*atan(c*x)/x", "atan(c*sqrt(x^2))")]);
}

#[test]
fn polynomials_and_signs_read_as_usual() {
    expect("1", &[("x^3/3 + x^2/2 + x", "x^3/3 + x^2/2 + x"), ("x^2*log(x)/2 - x^2/4", "x^2*(2*log(x) - 1)/4")]);
}

#[test]
fn no_polynomial_is_nested_in_horner_form() {
    let answer = "(35*a^4*x^4 + 95*a^3*x^3 + 138*a^2*x^2 + 236*a*x + 788)*exp(x)";
    expect("1", &[(answer, answer)]);
}

#[test]
fn no_long_common_denominator_is_taken_out() {
    for function in ["x^k", "a*sin(k*x)"] {
        let terms: Vec<String> = (1..80).map(|k| format!("{function}/k").replace('k', &k.to_string())).collect();
        with_terms(|| {
            let short = Simplifier::new(&STANDARD, Term::x()).simplify(read(&terms.join(" + ")));
            assert!(!short.any(|part| part.as_number().is_some_and(|number| number.bits() > 32)), "{short:?}");
        });
    }
}

#[test]
fn a_base_may_stand_in_two_factors() {
    expect("1", &[("sqrt(2)*2^m*sin(x) + sqrt(2)*2^m*log(x)", "sqrt(2)*2^m*(sin(x) + log(x))")]);
}

#[test]
fn the_work_is_bounded_whatever_the_answer() {
    let terms: Vec<String> = (1..60).map(|k| format!("(a + {k}*b*sin(x))^{k}/(c + x^{k} + cos(x))")).collect();
    with_terms(|| {
        let (answer, start) = (read(&terms.join(" + ")), limits::spent());
        assert!(Simplifier::new(&STANDARD, Term::x()).simplify(answer).leaves() <= answer.leaves());
        assert!(limits::spent() - start < 3 * super::MOST_WORK);
    });
}

fn expressions(atoms: &'static [&'static str]) -> impl Strategy<Value = String> {
    select(atoms).prop_map(String::from).prop_recursive(4, 14, 2, |inner| {
        let exponents = &["2", "3", "-1", "-2", "1/2", "-1/2", "3/2", "1/3", "m", "m + 1"][..];
        prop_oneof![
            6 => (inner.clone(), select(&["+", "-", "*", "/"][..]), inner.clone()).prop_map(|(a, op, b)| format!("({a}){op}({b})")),
            2 => (inner.clone(), select(exponents)).prop_map(|(base, n)| format!("({base})^({n})")),
            1 => (select(&["log", "atan", "atanh", "asin"][..]), inner).prop_map(|(head, z)| format!("{head}({z})")),
        ]
    })
}

const ALGEBRAIC: &[&str] = &[
    "x",
    "a",
    "2",
    "x + 1",
    "1 - x",
    "a + b*x",
    "x^2 - 1",
    "sqrt(x)",
    "sqrt(a*x)",
    "sqrt(x^2)/x",
    "log(x)",
    "a + b*log(x)",
];
const PERIODIC: &[&str] = &[
    "x",
    "a",
    "1",
    "sin(x)",
    "cos(x)",
    "tan(x)",
    "sec(x)",
    "cot(x)",
    "csc(x)",
    "tan(x/2)",
    "1 + sin(x)",
    "1 - sin(x)",
    "sin(2*x)",
    "sqrt(a*cos(x))",
];
const EXPONENTIAL: &[&str] = &[
    "x",
    "a",
    "1",
    "sinh(x)",
    "cosh(x)",
    "tanh(x)",
    "coth(x)",
    "sech(x)",
    "csch(x)",
    "tanh(x/2)",
    "exp(x)",
    "exp(-2*x)",
    "2^x",
];

fn sums() -> impl Strategy<Value = String> {
    let of = |atoms| prop::collection::vec(expressions(atoms), 1..4).prop_map(|terms| terms.join(" + "));
    prop_oneof![of(ALGEBRAIC), of(PERIODIC), of(EXPONENTIAL)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_derivative_stays_and_the_answer_never_grows(text in sums()) {
        let fault = with_terms(|| {
            let raw = syntax::read_expression(&text, "x", &STANDARD.spellings).ok()?;
            let slope = limits::attempt(u64::MAX, || algebra::derivative(raw)).ok()?.filter(|slope| verify::verify(raw, *slope, false) == Verdict::Confirmed)?;
            let short = Simplifier::new(&STANDARD, read("sin(x)*(x + 1)*(a + b*log(x))")).simplify(raw);
            let wrong = matches!(verify::verify(short, slope, false), Verdict::Refuted | Verdict::OffCuts);
            (wrong || short.leaves() > raw.leaves()).then(|| format!("{short:?}"))
        });
        prop_assert_eq!(fault, None);
    }

    #[test]
    fn an_argument_keeps_its_value(text in sums()) {
        let fault = with_terms(|| {
            let raw = Term::call("erf", &[syntax::read_expression(&text, "x", &STANDARD.spellings).ok()?]) * Term::x();
            let short = Simplifier::new(&STANDARD, read("a*sin(x)")).simplify(raw);
            let wrong = |form| matches!(verify::equal(form, raw, false), Verdict::Refuted | Verdict::OffCuts);
            (wrong(short) && !wrong(raw)).then(|| format!("{short:?}"))
        });
        prop_assert_eq!(fault, None);
    }
}
