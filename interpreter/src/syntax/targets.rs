//! What SymPy and Wolfram would take for something else, and how it is written for them.

use super::alphabet;

/// The highest order of an integral of `loggamma` whose correction is written term by term.
const MOST_TERMS: u64 = 20;

/// Whether `sympify` makes a symbol of a bare name. It knows a thousand words, so only letters are trusted.
pub fn is_free_in_sympy(name: &str) -> bool {
    let (stem, index) = alphabet::split_index(name);
    let is_letter = matches!(stem.chars().collect::<Vec<_>>()[..], ['a'..='z' | 'A'..='Z' | 'α'..='ω' | 'Α'..='Ω']);
    let is_short = index.is_ascii() && (index.len() <= 3 || index.bytes().all(|byte| byte.is_ascii_digit()));
    let taken = ["E", "E1", "I", "N", "O", "Q", "S", "beta", "gamma", "lambda", "Lambda", "pi", "zeta"];
    (is_letter || alphabet::is_greek(stem)) && is_short && !taken.contains(&name)
}

/// A name without the `_` that makes a pattern of it in Wolfram syntax.
pub fn in_wolfram(name: &str, variable: &str) -> String {
    let parts: Vec<_> = name.split('_').collect();
    let is_plain = |part: &&str| {
        let is_number = part.parse::<u32>().is_ok_and(|number| number.to_string() == *part);
        // Wolfram would differentiate `Subscript[x, 0]` by x.
        (is_number || part.starts_with(char::is_alphabetic)) && *part != variable
    };
    match parts[..] {
        [_] => name.to_owned(),
        _ if name != variable && parts.iter().all(is_plain) => format!("Subscript[{}]", parts.join(", ")),
        _ => parts.join("$"),
    }
}

/// Our `polygamma(-n, z)` in SymPy's, for `n` from 2. `z` is bracketed, and `k` is a name that is not in use.
///
/// Both are repeated integrals of `loggamma`. Ours start at 0. SymPy's have the mean 0 between 0 and 1, and so from
/// order -2 down the same value at both ends.
pub fn polygamma_in_sympy(n: u64, z: &str, k: &str) -> String {
    let taylor = |k: u64| match k {
        0 => String::new(),
        1 => format!("*{z}"),
        _ => format!("*{z}**{k}/factorial({k})"),
    };
    let ends = if n <= MOST_TERMS {
        (0..n - 1).map(|k| format!(" - polygamma(-{}, 1){}", n - k, taylor(k))).collect()
    } else {
        format!(" - Sum(polygamma({k} - {n}, 1)*{z}**{k}/factorial({k}), ({k}, 0, {}))", n - 2)
    };
    format!("(polygamma(-{n}, {z}) + log(2*pi)/2{}{ends})", taylor(n - 1))
}
