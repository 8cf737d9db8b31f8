use super::curve::Curve;
use super::{Jumps, jumps, structure};
use crate::algebra::derivative;
use crate::testing::{assuming, read, with_terms};

fn jumps_of(answer: &str, integrand: &str) -> Jumps {
    jumps(read(answer), read(integrand))
}

#[test]
fn the_shape_clears_plain_answers_and_none_that_jumps() {
    with_terms(|| {
        for plain in
            ["tan(x)/x", "x*log(a + b*x)", "atan(x/sqrt(a + b*x^2))", "sqrt(x^2 + x + 1)", "polylog(2, exp(x))"]
        {
            assert!(structure::cannot_jump(read(plain)), "{plain}");
        }
        let jumping = ["atan(1/x)", "sqrt(x^2)/x", "atan(2*tan(x))", "log(x) - log(-x)", "log(exp(I*x))", "floor(x)"];
        for answer in jumping.into_iter().chain(["sin(x)/sqrt(1 + cos(x))", "sqrt(a^2 + 2*a*x + x^2)/(a + x)"]) {
            assert!(!structure::cannot_jump(read(answer)), "{answer}");
        }
    });
}

#[test]
fn a_jump_is_found_at_a_pole_a_double_zero_or_a_crossing() {
    with_terms(|| {
        for (answer, place) in [
            ("atan(1/(x - 300))", 300.0),
            ("x*sqrt((x^2 - 6*x + 9)*(x^2 + 1))/(x - 3)", 3.0),
            ("I*log(I*(x - 2) - 1) - I*log(-I*(x - 2) - 1)", 2.0),
        ] {
            let found = jumps(read(answer), derivative(read(answer)).expect("it has a derivative"));
            assert!(matches!(&found, Jumps::At(places) if (places[0] - place).abs() < 1e-5), "{answer}: {found:?}");
        }
        assert_eq!(jumps_of("atan(a/x)", "-a/(a^2 + x^2)"), Jumps::ForSomeParameters);
    });
}

#[test]
fn a_pole_a_kink_and_the_end_of_the_domain_are_no_jumps() {
    with_terms(|| {
        assert_eq!(jumps_of("log(tan(x/2))", "csc(x)"), Jumps::None);
        assert_eq!(jumps_of("x*sqrt(x^2)/2", "sqrt(x^2)"), Jumps::None);
        assert_eq!(jumps_of("sqrt((x^2 - 2)^2)", "2*x*(x^2 - 2)/sqrt((x^2 - 2)^2)"), Jumps::None);
        assert_eq!(jumps_of("atan(sqrt(x)/sqrt(1 - x))", "1/(2*sqrt(x)*sqrt(1 - x))"), Jumps::None);
        assert_eq!(assuming("x > 0", || jumps_of("atan(1/x)", "-1/(1 + x^2)")), Jumps::None);
    });
}

#[test]
fn a_value_is_found_despite_cancellation() {
    with_terms(|| {
        let value = Curve::new(read("(1 - cos(x))/x^2")).at(&Vec::new(), 1e-7).unwrap();
        assert!(value.is_real() && (value.re - 0.5).abs() < 1e-9, "{value:?}");
    });
}
