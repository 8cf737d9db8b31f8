//! The calls that input may hold beyond a ruleset's functions: abbreviations, and the forms that bind a name.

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
    ("binomial(n, k)", "gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1))"),
];

const INTEGRALS: [&str; 6] = ["int", "integrate", "integral", "antiderivative", "unintegrable", "cannotintegrate"];

fn parameters(call: &'static str, name: &str) -> Option<impl Iterator<Item = &'static str> + Clone + use<>> {
    let is_it = call.as_bytes().get(name.len()) == Some(&b'(') && call[..name.len()].eq_ignore_ascii_case(name);
    is_it.then(|| call[name.len() + 1..call.len() - 1].split(',').map(str::trim_ascii_start))
}

/// The numbers of arguments with which `name` is an abbreviation.
pub fn arities(name: &str) -> impl Iterator<Item = usize> {
    ABBREVIATIONS.iter().filter_map(|(call, _)| Some(parameters(call, name)?.count()))
}

/// The parameters of an abbreviation, and its meaning in the infix of rule files.
pub fn abbreviation(name: &str, arity: usize, wolfram: bool) -> Option<(Vec<&'static str>, &'static str)> {
    WOLFRAM.iter().filter(|_| wolfram).chain(&ABBREVIATIONS).find_map(|(call, meaning)| {
        let parameters = parameters(call, name).filter(|parameters| parameters.clone().count() == arity)?;
        Some((parameters.collect(), *meaning))
    })
}

pub fn is_integral(name: &str) -> bool {
    INTEGRALS.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The constant that a name stands for. Wolfram syntax has one spelling of each.
pub fn constant(name: &str, wolfram: bool) -> Option<&'static str> {
    match name {
        "pi" | "PI" if !wolfram => Some("Pi"),
        _ => crate::term::CONSTANTS.into_iter().chain(["Degree"]).find(|known| *known == name),
    }
}

/// Whether `name(...)` is a function that the user has left unknown, whatever the brackets hold, and not a product.
pub fn suggests_function(name: &str) -> bool {
    !super::alphabet::is_single_letter(name)
        || matches!(super::alphabet::split_index(name).0, "f" | "g" | "h" | "F" | "G" | "H")
}
