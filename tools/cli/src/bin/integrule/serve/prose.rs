//! Finds the formulas in a sentence, such as a derivation, so that they can be typeset.

use integrule_interpreter::api::Engine;
use serde_json::{Value, json};

const SIGNS: [&str; 12] = ["+", "-", "*", "/", "=", "==", "!=", "≠", "<", ">", "<=", ">="];
/// A longer text is left as it is.
const LONGEST: usize = 4000;

/// The text in pieces: each a string, or a formula with its text and its LaTeX.
pub fn prose(text: &str, engine: &Engine) -> Value {
    let piece = |(piece, is_formula): (String, bool)| {
        let latex = is_formula.then(|| engine.rule_latex(&comparable(&piece))).flatten();
        latex.map_or_else(|| json!(piece), |latex| json!({"text": piece, "latex": latex}))
    };
    if text.len() > LONGEST { json!([text]) } else { pieces(text).into_iter().map(piece).collect() }
}

fn comparable(formula: &str) -> String {
    formula.replace(" = ", " == ").replace('≠', "!=")
}

/// Words hang together inside brackets and around a sign.
fn pieces(text: &str) -> Vec<(String, bool)> {
    let (mut groups, mut depth, mut joins) = (Vec::<String>::new(), 0_isize, false);
    for word in text.split_whitespace() {
        match groups.last_mut().filter(|_| depth > 0 || joins || SIGNS.contains(&word)) {
            Some(group) => group.extend([" ", word]),
            None => groups.push(word.to_owned()),
        }
        depth = (depth + word.matches('(').count() as isize - word.matches(')').count() as isize).max(0);
        joins = SIGNS.contains(&word);
    }
    let mut pieces = vec![(String::new(), false)];
    for (index, group) in groups.iter().enumerate() {
        let formula =
            Some(group.trim_end_matches(['.', ',', ';', ':'])).filter(|core| is_formula(core)).unwrap_or_default();
        let last = pieces.len() - 1;
        pieces[last].0 += if index == 0 { "" } else { " " };
        match formula {
            "" => pieces[last].0 += group,
            _ => pieces.extend([(formula.to_owned(), true), (group[formula.len()..].to_owned(), false)]),
        }
    }
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

/// A hyphen or a slash between words is no sign, and a lone `a`, `A` or `I` may be a word.
fn is_formula(text: &str) -> bool {
    let names = || text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_call = text.as_bytes().windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    let is_letter = text.len() == 1 && text.starts_with(|c: char| c.is_ascii_alphabetic() && !"aAI".contains(c));
    let is_ratio = text.contains('/') && names().all(|name| name.len() < 3);
    is_letter || is_call || is_ratio || text.contains(['^', '*']) || text.split(' ').any(|word| SIGNS.contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_told_from_words() {
        let marked = |text| {
            pieces(text)
                .into_iter()
                .map(|(piece, is_formula)| if is_formula { format!("${piece}$") } else { piece })
                .collect::<String>()
        };
        for (text, expected) in [
            ("Substitute t = tan(x/2), then f(a, b).", "Substitute $t = tan(x/2)$, then $f(a, b)$."),
            ("A half-angle in x and/or a 1/2 (by parts).", "A half-angle in $x$ and/or a $1/2$ (by parts)."),
            ("assumes n + 1 ≠ 0, b ≠ 0", "assumes $n + 1 ≠ 0$, $b ≠ 0$"),
            ("It uses `log/product`.", "It uses `log/product`."),
        ] {
            assert_eq!(marked(text), expected);
        }
    }
}
