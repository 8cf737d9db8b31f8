//! Writes the conditions of a result, from texts that are in the output syntax already.

use super::{Comparison, Syntax};

/// A comparison by `<`, `>` or `!=`.
pub fn compared(left: &str, comparison: Comparison, right: &str, syntax: Syntax) -> String {
    match (comparison, syntax) {
        (Comparison::Less, _) => format!("{left} < {right}"),
        (Comparison::Greater, _) => format!("{left} > {right}"),
        (Comparison::Equal, Syntax::SymPy) => format!("Eq({left}, {right})"),
        (Comparison::Equal, Syntax::Latex) => format!("{left} = {right}"),
        (Comparison::Equal, _) => format!("{left} == {right}"),
        (_, Syntax::SymPy) => format!("Ne({left}, {right})"),
        (_, Syntax::Latex) => format!(r"{left} \neq {right}"),
        _ => format!("{left} != {right}"),
    }
}

/// Conditions of which all hold, or else some.
pub fn joined(conditions: &[String], all: bool, syntax: Syntax) -> String {
    let [and, or] = match syntax {
        Syntax::SymPy if conditions.len() > 1 => {
            return format!("{}({})", if all { "And" } else { "Or" }, conditions.join(", "));
        }
        Syntax::Wolfram => [" && ", " || "],
        Syntax::Latex => [r" \land ", r" \lor "],
        _ => [" and ", " or "],
    };
    conditions.join(if all { and } else { or })
}

/// The condition of a last piece.
pub fn otherwise(syntax: Syntax) -> &'static str {
    if syntax == Syntax::Latex { r"\text{otherwise}" } else { "True" }
}

/// Values, each with its condition.
pub fn piecewise(pieces: &[(String, String)], syntax: Syntax) -> String {
    let each = |piece: &dyn Fn(&str, &str) -> String, between: &str| {
        pieces.iter().map(|(value, condition)| piece(value, condition)).collect::<Vec<_>>().join(between)
    };
    match syntax {
        Syntax::Wolfram => format!("Piecewise[{{{}}}, Indeterminate]", each(&|v, c| format!("{{{v}, {c}}}"), ", ")),
        Syntax::Latex => format!(r"\begin{{cases}} {} \end{{cases}}", each(&|v, c| format!("{v} & {c}"), r" \\ ")),
        _ => format!("Piecewise({})", each(&|v, c| format!("({v}, {c})"), ", ")),
    }
}
