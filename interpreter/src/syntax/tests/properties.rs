//! Seeded property tests: printing keeps the term, reading keeps the value, and no text makes a reader panic.

use super::{STANDARD, with_functions};
use crate::rule::Library;
use crate::syntax::{Syntax, parse_case, parse_rule, print, read, read_expression};
use crate::term::{Kind, Term};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

pub(super) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// The value of a name. The variable is off the real line, and `b` is on the negative half of it.
fn value_of(name: &str) -> Complex64 {
    match name {
        "x" => Complex64::new(-0.7, 0.9),
        "a" => Complex64::new(-1.1, -0.6),
        "b" => (-1.3).into(),
        "I" => Complex64::I,
        "E" => std::f64::consts::E.into(),
        "Pi" => std::f64::consts::PI.into(),
        number => number.parse::<f64>().unwrap().into(),
    }
}

/// An operation in floating point. Rounding must not move a value off the cut, and a pole has no value.
fn operate(operation: &str, a: Complex64, b: Complex64) -> Complex64 {
    let z = match operation {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "^" => (a.ln() * b).exp(),
        "log" => a.ln(),
        "sqrt" => a.sqrt(),
        "exp" => a.exp(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "sinh" => a.sinh(),
        _ => a.cosh(),
    };
    let on_line = if z.im.abs() < 1e-11 * z.re.abs() { z.re.into() } else { z };
    if (1e-4..1e4).contains(&z.norm()) { on_line } else { f64::NAN.into() }
}

fn evaluate(term: Term) -> Complex64 {
    let parts = term.children().iter().copied().map(evaluate);
    let fold = |operation| parts.clone().reduce(|a, b| operate(operation, a, b)).unwrap();
    match term.kind() {
        Kind::Number(number) => number.to_f64().into(),
        Kind::Symbol(name) => value_of(name),
        Kind::Variable => value_of("x"),
        Kind::Sum(_) => fold("+"),
        Kind::Product(_) => fold("*"),
        Kind::Power(..) => fold("^"),
        Kind::Call(head, arguments) => operate(head, evaluate(arguments[0]), Complex64::ZERO),
    }
}

/// A fully bracketed text, and its value as written.
fn expression() -> impl Strategy<Value = (String, Complex64)> {
    let atoms =
        select(&["x", "x", "x", "a", "b", "I", "E", "Pi", "1", "2", "3", "6", "-1", "-2", "0.5", "-1.5", "0.25"][..]);
    atoms.prop_map(|atom| (atom.to_owned(), value_of(atom))).prop_recursive(5, 24, 2, |inner| {
        let signs = select(&["+", "-", "*", "*", "/", "^", "^"][..]);
        let functions = select(&["log", "sqrt", "sqrt", "exp", "sin", "cos", "sinh", "cosh"][..]);
        prop_oneof![
            3 => (inner.clone(), signs, inner.clone())
                .prop_map(|(a, sign, b)| (format!("({}){sign}({})", a.0, b.0), operate(sign, a.1, b.1))),
            1 => (functions, inner).prop_map(|(name, a)| (format!("{name}({})", a.0), operate(name, a.1, a.1))),
        ]
    })
}

#[rustfmt::skip]
const FRAGMENTS: [&str; 84] = [
    "x", "x", "e", "d", "dx", "f", "a", "0", "1", "2", ".", "1e", "9^9", " ", " ", "+", "-", "*", "/", "^", "**", "(", "(", ")", ")",
    "[", "]", "{", "}", ",", "|", "!", "'", "_", "#", "&", "%", "$", "?", ":=", "=", "<", ";", "\"", "\\", "\\[", "(*", "sin", "log",
    "Li", "gamma", "Sin[", "Int[", "RootSum[", "Derivative", "Subst(", "hyper(", "List[", "If[", "Defer", "Lambda(", "Symbol('", "np.",
    "\\frac", "\\sqrt", "\\int", "\\left", "\\right", "\\mathrm", "\\alpha", "∫", "√", "²", "⁻", "₂", "π", "é", "𝑥", "＼", "％", "；", "½", "\0", " if ",
];

/// Edits of a text: a place, how many characters go, and what comes in.
type Edits = Vec<(Index, usize, &'static str)>;

fn edits(most: usize) -> impl Strategy<Value = Edits> {
    prop::collection::vec((any::<Index>(), 0..3_usize, select(&FRAGMENTS[..])), 1..most)
}

fn mutated(text: &str, edits: &Edits) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    for (place, removed, inserted) in edits {
        let start = place.index(characters.len() + 1);
        characters.splice(start..(start + removed).min(characters.len()), inserted.chars());
    }
    characters.into_iter().collect()
}

/// Every reader gives a term that prints, or an error that points into the text.
fn survives(text: &str) {
    with_functions(|spellings| {
        let terms =
            [read(text, None, spellings).map(|problem| problem.integrand), read_expression(text, "x", spellings)];
        for term in terms.iter().flatten() {
            assert!(
                [Syntax::SymPy, Syntax::Latex].iter().all(|syntax| !print(*term, "x", *syntax, spellings).is_empty())
            );
        }
        let errors =
            terms.into_iter().filter_map(Result::err).chain(parse_rule(text).err()).chain(parse_case(text).err());
        errors.for_each(|error| assert!(text.get(error.span.clone()).is_some(), "{error:?}"));
    });
}

const TYPED: [&str; 6] = [
    r"\int \frac{\sin^{2}\left(a_1 x\right)}{\sqrt[3]{x}} \, dx",
    "Int[Derivative[n][f][x]*Log[2, x]/HypergeometricPFQ[{1}, {2, 3}, x], x]",
    "RootSum[#1^3 + 1 &, Log[x - #1] &] + Subst[Int[x, x], x, 2 x]",
    "∫ x²·√(1−x²) log₂|x| dx",
    "integrate(2x e^x sin^-1 x + f'(x)/3!, x)",
    "Subs(Derivative(f(t), (t, 2)), t, x**2)*hyper((1,), (), x)",
];

const RULE_FILE: &str = r#"[
Table(name: "pairs", rows: ["F, G", "sin, cos"]),
Define(name: "half", note: "", cases: ["half(n) = n/2 if even(n); k := n", "half([p, q]) = total(each(r, [p, q], r))"]),
Function(name: "own", arguments: ["z"], derivatives: ["1/z"], values: ["own(1) = 0"], latex: "o(#1)"),
Rule(name: "r", table: ["pairs"], pattern: "x^m?*G(a? + b?*x)", conditions: ["0 < m < 9 and b != 0"],
result: "x^m*F(a + b*x)/b - m/b*Int(x^(m - 1)*F(a + b*x))", derivation: "Parts."),
]"#;

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn output_reads_back_as_the_same_term((text, _) in expression()) {
        with_functions(|spellings| {
            let Ok(term) = read_expression(&text, "x", spellings) else { return };
            for syntax in [Syntax::Infix, Syntax::SymPy, Syntax::Wolfram] {
                let printed = print(term, "x", syntax, spellings);
                assert_eq!(read_expression(&printed, "x", spellings), Ok(term), "{printed}");
            }
        });
    }

    #[test]
    fn the_canonical_form_keeps_the_value((text, written) in expression()) {
        let canonical = with_functions(|spellings| read_expression(&text, "x", spellings).map(evaluate));
        prop_assert!(canonical.is_ok() || written.is_nan());
        let error = canonical.map_or(0.0, |canonical| (canonical - written).norm() / written.norm());
        prop_assert!(error.is_nan() || error < 1e-6, "{error}");
    }

    #[test]
    fn random_text_is_read_or_refused(fragments in prop::collection::vec(select(&FRAGMENTS[..]), 0..9), noise in "\\PC{0,12}") {
        survives(&fragments.concat());
        survives(&noise);
    }

    #[test]
    fn mutated_text_is_read_or_refused(text in select(&TYPED[..]), edits in edits(4)) {
        survives(&mutated(text, &edits));
    }
}

fn compile(text: String) -> Result<Library, String> {
    let mut loaded = (*STANDARD.loaded).clone();
    loaded.functions.retain(|entry| ["sin", "cos"].contains(&&*entry.record.name));
    for entry in &mut loaded.functions {
        entry.record.values.clear();
        entry.record.inverse.clear();
    }
    (loaded.defines, loaded.identities) = (Vec::new(), Vec::new());
    let added = loaded.add("mutated.ron".to_owned(), text, 1);
    added.and_then(|()| Library::compile(loaded)).map_err(|problem| problem.to_string())
}

#[test]
fn the_unmutated_texts_are_read() {
    assert_eq!(compile(RULE_FILE.to_owned()).map(|library| library.rules.len()), Ok(1));
    for text in TYPED {
        assert!(
            with_functions(
                |spellings| read(text, None, spellings).is_ok() || read_expression(text, "x", spellings).is_ok()
            ),
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mutated_rule_file_is_loaded_or_refused_with_its_place(edits in edits(3)) {
        if let Err(message) = compile(mutated(RULE_FILE, &edits)) {
            prop_assert!(message.contains("mutated.ron:"), "{message}");
        }
    }
}
