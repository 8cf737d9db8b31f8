//! The calls that input may hold beyond a ruleset's functions: abbreviations, and the forms that bind a name.

use super::signs::{EULER, IMAGINARY};

/// The Wolfram order of arguments, where other systems have another.
const WOLFRAM: [(&str, &str); 1] = [("log(b, z)", "log(z)/log(b)")];

/// A call, and what it abbreviates.
const ABBREVIATIONS: [(&str, &str); 33] = [
    ("sqrt(z)", "z^(1/2)"),
    ("cbrt(z)", "z^(1/3)"),
    ("root(z, n)", "z^(1/n)"),
    ("exp(z)", "E^z"),
    ("pow(z, n)", "z^n"),
    ("power(z, n)", "z^n"),
    ("rational(p, q)", "p/q"),
    ("integer(n)", "n"),
    ("expand(z)", "z"),
    ("log(z, b)", "log(z)/log(b)"),
    ("log10(z)", "log(z)/log(10)"),
    ("lg(z)", "log(z)/log(10)"),
    ("log2(z)", "log(z)/log(2)"),
    ("log1p(z)", "log(1 + z)"),
    ("expm1(z)", "E^z - 1"),
    ("sinc(z)", "sin(z)/z"),
    ("arctan(p, q)", "-I*log((p + I*q)/(p^2 + q^2)^(1/2))"),
    ("atan2(q, p)", "-I*log((p + I*q)/(p^2 + q^2)^(1/2))"),
    ("arctan2(q, p)", "-I*log((p + I*q)/(p^2 + q^2)^(1/2))"),
    ("ceiling(z)", "-floor(-z)"),
    ("ceil(z)", "-floor(-z)"),
    ("erf(p, q)", "erf(q) - erf(p)"),
    ("expintegral_e1(z)", "expint(1, z)"),
    ("gamma(a, p, q)", "uppergamma(a, p) - uppergamma(a, q)"),
    ("lowergamma(a, z)", "gamma(a) - uppergamma(a, z)"),
    ("polygamma(z)", "polygamma(0, z)"),
    ("digamma(z)", "polygamma(0, z)"),
    ("trigamma(z)", "polygamma(1, z)"),
    ("ellipticpi(n, m)", "elliptic_pi(n, Pi/2, m)"),
    ("elliptic_pi(n, m)", "elliptic_pi(n, Pi/2, m)"),
    ("hypergeometric0f1(b, z)", "hyper([], [b], z)"),
    ("hyp0f1(b, z)", "hyper([], [b], z)"),
    ("binomial(n, k)", BINOMIAL),
];

const MODULUS: &str = "with round brackets an elliptic integral is read as Maple's, which takes the modulus k and the sine of \
    the amplitude: write `EllipticK[m]` or `elliptic_k(m)` for the parameter m = k^2";

/// The calls of Maple whose names mean something else before square brackets: a call, its meaning, and a note.
#[rustfmt::skip]
const MAPLE: [(&str, &str, &str); 8] = [
    ("EllipticK(k)", "elliptic_k(k^2)", MODULUS),
    ("EllipticE(k)", "elliptic_ec(k^2)", MODULUS),
    ("EllipticCK(k)", "elliptic_k(1 - k^2)", MODULUS),
    ("EllipticCE(k)", "elliptic_ec(1 - k^2)", MODULUS),
    ("EllipticE(z, k)", "elliptic_e(asin(z), k^2)", MODULUS),
    ("EllipticF(z, k)", "elliptic_f(asin(z), k^2)", MODULUS),
    ("EllipticPi(n, k)", "elliptic_pi(n, Pi/2, k^2)", MODULUS),
    ("EllipticPi(z, n, k)", "elliptic_pi(n, asin(z), k^2)", MODULUS),
];

