use super::{Ending, Settings, Solution, solve};
use crate::numeric::real_value;
use crate::search::Method;
use crate::term::{self, Class, Term};
use crate::testing::{DEFAULT, read};

/// Shows `inspect` the integrand and what the default ruleset makes of it.
fn solved(text: &str, inspect: impl FnOnce(Term, Solution) + Send) {
    let strategy = DEFAULT.loaded.strategies[&DEFAULT.loaded.strategy];
    let settings = Settings { strategy, verify: true, steps: false, dot: false, usage: false };
    term::scope(Some(DEFAULT.clone()), || {
        let integrand = read(text);
        inspect(integrand, solve(&DEFAULT, integrand, &settings, &|term| format!("{term:?}")));
    });
}

fn assert_area(text: &str, from: f64, to: f64) {
    const PIECES: u32 = 1200;
    solved(text, |integrand, solution| {
        assert_eq!(solution.ending, Ending::Solved { verified: true }, "{text}");
        let at = |term: Term, x: f64| term.at(Term::ratio((x * 1e9) as i64, 1_000_000_007));
        let width = (to - from) / f64::from(PIECES);
        let heights = (0..PIECES).map(|k| at(integrand, from + width * (f64::from(k) + 0.5)));
        let area = width * heights.map(|height| real_value(height).expect(text)).sum::<f64>();
        let difference = real_value(at(solution.value, to) - at(solution.value, from));
        assert!(difference.is_some_and(|found| (found - area).abs() < 0.03), "{text}: {difference:?} for {area}");
    });
}

/// Integrands that are bounded on the real line.
const BOUNDED: &str = "
    1/(5-3*sin(2*x+1)); 1/(1+sin(x)^2); 1/(3+cos(x)+sin(x)); 1/(2+cos(x))^2; cos(x)/(2+cos(x));
    1/(4*cos(x)^2+9*sin(x)^2); 1/(sin(x)^4+cos(x)^4); 1/(1+sin(x)^4); sin(x)^2/(2+sin(x)*cos(x)); 1/(3+tan(x)^2);
    1/(1+tan(x)^2)^2; 1/(cos(x)-3); 1/(2+cos(x)+cos(x)^2); 1/(3+sin(x)^3); (1+sin(x))/(3+2*cos(x));
    1/((2+sin(x))*(3+cos(x))); 1/(3+sin(x)+cos(x)^2); sqrt(2+cos(x)); 1/sqrt(3+sin(x)); sqrt(1+sin(x)^2);
    1/sqrt(4+sin(x)+2*cos(x)); sqrt(1+sin(x)); sqrt(1-cos(x)); (1+cos(x))^(3/2); sqrt(sin(x)^2); 1/(2+sec(x)^2);
    sin(x)^2*cos(x)^4; 1/(sin(x)^6+cos(x)^6); 1/(2+cos(2*x)); cos(x)^2/(1+sin(x)^2); 1/(5+4*cos(x))^3;
    1/(2+sin(x)*cos(x)+cos(x)^2); 1/(pi+cos(x)); 1/(sqrt(2)+sin(x)); 1/((2+cos(x))*sqrt(3+cos(x)));
    sqrt(1-sin(2*x)); 1/(1+cot(x)^4); 1/(1+tan(x)+tan(x)^2); sqrt(cos(x)^2+4*sin(x)^2); 1/(1+cosh(x)); sech(x);
    (3*tan(x)^2-2)*sec(x)^2/(1+(tan(x)^3-2*tan(x))^2); (3*cot(x)^2-2)*csc(x)^2/(1+(cot(x)^3-2*cot(x))^2);
    sqrt(1-sin(x)); sqrt(2+2*cos(3*x)); sqrt(1-sin(x)^2); 1/(2+cot(x)+cot(x)^2); 1/(5+cot(x)^2); 1/(1+cosh(x)^2);
    abs(sin(2*x)); abs(x^2-2); x*abs(x-1); exp(-abs(x-2)); x*heaviside(x-3); floor(x/2); sign(cos(x));
    (1+x^2)/(1+x^4); (3*x^2+1)/(x^6+2*x^4+x^2+5); (x^2+2*x-1)/(x^4+5*x^2+6*x+4); 1/(1+x^6); x^2/(3+x^2+x^4);
    abs(abs(x)-1); abs(x^3-x); abs(exp(x/4)-2); x*abs(sin(x)); abs(sin(x)+cos(x)); heaviside(cos(x)); abs(sin(x)-1/2);
    1/(2+abs(sin(x))); (x-floor(x))^2; floor(x)*sin(x); heaviside(1-x^2); sqrt(1+abs(x)); sqrt(1-cos(2*x))";

#[test]
fn an_antiderivative_with_numeric_coefficients_gives_the_area_over_several_periods() {
    BOUNDED.split(';').for_each(|text| assert_area(text.trim(), -4.1, 7.3));
}

/// Common forms that have no rule of their own, and so no example in the ruleset.
const COMPOSITE: &str = "
    x*cos(log(3*x+2)); (1+x)*exp(x^n); (x+(1+x)*atan(x))/(1+x)^3; (1+atanh(x))*atanh(x); (1+x^r)^2/log(x);
    x/log(3*x)^3; sqrt(1+log(x^n)); abs(x^2+x+1); x*sign(-2-sin(x));
    x/(a+b*tan(x)); x/(a+b*coth(x)); (3+log(1-2*x))*polylog(2,2*x)/x; (1+x)^(3/2)*sin(2*x); (1+x)^(3/2)*cosh(2*x);
    sin(2*k+b*x)/sqrt(c+d*x); cosh(2*k+b*x)/sqrt(c+d*x); Derivative(1,f,x)*exp(Derivative(0,f,x));
    x*Derivative(1,f,x^2); x*cos(x)/(a+b*sin(x)); x*sinh(x)/(a+b*cosh(x)); x/(a+b*sin(x)); x^2/(3+cosh(2*x));
    log(x)/(x*(1+x)*(2+x^2)); (1+x)^2*sin(x^3); (1+2*x)*tan(x+x^2); sin(sqrt(x)/sqrt(1+x))/(x+x^2);
    (1+2*x)*exp(x+x^2)*sqrt(x+x^2); exp(sqrt(x)/sqrt(1+x))/(x*(1+x))";

