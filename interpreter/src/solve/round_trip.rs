//! A seeded property test: the derivative of a random expression never integrates to a wrong answer.

use super::{Ending, Settings, solve};
use crate::rule::Library;
use crate::term::{self, Term, limits};
use crate::testing::DEFAULT;
use crate::verify::{self, Domain, Relation, Verdict};
use crate::{algebra, syntax};
use integrule_schema::Strategy as Search;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use std::cell::Cell;

const CASES: u32 = 500;
/// A tenth of the usual budget, to keep the failures short.
const WORK: u64 = 5_000_000;

/// Each `@` takes an expression.
#[rustfmt::skip]
const UNARY: [&str; 44] = [
    "@^2", "@^3", "1/@", "1/@^2", "sqrt(@)", "1/sqrt(@)", "@^(1/3)", "@^(3/2)", "@^n", "2^@", "a^@", "1 + @", "a - @", "I + @",
    "exp(@)", "exp(-@)", "log(@)", "log(-@)", "sin(@)", "cos(@)", "tan(@)", "cot(@)", "sec(@)", "csc(@)", "sinh(@)", "cosh(@)",
    "tanh(@)", "sech(@)", "asin(@)", "acos(@)", "atan(@)", "acot(@)", "asec(@)", "asinh(@)", "acosh(@)", "atanh(@)", "acsch(@)",
    "erf(@)", "fresnels(@)", "Ei(@)", "li(@)", "Si(@)", "polylog(2, @)", "lambertw(@)",
];

fn expression() -> impl Strategy<Value = String> {
    let atoms = select(&["x", "x", "x", "-x", "2*x", "I*x", "a + b*x", "1 - x^2", "sqrt(2) + x"][..]);
    atoms.prop_map(str::to_owned).prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            2 => (select(&UNARY[..]), inner.clone()).prop_map(|(form, a)| form.replace('@', &format!("({a})"))),
            1 => (inner.clone(), select(&["+", "*", "*", "/"][..]), inner).prop_map(|(a, op, b)| format!("({a}){op}({b})")),
        ]
    })
}

/// Whether the derivative was integrated, or what went wrong.
fn round_trip(library: &Library, text: &str) -> Result<bool, String> {
    let derivative = || algebra::derivative(syntax::read_expression(text, "x", &library.spellings).ok()?);
    // A random expression may divide by zero.
    let Ok(Some(integrand)) = limits::attempt(WORK, derivative) else { return Ok(false) };
    let show = |term: Term| syntax::print(term, "x", syntax::Syntax::Infix, &library.spellings);
    let strategy = Search { work: WORK, ..library.loaded.strategies[&library.loaded.strategy] };
    // With verification on, another candidate would hide a false step.
    let settings = Settings { strategy, verify: false, steps: false, dot: false, usage: false };
    let solution = solve(library, integrand, &settings, &show);
    if !matches!(solution.ending, Ending::Solved { .. }) {
        return Ok(false);
    }
    // Difference quotients do not rest on the derivatives that made the integrand.
    match verify::examine(solution.value, Relation::Slope, integrand, Domain::NearRealAxis).verdict {
        Verdict::Refuted => Err(format!("{} is no antiderivative of {}", show(solution.value), show(integrand))),
        verdict => Ok(verdict == Verdict::Confirmed),
    }
}

#[test]
fn a_derivative_never_integrates_to_a_wrong_answer() {
    let confirmed = Cell::new(0);
    let config =
        ProptestConfig { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let outcome = TestRunner::new(config).run(&expression(), |text| {
        let solved = stacker::grow(64 << 20, || term::scope(Some(DEFAULT.clone()), || round_trip(&DEFAULT, &text)));
        confirmed.set(confirmed.get() + u32::from(solved.map_err(TestCaseError::fail)?));
        Ok(())
    });
    outcome.unwrap();
    assert!(confirmed.get() > CASES * 4 / 5, "only {} of {CASES} answers were confirmed", confirmed.get());
}
