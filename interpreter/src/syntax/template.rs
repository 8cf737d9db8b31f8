//! The templates with which a ruleset writes a function, such as `J_{#1}\left(#2\right)`.

/// What sets an argument apart from its neighbours, so that it needs no bracket.
const BEFORE: [&str; 9] = ["(", "[", "{", ",", ";", "|", r"\lfloor", r"\lceil", r"\lvert"];
const AFTER: [&str; 10] = [")", "]", "}", ",", ";", "|", r"\right", r"\,\middle", r"\middle", r"\rvert"];

/// Whether a spelling places the arguments itself, as `#1`, `#2` and so on.
pub fn is_template(spelling: &str) -> bool {
    spelling.contains('#')
}

/// The template with each `#n` replaced by the text that `argument` gives. That is asked for by the argument's index,
/// and by whether it is an operand there, as in `#1**2`.
pub fn fill(template: &str, mut argument: impl FnMut(usize, bool) -> Option<String>) -> String {
    let mut pieces = template.split('#');
    let mut before = pieces.next().unwrap_or_default();
    let mut text = before.to_owned();
    for piece in pieces {
        let index = piece.chars().next().and_then(|c| c.to_digit(10)?.checked_sub(1));
        let apart = |after: &str| {
            BEFORE.iter().any(|sign| before.trim_end().ends_with(sign))
                && AFTER.iter().any(|sign| after.trim_start().starts_with(sign))
        };
        match index.and_then(|index| argument(index as usize, !apart(&piece[1..]))) {
            Some(argument) => text.extend([&argument, &piece[1..]]),
            None => text.extend(["#", piece]),
        }
        before = piece;
    }
    text
}

/// Whether one of `signs` stands outside all the brackets of a template, so that it needs one of its own.
pub fn is_open(template: &str, signs: &[char]) -> bool {
    let mut depth = 0;
    template.chars().any(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0 && signs.contains(&c)
    })
}