const REAL_CUBE_ROOT: &str = "sign(z)*abs(z)^(1/3)";
const MODULO: &str = "z - m*floor(z/m)";
const REMAINDER: &str = "z - m*sign(z/m)*floor(abs(z/m))";
const WHOLE_PART: &str = "sign(z)*floor(abs(z))";
const HANKEL: [&str; 2] = ["besselj(n, z) + I*bessely(n, z)", "besselj(n, z) - I*bessely(n, z)"];
const BINOMIAL: &str = "gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1))";

/// The calls of single systems. They count only in this letter case and before a bracket, so the names stay free.
/// `numpy_f` is the `f` of NumPy, SciPy or `math`, and `sympy_f` that of SymPy or mpmath.
#[rustfmt::skip]
const BORROWED: &[(&str, &str)] = &[
    ("dilog(z)", "polylog(2, 1 - z)"), ("Ei(n, z)", "expint(n, z)"), ("Psi(n, z)", "polygamma(n, z)"),
    ("Ssi(z)", "Si(z) - Pi/2"), ("psi(n, z)", "polygamma(n, z)"), ("expint(z)", "expint(1, z)"), ("exp1(z)", "expint(1, z)"),
    ("gamma_incomplete_lower(a, z)", "gamma(a) - uppergamma(a, z)"), ("nchoosek(n, k)", BINOMIAL),
    ("sind(z)", "sin(Pi*z/180)"), ("cosd(z)", "cos(Pi*z/180)"), ("tand(z)", "tan(Pi*z/180)"), ("sinpi(z)", "sin(Pi*z)"),
    ("cospi(z)", "cos(Pi*z)"), ("cis(z)", "E^(I*z)"), ("exp2(z)", "2^z"), ("exp10(z)", "10^z"), ("inv(z)", "1/z"),
    ("abs2(z)", "abs(z)^2"), ("hypot(p, q)", "(p^2 + q^2)^(1/2)"), ("erfcx(z)", "E^(z^2)*erfc(z)"),
    ("expit(z)", "1/(1 + E^-z)"), ("logit(z)", "log(z/(1 - z))"), ("deg2rad(z)", "Pi*z/180"), ("Fraction(p, q)", "p/q"),
    ("ellipe(m)", "elliptic_ec(m)"), ("ellipkinc(z, m)", "elliptic_f(z, m)"), ("ellipeinc(z, m)", "elliptic_e(z, m)"),
    ("besselj0(z)", "besselj(0, z)"), ("besselj1(z)", "besselj(1, z)"), ("erf2(p, q)", "erf(q) - erf(p)"),
    ("Divide(p, q)", "p/q"), ("Subtract(p, q)", "p - q"), ("Minus(z)", "-z"), ("Complex(p, q)", "p + I*q"),
    ("complex(p, q)", "p + I*q"), ("RealAbs(z)", "abs(z)"), ("RealSign(z)", "sign(z)"), ("CubeRoot(z)", REAL_CUBE_ROOT),
    ("Haversine(z)", "sin(z/2)^2"), ("LogisticSigmoid(z)", "1/(1 + E^-z)"), ("HoldForm(z)", "z"),
    ("Mod(z, m)", MODULO), ("mod(z, m)", MODULO), ("Mod(z, m, d)", "z - m*floor((z - d)/m)"), ("rem(z, m)", REMAINDER),
    ("Rem(z, m)", REMAINDER), ("fmod(z, m)", REMAINDER), ("Quotient(z, m)", "floor(z/m)"), ("frac(z)", "z - floor(z)"),
    ("FractionalPart(z)", "z - sign(z)*floor(abs(z))"), ("IntegerPart(z)", WHOLE_PART), ("trunc(z)", WHOLE_PART),
    ("Ramp(z)", "z*heaviside(z)"), ("UnitBox(z)", "heaviside(z + 1/2) - heaviside(z - 1/2)"),
    ("UnitTriangle(z)", "(abs(z + 1) + abs(z - 1))/2 - abs(z)"), ("SawtoothWave(z)", "z - floor(z)"),
    ("SquareWave(z)", "sign(sin(2*Pi*z))"), ("Clip(z)", "(abs(z + 1) - abs(z - 1))/2"), ("real(z)", "re(z)"),
    ("imag(z)", "im(z)"), ("conj(z)", "conjugate(z)"), ("Arg(z)", "im(log(z))"), ("arg(z)", "im(log(z))"),
    ("numpy_sinc(z)", "sin(Pi*z)/(Pi*z)"), ("numpy_cbrt(z)", REAL_CUBE_ROOT), ("numpy_square(z)", "z^2"),
    ("numpy_absolute(z)", "abs(z)"), ("numpy_reciprocal(z)", "1/z"), ("numpy_radians(z)", "Pi*z/180"),
    ("numpy_spence(z)", "polylog(2, 1 - z)"), ("numpy_psi(z)", "polygamma(0, z)"), ("numpy_comb(n, k)", BINOMIAL),
    ("numpy_binom(n, k)", BINOMIAL), ("numpy_gammainc(a, z)", "1 - uppergamma(a, z)/gamma(a)"),
    ("numpy_gammaincc(a, z)", "uppergamma(a, z)/gamma(a)"), ("numpy_jv(n, z)", "besselj(n, z)"),
    ("numpy_jn(n, z)", "besselj(n, z)"), ("numpy_yv(n, z)", "bessely(n, z)"), ("numpy_yn(n, z)", "bessely(n, z)"),
    ("numpy_iv(n, z)", "besseli(n, z)"), ("numpy_kv(n, z)", "besselk(n, z)"), ("numpy_kn(n, z)", "besselk(n, z)"),
    ("numpy_j0(z)", "besselj(0, z)"), ("numpy_j1(z)", "besselj(1, z)"), ("numpy_y0(z)", "bessely(0, z)"),
    ("numpy_y1(z)", "bessely(1, z)"), ("numpy_i0(z)", "besseli(0, z)"), ("numpy_i1(z)", "besseli(1, z)"),
    ("numpy_k0(z)", "besselk(0, z)"), ("numpy_k1(z)", "besselk(1, z)"),
    ("Ai(z)", "airyai(z)"), ("Bi(z)", "airybi(z)"), ("jn(n, z)", "spherical_jn(n, z)"), ("yn(n, z)", "spherical_yn(n, z)"),
    ("hankel1(n, z)", HANKEL[0]), ("hankel2(n, z)", HANKEL[1]), ("HankelH1(n, z)", HANKEL[0]), ("HankelH2(n, z)", HANKEL[1]),
    ("hermite_prob(n, z)", "hermite(n, z/2^(1/2))/2^(n/2)"), ("numpy_struve(n, z)", "struveh(n, z)"),
    ("numpy_modstruve(n, z)", "struvel(n, z)"), ("numpy_lpmv(m, n, z)", "assoc_legendre(n, m, z)"),
    ("sympy_sinc(z)", "sin(z)/z"), ("sympy_cbrt(z)", "z^(1/3)"), ("sympy_Li(z)", "li(z) - li(2)"),
    ("sympy_E1(z)", "expint(1, z)"),
];