#[test]
fn general_rules_combine_to_solve_special_forms() {
    for text in COMPOSITE.split(';') {
        solved(text.trim(), |_, solution| assert_eq!(solution.ending, Ending::Solved { verified: true }, "{text}"));
    }
}

#[test]
fn fewer_leaves_are_not_bought_with_long_numbers() {
    solved("tan(x)^100", |_, solution| {
        assert_eq!((solution.ending, solution.value.leaves_of_long_numbers()), (Ending::Solved { verified: true }, 0));
    });
}

#[test]
fn it_gives_the_area_between_two_poles() {
    for (text, from, to) in [
        ("1/(3+5*cos(x))", 2.5, 3.7),
        ("1/(1+tan(x))", 0.0, 2.0),
        ("1/(1-3*sin(x)^2)", 1.0, 2.0),
        ("1/(1+cos(x)+sin(x))", 0.0, 3.0),
        ("1/(1-cos(x)+sin(x))", 1.0, 4.0),
        ("1/(1+2*sin(x))", 1.0, 3.5),
        ("1/(sin(x)+cos(x))", 0.0, 2.0),
        ("1/(2+3*cos(x)+sin(x))", 3.0, 3.7),
        ("1/(1+sin(x))", -1.0, 4.0),
        ("cot(x)^2", 1.0, 2.0),
        ("1/(2+sinh(x))", 0.0, 5.0),
        ("1/(cot(x)^2-3)", -0.4, 0.4),
        ("sqrt(cot(x)^2+2)", 1.0, 2.0),
        ("1/(2+sec(x))", 1.0, 2.0),
    ] {
        assert_area(text, from, to);
    }
}

#[test]
fn each_kind_of_integrand_gets_a_small_answer_of_the_lowest_class() {
    for (text, class, most_leaves) in [
        ("(3 + 1.5*x)*exp(0.7*x)", Class::Elementary, 25),
        ("x^3000000", Class::Rational, 7),
        ("x^2*(2 - x)^1500", Class::Rational, 40),
        ("x*(3 - x)^900", Class::Rational, 25),
        ("x*(c + x)^900", Class::Rational, 25),
        ("1/(x*sqrt(x^4))", Class::Algebraic, 12),
        ("1/(x^4*sqrt(x^2 - 4))", Class::Algebraic, 30),
        ("1/(x^8 - 16*c^2)", Class::Elementary, 140),
        ("x^2/(1 - pi*x^2 + pi^2*x^4)", Class::Elementary, 90),
        ("sqrt(x)/(2 + x + x^5 + 3*x^6)", Class::RootSum, 120),
        ("cos(j*pi*x/a)*sin(k*pi*x/a)", Class::Elementary, 60),
        ("sin(x)/(4 - sin(x - a)^2)^(3/2)", Class::Elementary, 70),
        ("x*exp(-(log(x - 1) - a)^2)/(x - 1)", Class::Special, 60),
        ("log(2 - x)*log(3 + x)", Class::Special, 90),
        ("x^k/log(x)^3", Class::Special, 60),
        ("exp(-x^5)", Class::Special, 25),
        ("(x - 2)/((x + 2)*sqrt(4*x + x^2 + x^3))", Class::Elementary, 35),
        ("x*sqrt(abs(x - 1))", Class::Special, 50),
        ("acsc(2*x)", Class::Elementary, 30),
    ] {
        solved(text, |_, Solution { ending, value, .. }| {
            assert_eq!(ending, Ending::Solved { verified: true }, "{text}");
            assert!(
                value.class() <= class && value.leaves() <= most_leaves && !value.has_imaginary_unit(),
                "{value:?}"
            );
        });
    }
}

#[test]
fn an_unknown_function_is_left_open() {
    for (text, name) in [("g[x]^(1/3)", "g"), ("x*Derivative[1][g][x]^3", "g"), ("f[x]", "f"), ("x + Foo[x, 0]", "Foo")]
    {
        solved(text, |_, solution| {
            assert!(solution.value.has_integral(), "{text}");
            assert_eq!(solution.ending, Ending::UnknownFunction(name.to_owned()), "{text}");
        });
    }
}

#[test]
fn an_answer_names_what_it_assumes_but_for_what_the_integrand_needs() {
    solved("x^(2*k)/a", |_, solution| assert_eq!(solution.assumptions, [read("2*k + 1")]));
}

#[test]
fn a_terminal_rule_labels_only_what_nothing_else_closes() {
    solved("1/(x*(1 + exp(x)))", |_, solution| assert_eq!(solution.ending, Ending::NoClosedForm));
    solved("exp(x)/log(x) - exp(x)/(x*log(x)^2)", |_, solution| {
        assert_eq!(solution.value, read("exp(x)/log(x)"));
        assert!(!solution.used.contains(&Method::Linearity));
    });
}

#[test]
fn a_number_in_disguise_is_seen() {
    solved("x^(3*(k + 1) - 3*k)/sqrt(a + (2*(c - 1) - 2*c + 2)*x)", |_, solution| {
        assert_eq!(solution.value, read("x^4/(4*sqrt(a))"));
    });
}
