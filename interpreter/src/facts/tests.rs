use super::*;
use crate::api::{Engine, ErrorKind, Options};
use crate::testing::{assuming, read, with_terms};
use std::sync::LazyLock;

static ENGINE: LazyLock<Engine> =
    LazyLock::new(|| Engine::new(integrule_schema::load_shipped("default", integrule_rulesets::FILES)).unwrap());

#[test]
fn signs_follow_from_the_facts() {
    let table = [
        (
            "a > 0",
            "a^3 + 1, sqrt(a), exp(a) - 1, log(1 + a), atan(a), sqrt(a^2 + 1) - a, gamma(a), a^a",
            Signs::POSITIVE,
        ),
        ("a > b, b > c, c > 1", "a - c, a^2 - b^2, a - 1, log(a), 1/b - 1/a, 2*a - b - c", Signs::POSITIVE),
        ("-1 < a < 1", "1 - a^2, 2 - a^2, cos(a), 1 + a + a^2, Pi - 3*a, 1 - abs(a)", Signs::POSITIVE),
        ("0 < x < Pi", "sin(x), 4 - x, 2 + cos(x), sin(x/2), cos(x/2)", Signs::POSITIVE),
        ("n integer, n > 0", "n - 1, n^2 - 1, n - 1 + sin(n*Pi)", Signs::NOT_NEGATIVE),
        ("a real", "a^2, cosh(a) - 1, abs(a) - a, 1 - sin(a)", Signs::NOT_NEGATIVE),
        ("a real, b > 0", "a, a - b, b - 1, sin(b), log(b), a*b", Signs::ANY),
        ("a == 2*b, b > 0", "a - 2*b", Signs::ZERO),
    ];
    with_terms(|| {
        for (facts, terms, expected) in table {
            for term in terms.split(", ") {
                assert_eq!(assuming(facts, || signs(read(term))), Some(expected), "{term} if {facts}");
            }
        }
        for term in ["c", "sqrt(a)", "log(a)", "asin(a)", "I*a + 1", "a^(1/3)"] {
            assert_eq!(assuming("a real", || signs(read(term))), None, "{term}");
        }
    });
}

#[test]
fn terms_simplify_by_the_facts() {
    let table = [
        ("a > 0", "sqrt(a^2) + abs(a) + log(exp(a))", "3*a"),
        ("a < 0", "sqrt(a^2*b^2)", "-a*sqrt(b^2)"),
        ("a real", "sqrt(a^2)", "abs(a)"),
        ("a > b", "sqrt(a^2 - 2*a*b + b^2)", "a - b"),
        ("n integer", "sin(n*Pi) + cos(2*n*Pi) + floor(n) + sin(x + n*Pi)", "1 + n + (-1)^n*sin(x)"),
        ("n odd", "cos(n*Pi) + cos(n*Pi/2)", "-1"),
        ("x < 0", "abs(x) + sqrt(x^2) + sign(x)", "-2*x - 1"),
        ("0 < x < 1", "floor(x) + heaviside(2 - x) + asin(sin(x))", "1 + x"),
        ("x > 0", "Int(abs(x))", "Int(abs(x))"),
        ("a > 0, a^2 == 2", "a^4", "4"),
    ];
    with_terms(|| {
        for (facts, term, expected) in table {
            let term = read(term);
            assert_eq!(assuming(facts, || refine(term)), read(expected), "{term:?} if {facts}");
        }
    });
}

#[test]
fn nothing_outlives_the_facts_and_no_rule_sees_those_of_the_variable() {
    with_terms(|| {
        let (a, before) = (read("a"), read("abs(a)"));
        assert_eq!(supposing(&[Fact::Positive(a)], || read("abs(a)")), Ok(a));
        assert_eq!(supposing(&[Fact::Positive(-a)], || read("abs(a)")), Ok(-a));
        assert_eq!((read("abs(a)"), signs(a)), (before, None));
        assert_eq!(supposing(&[Fact::Positive(Term::x())], || read("abs(x)")), Ok(read("abs(x)")));
    });
}

#[test]
fn an_open_sign_names_what_would_decide_it() {
    with_terms(|| {
        let term = read("3*a*log(b)*(c^2 + 1)");
        let found = assuming("a > 0, b > 0, c real", || cases(2, &|| sign(term)));
        let gap = read("1 - b");
        let (less, greater) = (std::cmp::Ordering::Less, std::cmp::Ordering::Greater);
        assert_eq!(found, [(vec![Fact::Positive(gap)], Ok(less)), (vec![Fact::Positive(-gap)], Ok(greater))]);
    });
}

#[test]
fn samples_meet_the_facts() {
    with_terms(|| {
        for facts in
            ["1000 < a < b < 1000 + 1/1000", "a^2 + b^2 < 1/100", "a > 50, b < -a^2", "a integer, 2 < a < 4, b > a"]
        {
            let gaps = crate::testing::facts(facts).into_iter().filter(|fact| matches!(fact, Fact::Positive(_)));
            for (gap, seed) in gaps.flat_map(|gap| (0..3).map(move |seed| (gap.term(), seed))) {
                let value = assuming(facts, || typical(gap, seed)).unwrap();
                assert!(value.as_number().unwrap().is_positive(), "{facts}");
            }
        }
    });
}

#[test]
fn answers_respect_the_assumptions() {
    let table = [
        ("1/sqrt(a^2 - x^2)", "a > 0", "asin(x/a)"),
        ("Integrate[Abs[x]*Cos[2*n*Pi], x, Assumptions -> x < 0 && Element[n, Integers]]", "", "-x^2/2"),
        ("1/(x^2 + a)", "a < 0", "-atanh(x/sqrt(-a))/sqrt(-a)"),
        ("x^n", "n == -1", "log(x)"),
        ("x^n", "n positive integer", "x^(n + 1)/(n + 1)"),
        ("sin(x)*abs(cos(x))", "x > 0", "-abs(cos(x))*cos(x)/2"),
    ];
    for (problem, facts, expected) in table {
        let outcome = ENGINE.integrate(problem, &Options::default().assume(facts)).unwrap();
        assert_eq!((&*outcome.result, outcome.verified, outcome.assumptions.len()), (expected, true, 0), "{problem}");
    }
}

#[test]
fn bad_assumptions_are_named() {
    let table = [
        ("a > 1, b > a, b < 0", "the assumption `b < 0` contradicts the others"),
        ("a^2 < 0", "the assumption `a^2 < 0` never holds"),
        ("n integer, 0 < n < 1", "the assumption `n < 1` contradicts the others"),
        ("n even, n odd", "the assumption `n odd` contradicts the others"),
        ("a > 0, a == 0", "the assumption `a == 0` contradicts the others"),
        ("a == 1, a == 2", "the assumption `a == 2` contradicts the others"),
        ("a^2 + b^2 < 1, a*b > 1", "no values were found that meet all the assumptions"),
        ("sin(a) == a/2", "the assumption `sin(a) == a/2` cannot be solved for one value of a parameter"),
        ("a large", "the assumption `a large` cannot be read"),
        ("a > 0 || a < -1", "assumptions cannot offer alternatives"),
    ];
    for (facts, message) in table {
        let error = ENGINE.integrate("a*x", &Options::default().assume(facts)).unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Input, message));
    }
}