/// A note on a call that systems read in different ways.
pub fn caution(name: &str, arity: usize, wolfram: bool) -> Option<&'static str> {
    Some(match (name, arity, wolfram) {
        ("Zeta", 2, true) => "`Zeta[s, a]` is read as `HurwitzZeta[s, a]`, from which it differs where Re a < 0",
        (_, _, true) => return None,
        ("Zeta", 2, _) => "`Zeta(s, a)` is read as Hurwitz's function, not as Maple's derivative of `Zeta`",
        ("log" | "Log" | "LOG", 2, _) => "`log(z, b)` is read as the logarithm of z to the base b",
        ("sinc", 1, _) => "`sinc(z)` is read as `sin(z)/z`: write `np.sinc(z)` for that of NumPy, MATLAB and Julia",
        ("cbrt", 1, _) => "`cbrt(z)` is read as the principal root: write `np.cbrt(z)` for the real one",
        ("dilog", 1, _) => "`dilog(z)` is read as in Maple and MATLAB, as `polylog(2, 1 - z)`",
        ("chi", 1, _) => "`chi(z)` is read as the cosh integral `Chi(z)`: write `chi*(z)` for a product",
        ("frac", 1, _) => "`frac(z)` is read as SymPy's `z - floor(z)`, from which Maple's differs for z < 0",
        ("jn" | "yn", 2, _) => {
            "`jn` and `yn` are read as SymPy's spherical Bessel functions: write `besselj` or `bessely` for C's"
        }
        ("Li", 1, _) => "`Li(z)` is read as `li(z)`: write `li(z) - li(2)` for SymPy's",
        _ => return None,
    })
}

