use super::{Halt, Identities, Values};
use crate::rule::Library;
use crate::term::{self, Term, limits};
use crate::testing::{STANDARD, read, with_terms};
use crate::verify::{self, Domain, Relation, Verdict};
use crate::{algebra, syntax};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use std::sync::Arc;

const WORK: u64 = 400_000;

fn cheapest(library: &Library, term: Term) -> (Term, Halt) {
    let mut values = Values::new(library);
    let halt = values.saturate(term, WORK, Identities::All);
    (values.extract(term, WORK), halt)
}

#[test]
fn a_term_is_shortened_by_way_of_longer_ones() {
    for (long, short) in [
        ("2*erf(x) + 2*erfc(x)", "2"),
        ("sin(a)*cos(x) + cos(a)*sin(x)", "sin(a + x)"),
        ("(tan(a) + tan(b))/(1 - tan(a)*tan(b))", "tan(a + b)"),
        ("3*sin(x) - 4*sin(x)^3", "sin(3*x)"),
        ("(exp(2*x) - 1)/(exp(2*x) + 1)", "tanh(x)"),
        ("cos(3*acos(x))/x", "4*x^2 - 3"),
        ("factorial(x)/gamma(x)", "x"),
        ("x*(besselj(0, x) + besselj(2, x))", "2*besselj(1, x)"),
        ("4*atan(1/5) - atan(1/239)", "pi/4"),
        ("exp(log(x + sin(x)^2 + cos(x)^2)^2)", "exp(log(x + 1)^2)"),
    ] {
        with_terms(|| assert_eq!(cheapest(&STANDARD, read(long)).0, read(short), "{long}"));
    }
}

#[test]
fn no_branch_is_changed() {
    for text in ["sqrt(x^2)", "log(exp(x))", "asin(sin(x))", "atan(x) + acot(x)", "log(x^2) - 2*log(x)"] {
        with_terms(|| assert_eq!(cheapest(&STANDARD, read(text)), (read(text), Halt::Saturated), "{text}"));
    }
}

#[test]
fn equal_arguments_make_equal_calls() {
    with_terms(|| {
        let (mut values, [long, short]) = (Values::new(&STANDARD), ["zeta(asin(x) + acos(x))", "zeta(pi/2)"].map(read));
        values.saturate(short, WORK, Identities::All);
        values.saturate(long.children()[0], WORK, Identities::All);
        assert_eq!(super::add(&mut values.graph, long), values.class(short).unwrap());
    });
}

#[test]
fn an_explanation_is_a_chain_that_names_its_identities() {
    with_terms(|| {
        let (mut values, term) = (Values::explaining(&STANDARD), read("x*gamma(x)/factorial(x) + erfc(x) + erf(x)"));
        values.saturate(term, WORK, Identities::All);
        let steps = values.explain(term, Term::int(2));
        assert_eq!((steps[0].before, steps[steps.len() - 1].after), (term, Term::int(2)));
        assert!(steps.windows(2).all(|pair| pair[0].after == pair[1].before));
        let name = |record: usize| &*STANDARD.loaded.identities[record].record.name;
        assert!(steps.iter().filter_map(|step| step.identity).any(|record| name(record) == "expand/factorial"));
    });
}

#[test]
fn a_constant_in_disguise_is_proved_or_else_presumed() {
    for (text, plain, presumed) in [
        ("x^(log(9)/log(3))", "x^2", 0),
        ("x + a*(gamma(b + 1) - b*gamma(b))", "x", 0),
        ("(x + log(6))/(x + log(2) + log(3))", "1", 0),
        ("exp(x*(cosh(x)^2 - sinh(x)^2))", "exp(x)", 0),
        ("x^(2*cos(pi/7) - 2*cos(2*pi/7) + 2*cos(3*pi/7))", "x", 1),
    ] {
        with_terms(|| {
            let found = Values::new(&STANDARD).undisguised(read(text));
            assert_eq!((found, algebra::presumed_zeros().len()), (read(plain), presumed), "{text}");
        });
    }
}

#[test]
fn what_is_only_near_zero_or_zero_in_places_stays() {
    for text in ["erf(9) - 1", "sqrt(a^2) - a", "sqrt((a + 100)^2) - a - 100", "log(exp(a)) - a", "exp(pi*sqrt(163))"] {
        with_terms(|| {
            assert_eq!(Values::new(&STANDARD).undisguised(read(text)), read(text));
            assert!(!algebra::is_zero(read(text)), "{text}");
        });
    }
}

#[test]
fn an_identity_that_explodes_ends_within_its_budget() {
    let files = [
        ("wild/ruleset.ron", r#"Ruleset(format: 1, name: "wild", files: ["wild.ron"])"#),
        ("wild/wild.ron", r#"[Identity(name: "wild", pattern: "erf(u)", result: "erf(u + 1) + erf(2*u)*erf(u^2)")]"#),
    ];
    let loaded = integrule_schema::load_shipped("wild", [integrule_rulesets::FILES, &files].concat().leak()).unwrap();
    let library = Arc::new(Library::compile(loaded).unwrap());
    term::scope(Some(library.clone()), || {
        let (term, start) = (read("x*erf(x) + sin(erf(x^3))"), limits::spent());
        assert_eq!(cheapest(&library, term).0, term);
        assert!(limits::spent() - start < 3 * WORK);
    });
}

/// Each `@` takes an expression.
#[rustfmt::skip]
const FORMS: [&str; 36] = [
    "@^2", "@^3", "1/@", "sqrt(@)", "1 + @", "1 - @", "2*@", "@/2", "I*@", "4^@", "x^@", "exp(@)", "log(@)", "log(2*@)",
    "sin(@)", "cos(@)", "tan(@)", "sec(@)", "sin(2*@)", "cos(@/2)", "sinh(@)", "cosh(@)", "coth(@)", "asin(@)", "acos(@)",
    "atan(@)", "acot(@)", "asinh(@)", "acosh(@)", "atanh(@)", "erf(@)", "erfc(@)", "gamma(1 + @)", "gamma(-@)",
    "exp(I*@)", "uppergamma(3/2, @)",
];

fn expression() -> impl Strategy<Value = String> {
    select(&["x", "x", "-x", "a", "a + x", "3/2"][..]).prop_map(str::to_owned).prop_recursive(3, 6, 2, |inner| {
        let operator = select(&["+", "-", "*", "/"][..]);
        prop_oneof![
            3 => (select(&FORMS[..]), inner.clone()).prop_map(|(form, a)| form.replace('@', &format!("({a})"))),
            2 => (inner.clone(), operator, inner).prop_map(|(a, op, b)| format!("({a}){op}({b})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn each_class_has_one_value(text in expression()) {
        let fault = with_terms(|| {
            let term = syntax::read_expression(&text, "x", &STANDARD.spellings).ok()?;
            let mut values = Values::new(&STANDARD);
            values.saturate(term, 20_000, Identities::All);
            let mut members: Vec<Term> = values.graph.analysis.nodes.keys().copied().collect();
            members.sort_unstable();
            members.into_iter().map(|member| (member, values.forms(member)[0])).find_map(|(member, best)| {
                let compare = || verify::examine(member, Relation::Equal, best, Domain::NearRealAxis).verdict;
                let verdict = (member != best).then(|| limits::attempt(100_000, compare).ok())??;
                matches!(verdict, Verdict::Refuted | Verdict::OffCuts).then(|| format!("{member:?} is not {best:?}"))
            })
        });
        prop_assert_eq!(fault, None);
    }
}
