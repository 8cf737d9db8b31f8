//! A seeded property test: a random term reads back from every syntax, however it is spaced and braced.

use super::properties::seeded;
use super::with_functions;
use crate::syntax::{Syntax, print, read, read_expression};
use proptest::prelude::*;
use proptest::sample::select;

#[rustfmt::skip]
const ATOMS: [&str; 24] = [
    "x", "x", "x", "x", "a", "d", "e", "f", "i", "C", "K", "J_0", "k_B", "x_1", "chi", "gamma", "zeta", "mass", "E", "I", "Pi",
    "EulerGamma", "2", "-3/2",
];
/// Each `@` takes an expression.
#[rustfmt::skip]
const FORMS: [&str; 44] = [
    "@ + @", "@ + @", "@ - @", "@*@", "@*@", "@*@", "@/@", "@/@", "@^@", "@^2", "@^(1/3)", "Sqrt[@]", "E^@", "Log[@]", "Sin[@]",
    "Cos[@]^2", "ArcCoth[@]", "Abs[@]", "Floor[@]", "Factorial[@]", "Gamma[@]^2", "Gamma[@, @]", "LogGamma[@]", "PolyGamma[1, @]",
    "HurwitzZeta[@, @]", "PolyLog[3, @]", "SinIntegral[@]^2", "ExpIntegralE[@, @]", "FresnelS[@]", "ProductLog[@]", "BesselJ[@, @]",
    "BesselK[n, @]", "EllipticF[@, @]", "EllipticE[@]", "EllipticK[@]", "EllipticPi[@, @, @]", "Hypergeometric2F1[a, b, c, @]",
    "HypergeometricPFQ[{}, {a, b}, @]", "AppellF1[a, b, c, m, @, @]", "g[@]", "y[x + @]", "S[x + @]", "h'[@]", "Derivative[n][u][x + @]",
];

fn expression() -> impl Strategy<Value = String> {
    select(&ATOMS[..]).prop_map(str::to_owned).prop_recursive(4, 16, 3, |inner| {
        (select(&FORMS[..]), prop::collection::vec(inner, 3)).prop_map(|(form, parts)| {
            parts.iter().fold(form.to_owned(), |text, part| text.replacen('@', &format!("({part})"), 1))
        })
    })
}

/// Other ways to write a piece of text that mean the same.
fn variants(syntax: Syntax) -> &'static [(&'static str, &'static [&'static str])] {
    match syntax {
        Syntax::Latex => &[
            (r"\frac{", &[r"\frac {", r"\dfrac{", r"\displaystyle\frac{ "]),
            (r"\sqrt{", &[r"\sqrt {"]),
            (r"\operatorname{", &[r"\operatorname {", r"\mathrm{"]),
            (r"\mathrm{e}", &[r"{\rm e}", r"\mathrm {e}", r"{\mathrm{e}}"]),
            (r"\left(", &[r"\left (", r"\left( ", r"\bigl("]),
            (r"\right)", &[r" \right)", r"\right )", r"\,\bigr)"]),
            (r"\sin", &[r"{\sin}", r"\operatorname{sin}"]),
            ("^{2}", &["^2", " ^ { 2 }", "^{{2}}"]),
            ("}{", &["} {"]),
            (" + ", &["+", r"\,+\;"]),
            (" x", &[r"\,x", " {x}"]),
        ],
        Syntax::Wolfram => &[("*", &[" ", " * "]), (", ", &[","]), ("^", &[" ^ "]), (" + ", &["+", " (* and *) + "])],
        Syntax::SymPy => &[("**", &[" ** "]), ("/", &[" / "]), ("sin(", &["sp.sin(", "np.sin("]), (" + ", &["+"])],
        _ => &[
            ("*", &[" * ", ".*", "·"]),
            ("^", &["**", " ^ "]),
            (" - ", &["-", " − "]),
            (")", &[" )"]),
            ("pi", &["%pi", "π"]),
        ],
    }
}

fn varied(mut text: &str, syntax: Syntax, choices: &[usize]) -> String {
    let (mut result, mut choices) = (String::new(), choices.iter().cycle());
    while let Some(first) = text.chars().next() {
        let in_word = result.ends_with(|c: char| c.is_alphabetic() || c == '_') && first.is_alphabetic();
        let fits = |plain: &str| text.starts_with(plain) && !(plain == r"\sin" && text.starts_with(r"\sinh"));
        let (plain, others) = (variants(syntax).iter().copied())
            .find(|(plain, _)| fits(plain) && !in_word)
            .unwrap_or((&text[..first.len_utf8()], &[]));
        result += others.get(choices.next().unwrap() % (others.len() + 1)).unwrap_or(&plain);
        text = &text[plain.len()..];
    }
    result
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_term_reads_back_from_every_syntax(text in expression(), choices in prop::collection::vec(0..12_usize, 7)) {
        with_functions(|spellings| {
            let Ok(term) = read_expression(&format!("Plus[{text}]"), "x", spellings) else { return };
            for syntax in [Syntax::Infix, Syntax::SymPy, Syntax::Wolfram, Syntax::Latex] {
                let printed = print(term, "x", syntax, spellings);
                let frames: &[&str] = match syntax {
                    Syntax::Latex => &[r"\int @ \, dx", r"{\displaystyle \int @\,{\mathrm {d} }x.}", r"\int \mathrm{d}x \left(@\right)"],
                    Syntax::Wolfram => &["Integrate[@, x]"],
                    // Only these two can say that `e^x` is no exponential.
                    _ if printed.contains('e') && term.contains(crate::term::Term::symbol("e")) => continue,
                    _ => &["integrate(@, x)"],
                };
                for body in [varied(&printed, syntax, &choices), printed] {
                    let problem = frames[choices[0] % frames.len()].replace('@', &body);
                    assert_eq!(read(&problem, None, spellings).map(|problem| problem.integrand), Ok(term), "{problem}");
                }
            }
        });
    }
}
