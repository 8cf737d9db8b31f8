use super::*;
use crate::testing::{assuming, read, with_terms};

fn end(text: &str) -> End {
    match text {
        "oo" => End::Infinity,
        "-oo" => End::MinusInfinity,
        _ => End::At(read(text)),
    }
}

/// `1-` is from below, and anything else from above.
fn approach(text: &str) -> Approach {
    text.strip_suffix('-').map_or_else(|| Approach::FromAbove(end(text)), |text| Approach::FromBelow(end(text)))
}

/// The rows of a table, split at `|`, for which `holds` gives something to complain of.
fn assert_rows<const N: usize>(table: &str, complaint: impl Fn([&str; N]) -> Option<String> + Sync) {
    let row = |row: &str| {
        let cells = row.split('|').map(str::trim).collect::<Vec<_>>().try_into().unwrap();
        with_terms(|| complaint(cells)).map(|found| format!("{}: {found}", row.trim()))
    };
    let wrong: Vec<String> = table.lines().filter(|row| !row.trim().is_empty()).filter_map(row).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn assert_limits(table: &str) {
    assert_rows(table, |[term, place, given, expected]| {
        assuming(given, || {
            let found = limit(read(term), approach(place)).map(|(limit, _)| limit);
            let holds = match (found, expected) {
                (Ok(Limit::Infinite(direction)), "oo" | "-oo") => {
                    facts::sign(direction).is_ok_and(|sign| sign.is_gt() == (expected == "oo"))
                }
                (Ok(Limit::Oscillating), "oscillates") | (Err(Doubt::Unknown), "unknown") => true,
                (Ok(Limit::Finite(value)), _) => facts::vanishes(value - read(expected)),
                _ => false,
            };
            (!holds).then(|| format!("{found:?}"))
        })
    });
}

#[test]
fn limits_of_elementary_functions() {
    assert_limits(
        "(tan(x) - sin(x))/x^3 | 0 | | 1/2
        (sin(tan(x)) - tan(sin(x)))/x^7 | 0 | | -1/30
        x*log(x)^5 | 0 | | 0
        x^x | 0 | | 1
        1/x | 0- | | -oo
        (1 + 2/x)^x | oo | | E^2
        sqrt(x^2 + x) + x | -oo | | -1/2
        exp(-1/x^2)/x^9 | 0- | | 0
        log(log(x))/log(x) | oo | | 0
        x^100*exp(-sqrt(x)) | oo | | 0
        exp(x - exp(x)) | oo | | 0
        (2^x + 3^x)^(1/x) | oo | | 3
        log(cosh(x)) - x | oo | | -log(2)
        atan(2*tan(x)) | Pi/2 | | -Pi/2
        atan(2*tan(x)) | Pi/2- | | Pi/2
        atanh(x) + log(1 - x)/2 | 1- | | log(2)/2
        asin(x) | 1- | | Pi/2
        acos(x)/sqrt(1 - x) | 1- | | sqrt(2)
        asinh(x) + log(-x) | -oo | | -log(2)
        acot(x) | 0- | | -Pi/2
        atanh(x) | oo | | -I*Pi/2
        cos(x) | oo | | oscillates
        x*sin(x) | oo | | oscillates
        x + sin(x) | oo | | oo
        exp(-x)*sin(3*x) | oo | | 0
        x*sin(1/x) | 0 | | 0
        atan(tan(x))/x | oo | | 0
        exp(sin(x))/x | oo | | 0
        1/(x*sin(x)) | oo | | unknown
        exp(-x)*(1 + sign(x - 1)) | -oo | | 0
        floor(x)/x | oo | | 1
        floor(x) + floor(-x) + floor(x^2) | 2- | | 2
        abs(sin(x))/x + heaviside(x) | 0- | | -1",
    );
}

#[test]
fn limits_keep_to_their_side_of_a_cut() {
    assert_limits(
        "log(-1 + I*x) | 0 | | I*Pi
        log(-1 + I*x) | 0- | | -I*Pi
        sqrt(-4 - I*x^5) | 0 | | -2*I
        log(exp(I*x)) | Pi | | -I*Pi
        log(-x - I) - log(x) | oo | | -I*Pi
        atan(2*I + x) - atan(2*I - x) | 0 | | Pi
        asin(2 + I*x) + asin(2 - I*x) | 0 | | Pi
        polylog(2, 3 + I*x) - polylog(2, 3) | 0 | | 2*Pi*I*log(3)
        Ei(-1 - I*x) | 0 | | Ei(-1) - I*Pi
        Ei(I*x) | oo | | I*Pi
        uppergamma(1/4, x^4)*x/(x^4)^(1/4) | 0- | | -gamma(1/4)",
    );
}

#[test]
fn limits_of_special_functions_and_root_sums() {
    assert_limits(
        "erf(x) | -oo | | -1
        x*exp(x^2)*erfc(x) | oo | | 1/sqrt(Pi)
        erf((1 + I)*x) | oo | | 1
        Si(x) + Ci(x) | oo | | Pi/2
        Ci(2*x) - Ci(x) | 0 | | log(2)
        Ei(-x) - log(x) | 0 | | EulerGamma
        li(x^2) - li(x) | 1- | | log(2)
        fresnels(x) + fresnelc(x) | -oo | | -1
        polylog(2, x) + log(x)*log(1 - x) | 1- | | Pi^2/6
        polylog(2, -exp(x)) + x^2/2 | oo | | -Pi^2/6
        I*(polylog(2, -I*x) - polylog(2, I*x))/2 | 1- | | Catalan
        expint(3, x) | 0 | | 1/2
        gamma(x) - 1/x | 0 | | -EulerGamma
        x*besselk(1, x) + besselj(0, 1/x) | 0 | | 1
        x*hyp2f1(1/2, 1/3, 4/3, -x^3) | oo | | gamma(4/3)*gamma(1/6)/sqrt(Pi)
        hyp2f1(1/2, 1/3, 4/3, x) | 1- | | gamma(4/3)*sqrt(Pi)/gamma(5/6)
        elliptic_f(asin(x), -1) | 1- | | elliptic_k(-1)
        RootSum(#^5 + # + 3, log(x - #)/(5*#^4 + 1)) | oo | | 0",
    );
}

#[test]
fn limits_with_parameters() {
    assert_limits(
        "x^a*log(x) | 0 | a > 0 | 0
        x^a - x^b | oo | a > b, b > 0 | oo
        exp(-a*x)*cos(b*x)*x^n | oo | a > 0 | 0
        atan(x/a) | oo | a < 0 | -Pi/2
        asin(x/a) | a- | a > 0 | Pi/2
        uppergamma(s, a*x) | 0 | s > 0 | gamma(s)
        Si(a*x) | oo | a real | Pi/2*sign(a)
        (sin(a)^2 + cos(a)^2 - 1)*x + 1 | oo | | 1",
    );
    with_terms(|| {
        let (term, gap) = (read("x^(n + 1)/(n + 1)"), read("n + 1"));
        let found = facts::cases(2, &|| limit(term, approach("0")).map(|(limit, _)| limit));
        let expected = [(gap, Limit::Finite(Term::int(0))), (-gap, Limit::Infinite(gap.recip()))];
        assert_eq!(found, expected.map(|(positive, limit)| (vec![Fact::Positive(positive)], Ok(limit))));
        assert_eq!(limit(read("1/(a*x + 1)"), approach("oo")), Ok((Limit::Finite(Term::int(0)), vec![read("a")])));
    });
}

#[test]
fn singular_points_are_found_exactly() {
    let table = "1/(x^3 - x) + log(x + 2) | -oo | oo | | -2, -1, 0, 1
        1/(x^4 - 2) + 1/(x^3 + 5) | -oo | 1 | | -5^(1/3), -2^(1/4)
        1/(x^6 + x + 1) + atan(x) + exp(x)*erf(x) | -oo | oo | |
        1/(x^5 + x + 3) | 0 | oo | |
        1/(x^5 + x + 3) | -oo | 0 | | unknown
        tan(x) | 0 | 5 | | Pi/2, 3*Pi/2
        1/(2 + cos(x)) + sec(x/4) | 0 | 2*Pi | |
        1/(1 + sin(x) + cos(x)) | 0 | 2*Pi | | Pi, 3*Pi/2
        1/(sin(x) - cos(2*x)) | 0 | Pi | | Pi/6, 5*Pi/6
        1/sin(x^2) | 0 | 3 | | sqrt(Pi), sqrt(2*Pi)
        1/sin(1/x) | 0 | 1 | | unknown
        1/(exp(2*x) - 3*exp(x) + 2) | -oo | oo | | 0, log(2)
        1/(sinh(x) - 2*cosh(x) + 2) | -oo | oo | | 0, log(3)
        1/(x*log(x)) + 1/(log(x)^2 - 4) | 0 | oo | | E^(-2), 1, E^2
        1/(sqrt(x + 2) - x) | -2 | oo | | 2
        1/(abs(x - 1) - 2*x) | -oo | oo | | 1/3, 1
        1/(x + exp(x)) | 0 | oo | |
        1/(x - sin(x)) | -1 | 1 | | 0
        1/(x - cos(x)) | 0 | 1 | | unknown
        floor(2*x) + asin(x) | 0 | 2 | | 1/2, 1, 3/2
        log(I*x - 1) + log(1 + I*(x - 3)) | -oo | oo | | 0
        log(1 + 2*exp(I*x)) | 0 | 2*Pi | | Pi
        polylog(2, exp(I*x)/2) | -oo | oo | |
        atan(x/sqrt(1 - x^2)) | -1 | 1 | |
        gamma(x) | -3/2 | 1 | | -1, 0
        RootSum(#^5 + # + 3, log(x - #)*#) | 0 | oo | |
        RootSum(#^3 + # + 3, log(x - #^2)*#) | 0 | oo | | unknown
        1/(x^2 - a^2) | 0 | oo | a > 0 | a
        1/(a + b*cos(x)) | 0 | Pi | a > b, b > 0 |
        tan(a*x) | 0 | Pi/a | a > 0 | Pi/(2*a)
        f(x) | 0 | 1 | | unknown";
    assert_rows(table, |[term, low, high, given, expected]| {
        assuming(given, || {
            let interval = Interval { low: end(low), high: end(high) };
            let found = singular_points(read(term), interval);
            let listed = found.listed(interval, 20);
            let holds = listed.as_ref().map_or(expected == "unknown", |points| {
                let expected: Vec<Term> = expected.split(", ").filter(|point| !point.is_empty()).map(read).collect();
                points.len() == expected.len() && points.iter().zip(expected).all(|(a, b)| facts::vanishes(*a - b))
            });
            (!holds).then(|| format!("{found:?} {listed:?}"))
        })
    });
}

#[test]
fn periods_are_not_listed_and_open_signs_are_named() {
    with_terms(|| {
        let long = Interval { low: end("0"), high: end("10^9*Pi") };
        let [family] = singular_points(read("atan(3*tan(x))"), long).periodic[..] else { panic!("one family") };
        assert_eq!(
            (family, family.indices(long)),
            (Family { offset: read("Pi/2"), period: read("Pi") }, Ok((0, 999_999_999)))
        );
        let found = singular_points(read("1/(x - a)"), Interval { low: end("0"), high: End::Infinity });
        assert_eq!((found.isolated, found.undecided), (vec![read("a")], vec![read("a")]));
        assert!(zeros(read("exp(x) + x^2"), Interval::WHOLE).is_empty());
        assert_eq!(hazards(read("Ei(a)")), [Hazard::At(crate::term::Break::Cut, read("a"))]);
    });
}
