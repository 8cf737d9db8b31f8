//! The functions of physics, as they are printed and as others write them.

use super::with_functions;
use crate::syntax::{Syntax, print, read, read_expression};

#[test]
fn they_read_back_from_every_syntax() {
    let forms = [
        "airyai(@)",
        "airyaiprime(@)^2",
        "airybi(@)^3",
        "airybiprime(@)",
        "spherical_jn(0, @)",
        "spherical_yn(n + 1, @)",
        "struveh(0, @)",
        "struvel(nu, @)^2",
        "legendre(a, @)",
        "assoc_legendre(l, m, @)^2",
        "chebyshevt(1/2, @)",
        "chebyshevu(n - 1, @)",
        "gegenbauer(n, a + 1, @)",
        "jacobi(n, 1, 2, @)",
        "hermite(300, @)",
        "laguerre(n, @)",
        "assoc_laguerre(n, 2, @)",
    ];
    with_functions(|spellings| {
        for text in forms.iter().flat_map(|form| ["x", "1 + 2*x"].map(|z| form.replace('@', z))) {
            let term = read_expression(&text, "x", spellings).unwrap();
            for syntax in [Syntax::Infix, Syntax::SymPy, Syntax::Wolfram, Syntax::Latex] {
                // SymPy has no Struve function.
                if syntax != Syntax::SymPy || !text.starts_with("struve") {
                    let printed = print(term, "x", syntax, spellings);
                    assert_eq!(read_expression(&printed, "x", spellings), Ok(term), "{printed}");
                }
            }
        }
    });
}

#[test]
fn other_spellings_mean_the_same_and_a_factor_stays_one() {
    with_functions(|spellings| {
        for (text, meaning) in [
            (r"\int P_n(x) L_m^k(2x) dx", "legendre(n, x)*assoc_laguerre(m, k, 2*x)"),
            (r"\int P_\ell^m(x) H_n^2(x) dx", "assoc_legendre(ell, m, x)*hermite(n, x)^2"),
            (r"\int Ai^\prime\left(x\right) Bi\left(x\right) dx", "airyaiprime(x)*airybi(x)"),
            (r"\int j_{1}\left(x\right) y_{n}\left(x\right) dx", "spherical_jn(1, x)*spherical_yn(n, x)"),
            (r"\int T_0(1 + x) L_1(1 - x) dx", "T_0*(1 + x)*L_1*(1 - x)"),
            ("Ai(x)*jn(2, x)*hankel1(0, x)", "airyai(x)*spherical_jn(2, x)*(besselj(0, x) + I*bessely(0, x))"),
            ("np.jn(2, x)*scipy.special.struve(0, x)", "besselj(2, x)*struveh(0, x)"),
            ("LegendreP[2, x]*LaguerreL[1, a, x]", "(3*x^2/2 - 1/2)*(1 + a - x)"),
        ] {
            let found = read(text, None, spellings).map(|problem| problem.integrand);
            assert_eq!(found, read_expression(meaning, "x", spellings), "{text}");
        }
    });
}
