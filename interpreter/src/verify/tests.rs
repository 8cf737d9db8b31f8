use super::Verdict::{self, Confirmed, OffCuts, Refuted, Unknown};
use super::{equal, verify};
use crate::numeric::real_value;
use crate::term::{INTEGRAL, SUBSTITUTION, Term};
use crate::testing::{read, with_terms};

fn expect(verdict: Verdict, real: bool, pairs: &[(&str, &str)]) {
    for (antiderivative, integrand) in pairs {
        let found = with_terms(|| verify(read(antiderivative), read(integrand), real));
        assert_eq!(found, verdict, "{antiderivative} for {integrand}");
    }
}

const RIGHT: &[(&str, &str)] = &[
    ("(a + b*x)^(n + 1)/(b*(n + 1))", "(a + b*x)^n"),
    ("x^1000001/1000001", "x^1000000"),
    ("x^1001/1001 + x^1002/1002 + x^1005/1005", "x^1000 + x^1001 + x^1004"),
    ("x*hyper([1, 1, 1], [2, 2, 2], x)", "hyper([1, 1], [2, 2], x)"),
    ("exp(exp(exp(x)))", "exp(x + exp(x) + exp(exp(x)))"),
    ("sqrt(x^2)/x*sin(x)", "sqrt(x^2)*cos(x)/x"),
    ("x*asech(x) + sqrt(1/(1 + x))*sqrt(1 + x)*asin(x)", "asech(x)"),
    ("x*erf(x) + exp(-x^2)/sqrt(pi)", "1 - erfc(x)"),
    ("-uppergamma(n + 1, x)", "x^n*exp(-x)"),
    ("x*uppergamma(n, x) - uppergamma(n + 1, x)", "uppergamma(n, x)"),
    ("x*expint(n, x)/n - exp(-x)/n", "expint(n, x)"),
    ("polylog(n + 1, a*x)", "polylog(n, a*x)/x"),
    ("x*hyp2f1(-p, 1/n, 1 + 1/n, -b*x^n)", "(1 + b*x^n)^p"),
    ("x^(m + 1)*appellf1(m + 1, -p, -q, m + 2, -a*x, -b*x)/(m + 1)", "x^m*(1 + a*x)^p*(1 + b*x)^q"),
    ("elliptic_f(asin(x), m)", "1/(sqrt(1 - x^2)*sqrt(1 - m*x^2))"),
    ("x*besselj(1, x)", "x*besselj(0, x)"),
    ("x*(lambertw(x) - 1 + 1/lambertw(x))", "lambertw(x)"),
    ("RootSum[Function[t, t^5 + a*t + 1], Function[t, Log[x - t]/(5*t^4 + a)]]", "1/(x^5 + a*x + 1)"),
    ("f[x]*Derivative[1][g][x]", "Derivative[1][f][x]*Derivative[1][g][x] + f[x]*Derivative[2][g][x]"),
];

#[test]
fn right_answers_are_confirmed() {
    expect(Confirmed, false, RIGHT);
    expect(Confirmed, false, &[("sin(x)^2 + cos(x)^2", "0"), ("10^60*(sin(x)^2 + cos(x)^2) + x", "1")]);
}

#[test]
fn slightly_wrong_answers_are_refuted() {
    for (antiderivative, integrand) in RIGHT {
        expect(Refuted, false, &[(&format!("({antiderivative})*(1 + 1/10^8)"), integrand)]);
    }
}

#[test]
fn an_infinite_constant_is_seen_where_the_derivative_needs_more_precision() {
    let slow = "10^60*(sin(x)^2 + cos(x)^2) + x + log(x + 3)/10^200";
    let slope = "1 + 1/(10^200*(x + 3))";
    expect(Confirmed, false, &[(slow, slope)]);
    expect(Refuted, false, &[(&format!("{slow} + a^20/(sin(1)^2 + cos(1)^2 - 1)"), slope)]);
}

#[test]
fn wrong_branches_are_refuted() {
    let pairs = [
        ("x^2/2", "sqrt(x^2)"),
        ("asin(x/a)", "1/sqrt(a^2 - x^2)"),
        ("acosh(x)", "1/sqrt(x^2 - 1)"),
        ("log(x)^2", "log(x^2)/x"),
        ("log(abs(x))", "1/x"),
        ("2*sqrt(a)*x^(3/2)/3", "sqrt(a*x)"),
    ];
    expect(Refuted, false, &pairs);
    expect(OffCuts, false, &[("2*sqrt(x - 1)", "sqrt(1/(x - 1))")]);
}