/// What a call abbreviates.
pub struct Meaning {
    pub parameters: Vec<&'static str>,
    /// In the infix of rule files.
    pub formula: &'static str,
}

const INTEGRALS: [&str; 6] = ["int", "integrate", "integral", "antiderivative", "unintegrable", "cannotintegrate"];

fn parameters(call: &'static str, name: &str) -> Option<impl Iterator<Item = &'static str> + Clone + use<>> {
    let is_it = call.as_bytes().get(name.len()) == Some(&b'(') && call[..name.len()].eq_ignore_ascii_case(name);
    is_it.then(|| call[name.len() + 1..call.len() - 1].split(',').map(str::trim_ascii_start))
}

/// The numbers of arguments with which `name` is an abbreviation.
pub fn arities(name: &str) -> impl Iterator<Item = usize> {
    ABBREVIATIONS.iter().filter_map(|(call, _)| Some(parameters(call, name)?.count()))
}

fn meaning(call: &'static str, formula: &'static str, name: &str, arity: usize) -> Option<Meaning> {
    let parameters = parameters(call, name).filter(|parameters| parameters.clone().count() == arity)?;
    Some(Meaning { parameters: parameters.collect(), formula })
}

pub fn abbreviation(name: &str, arity: usize, wolfram: bool) -> Option<Meaning> {
    let borrowed = BORROWED.iter().filter(|(call, _)| call.starts_with(name));
    let mut known = WOLFRAM.iter().filter(|_| wolfram).chain(&ABBREVIATIONS).chain(borrowed);
    known.find_map(|(call, formula)| meaning(call, formula, name, arity))
}

/// The meaning of one of Maple's calls, and a note that says so.
pub fn maple(name: &str, arity: usize) -> Option<(Meaning, &'static str)> {
    let mut calls = MAPLE.iter().filter(|(call, ..)| call.starts_with(name));
    calls.find_map(|(call, formula, note)| Some((meaning(call, formula, name, arity)?, *note)))
}

/// Whether some system has a function of this name, which is no name of a letter.
pub fn is_borrowed(name: &str) -> bool {
    let is_it = |(call, _): &(&str, &str)| call.strip_prefix(name).is_some_and(|rest| rest.starts_with('('));
    BORROWED.iter().any(is_it) && !super::alphabet::is_greek(name) || matches!(name, "max" | "min")
}

pub fn is_integral(name: &str) -> bool {
    INTEGRALS.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The constant that a name stands for. Wolfram syntax has one spelling of each.
pub fn constant(name: &str, wolfram: bool) -> Option<&'static str> {
    match name {
        "pi" | "PI" if !wolfram => Some("Pi"),
        EULER => Some("E"),
        IMAGINARY => Some("I"),
        _ => crate::term::CONSTANTS.into_iter().chain(["Degree", "GoldenRatio"]).find(|known| *known == name),
    }
}

/// Whether a name can be given as the variable. `E` and `I` are energies and currents too.
pub fn may_vary(name: &str) -> bool {
    matches!(name, "E" | "I") || constant(name, true).is_none()
}

/// Whether `name(...)` is a function that the user has left unknown, whatever the brackets hold, and not a product.
pub fn suggests_function(name: &str) -> bool {
    !super::alphabet::is_single_letter(name)
        || matches!(super::alphabet::split_index(name).0, "f" | "g" | "h" | "F" | "G" | "H")
}
