//! Output reads as a person writes it, and automatic values apply.

use super::{STANDARD, with_functions};
use crate::syntax::{Syntax, print, read_expression};
use crate::term::{Term, limits};

#[test]
fn conventional_forms_print_as_they_are_written() {
    #[rustfmt::skip]
    let forms = [
        "x/2 - 1/sqrt(x)", "1/sqrt(2)", "2*x/sqrt(3)", "sqrt(3/2)", "x^3 - 3*x + 1", "1 - x^2", "a + b*x + c*x^2",
        "a*x^2 + b*x + c", "b^2 - 4*a*c", "a^2 + 2*a*b + b^2", "x^(n + 1)/(n + 1)", "1/x^n", "x*log(x) - x", "-x - 1",
        "x^2*exp(x) - 2*x*exp(x) + 2*exp(x)", "sqrt(pi)*erf(x)/2", "-(a + b)/(2*c)", "(-1)^(1/3)*x", "(x^2)^(1/3)",
        "I*pi*a*x*(x + 1)*exp(-x)*log(x)", "a + b*log(c*(d + e*x)^n)", "log(x) - Int(sin(x)/log(x), x)", "2^(-x)",
        "sqrt(2*pi)*x", "sqrt(pi/2)*x/3", "sqrt(2/pi)*x", "x/sqrt(2*pi)",
    ];
    with_functions(|spellings| {
        let printed =
            forms.map(|form| print(read_expression(form, "x", spellings).unwrap(), "x", Syntax::Infix, spellings));
        assert_eq!(printed, forms);
    });
}

#[test]
fn each_syntax_has_its_own_forms() {
    let texts = [
        "pi*exp(-t/2)*sin(t)^2/(3*sqrt(alpha + t)) - I*x^(3/2)",
        "2*3^t*e*E*abs(t)*gamma",
        "Subst(Int(t + a(t), t), t, t^2)",
        "RootSum(#^3 + r*# + 1, log(t - #)/#)",
        "f(t)*g'(2*t)*Derivative(n, f, t)*F(a, t)",
        "hyp2f1(a, b, c, t) + hyper([1, 1], [2, 2], t) + polylog(2, t)^2 + elliptic_e(t, m) + elliptic_ec(t)",
    ];
    let shown = with_functions(|spellings| {
        texts.map(|text| {
            let term = read_expression(text, "t", spellings).unwrap();
            let lines =
                [Syntax::Infix, Syntax::SymPy, Syntax::Wolfram, Syntax::Latex].map(|s| print(term, "t", s, spellings));
            lines[..3].iter().for_each(|line| assert_eq!(read_expression(line, "t", spellings), Ok(term), "{line}"));
            lines.join("\n")
        })
    });
    insta::assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn every_function_reads_back_in_every_syntax() {
    with_functions(|spellings| {
        for function in STANDARD.loaded.functions.iter().map(|entry| &entry.record).filter(|f| &*f.name != "hyper") {
            let arguments: Vec<_> = (0..function.arguments.len()).map(|n| Term::symbol(&format!("p{n}"))).collect();
            let call = Term::call(&function.name, &arguments);
            for syntax in [Syntax::Infix, Syntax::SymPy, Syntax::Wolfram] {
                // SymPy has no Struve functions, so they go there as the series that define them.
                let is_series = syntax == Syntax::SymPy && function.name.starts_with("struve");
                let expected =
                    if is_series { crate::term::Described::of(call).unwrap().definition().unwrap() } else { call };
                assert_eq!(read_expression(&print(call, "x", syntax, spellings), "x", spellings), Ok(expected));
            }
        }
    });
}

#[test]
fn the_deepest_term_prints_with_no_work_left() {
    with_functions(|spellings| {
        let deep = (2..limits::DEPTH).fold(Term::x(), |inner, _| Term::call("erfc", &[inner])) + Term::int(1);
        for syntax in [Syntax::Infix, Syntax::Latex] {
            let text = limits::attempt(0, || print(deep, "x", syntax, spellings)).unwrap();
            assert_eq!(text.matches("erfc").count(), usize::from(limits::DEPTH) - 2);
        }
    });
}

#[test]
fn values_apply_by_themselves() {
    let equations = "log(1/8) = -log(8); sin(-x) = -sin(x); cos(x + 3*pi/2) = sin(x); tan(x - pi) = tan(x); sin(7*pi) = 0
        cos(17*pi/6) = -sqrt(3)/2; sin(8*pi/7) = -sin(pi/7); cot(pi/2) = 0; sec(pi/3) = 2; cos(pi/5) = (1 + sqrt(5))/4
        sin(2*I*x) = I*sinh(2*x); cosh(x + I*pi/2) = I*sinh(x); cosh(I*pi) = -1; tan(asin(x)) = x/sqrt(1 - x^2)
        acos(-1/2) = 2*pi/3; acot(1/sqrt(3)) = pi/3; asec(2) = pi/3; abs(-3*x) = 3*abs(x); abs(1 - pi) = pi - 1
        floor(-1/2) = -1; gamma(6) = 120; gamma(5/2) = 3*sqrt(pi)/4; gamma(-1/2) = -2*sqrt(pi); polylog(2, -1) = -pi^2/12
        hyp2f1(a, n + 1, 1 + n, x) = (1 - x)^(-a); appellf1(a, 0, b, c, x, 2*x) = hyp2f1(a, b, c, 2*x)";
    with_functions(|spellings| {
        for (left, right) in equations.split([';', '\n']).map(|equation| equation.split_once('=').unwrap()) {
            let [left, right] = [left, right].map(|side| read_expression(side, "x", spellings).unwrap());
            assert_eq!(left, right);
        }
    });
}