#[test]
fn a_root_splits_over_no_two_names() {
    let names = ["x", "a", "b", "c", "d", "f", "g"];
    for (u, v) in names.iter().flat_map(|u| names.iter().filter(move |v| u != *v).map(move |v| (u, v))) {
        for sign in ["*", "/"] {
            let side = |root: String| read(&format!("a + b + c + d + f + g + {root}"));
            let split = || equal(side(format!("sqrt({u}){sign}sqrt({v})")), side(format!("sqrt({u}{sign}{v})")), false);
            assert_eq!(with_terms(split), Refuted, "sqrt({u}{sign}{v})");
        }
    }
}

#[test]
fn an_infinite_answer_is_refuted() {
    expect(Refuted, false, &[("x + 1/(sin(a)^2 + cos(a)^2 - 1)", "1"), ("x + hyp2f1(1, a, -2, b)", "1")]);
}

#[test]
fn real_answers_are_compared_at_real_points() {
    let right = [
        ("x*abs(x)/2", "abs(x)"),
        ("x*floor(x) - floor(x)*(floor(x) + 1)/2", "floor(x)"),
        ("(x - a)*heaviside(x - a)", "heaviside(x - a)"),
        ("sign(log(x))*(x*log(x) - x)", "abs(log(x))"),
    ];
    expect(Confirmed, true, &right);
    expect(Refuted, true, &[("x^2/2", "abs(x)"), ("-cos(x)*sign(x)", "abs(sin(x))")]);
}

#[test]
fn a_function_with_no_values_refutes_only_where_it_cancels() {
    expect(Confirmed, false, &[("x*polygamma(n - 1, x) - polygamma(n - 2, x)", "x*polygamma(n, x)")]);
    expect(Refuted, false, &[("polygamma(n - 1, x) + x", "polygamma(n, x)")]);
    expect(Unknown, false, &[("polygamma(n, x)", "polygamma(n, x)")]);
}

#[test]
fn open_integrals_and_substitutions_are_differentiated() {
    with_terms(|| {
        let integral = |text| Term::inert_call(INTEGRAL, &[read(text)]);
        let substituted = Term::inert_call(SUBSTITUTION, &[integral("exp(x)/(1 + x)"), read("x^2")]);
        assert_eq!(verify(substituted, read("2*x*exp(x^2)/(1 + x^2)"), false), Confirmed);
        assert_eq!(verify(read("sqrt(x^2)/x") * integral("x*tan(x)"), read("sqrt(x^2)*tan(x)"), false), Confirmed);
        assert_eq!(verify(read("x") * integral("tan(x)"), read("x*tan(x)"), false), Refuted);
    });
}

#[test]
fn equality_is_of_values() {
    with_terms(|| {
        assert_eq!(equal(read("1 - cos(x)^2"), read("sin(x)^2"), false), Confirmed);
        assert_eq!(equal(read("-cos(x)^2"), read("sin(x)^2"), false), Refuted);
        assert_eq!(equal(read("sqrt(x^2)"), read("abs(x)"), true), Confirmed);
    });
}

#[test]
fn real_values_have_a_certain_sign() {
    with_terms(|| {
        let near = |text, expected: f64| (real_value(read(text)).unwrap() / expected - 1.0).abs() < 1e-9;
        assert!(near("exp(pi*sqrt(163)) - 262537412640768744", -7.499_274_028_018e-13));
        assert!(near("(1 + I)^4 + gamma(1/3)", -1.321_061_465_292_252));
        for text in ["sqrt(-2)", "a", "x", "sin(1)^2 + cos(1)^2 - 1", "1 + I/10^30"] {
            assert_eq!(real_value(read(text)), None, "{text}");
        }
    });
}

#[test]
fn an_answer_that_is_infinite_everywhere_is_refuted() {
    expect(Refuted, false, &[("atanh((a + b*x)/sqrt((a + b*x)^2))/c", "1/((d + x)*sqrt((a + b*x)^2))")]);
}

#[test]
fn an_argument_that_only_comes_nearer_to_a_pole_than_any_precision_resolves_is_not_at_it() {
    let right = [
        ("-atanh(sqrt(1 + x^900))/450", "1/(x*sqrt(1 + x^900))"),
        ("log(sqrt(1 + exp(2000*x)) - 1)/1000 - x", "1/sqrt(1 + exp(2000*x))"),
    ];
    expect(Confirmed, false, &right);
    expect(Refuted, false, &[("x^901/901 + atanh(sqrt(1 + x^900)/(1 + x^900)^(1/2)*(sin(x)^2 + cos(x)^2))", "x^900")]);
}

#[test]
fn an_elliptic_integral_on_the_wrong_side_of_its_cut_is_refused() {
    let integrand = "1/(2*sqrt(x - 3)*(x - 2)*sqrt(1 - 2*(x - 3)/(x - 2)))";
    expect(OffCuts, false, &[("elliptic_f(atan(sqrt(x - 3)), 2)", integrand)]);
}
