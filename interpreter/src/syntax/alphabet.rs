//! Greek letters, and the plain spelling of the characters that come with pasted text.

#[rustfmt::skip]
const GREEK: [(&str, char); 42] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ϵ'), ("varepsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("vartheta", 'ϑ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("varrho", 'ϱ'), ("sigma", 'σ'), ("varsigma", 'ς'),
    ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'ϕ'), ("varphi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'),
    ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'),
    ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'), ("hbar", 'ħ'), ("ell", 'ℓ'), ("varpi", 'ϖ'), ("varkappa", 'ϰ'),
];

/// Whether `name` spells a letter for which LaTeX has a command.
pub fn is_greek(name: &str) -> bool {
    greek_letter(name).is_some()
}

pub fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(known, _)| *known == name).map(|(_, letter)| *letter)
}

/// The character that Wolfram syntax writes as `\[Name]`.
pub fn named(name: &str) -> Option<char> {
    Some(match name {
        "ExponentialE" => 'ⅇ',
        "ImaginaryI" | "ImaginaryJ" => 'ⅈ',
        "DifferentialD" => 'ⅆ',
        "Integral" => '∫',
        "Degree" => '°',
        "Infinity" => '∞',
        "Sqrt" => '√',
        "Times" | "InvisibleTimes" => '*',
        "Divide" => '/',
        "Minus" => '-',
        "LeftFloor" => '⌊',
        "RightFloor" => '⌋',
        "LeftCeiling" => '⌈',
        "RightCeiling" => '⌉',
        "ScriptL" => 'ℓ',
        "Micro" => 'μ',
        "CapitalPi" => 'Π',
        "InvisibleSpace" | "NonBreakingSpace" | "ThinSpace" | "IndentingNewLine" => ' ',
        _ => greek_letter(name.strip_prefix("Capital").unwrap_or(&name.replace("Curly", "var").to_lowercase()))?,
    })
}

/// The LaTeX command for a Greek letter, given as itself or by its name.
pub fn greek_name(letter: &str) -> Option<&'static str> {
    GREEK.iter().find(|(name, known)| *name == letter || letter.chars().eq([*known])).map(|(name, _)| *name)
}

/// The name without the digits or the subscript that follow its letters, and those.
pub fn split_index(name: &str) -> (&str, &str) {
    let (stem, index) = name.split_at(name.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(name.len()));
    (stem, index.strip_prefix('_').unwrap_or(index))
}

/// Whether a name is one letter, perhaps Greek and spelled out, perhaps with an index.
pub fn is_single_letter(name: &str) -> bool {
    let stem = split_index(name).0;
    stem.chars().count() == 1 || is_greek(stem)
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|(known, _)| *known == c).map(|(_, plain)| plain)
}

pub fn superscript(c: char) -> Option<char> {
    translate(c, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", "0123456789+-()/abcdefghijklmnoprstuvwxyz")
}

/// The ASCII character of which `c` is a full-width, italic or typographic form, or else `c`.
pub fn plain(c: char) -> char {
    let shifted = |first: char, to: u8| char::from(to + (u32::from(c) - u32::from(first)) as u8);
    match c {
        '！'..='～' => shifted('！', b'!'),
        '𝐴'..='𝑍' => shifted('𝐴', b'A'),
        '𝑎'..='𝑧' => shifted('𝑎', b'a'),
        'ℎ' => 'h',
        'ℏ' => 'ħ',
        '𝜋' => 'π',
        'µ' => 'μ',
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '·' | '×' | '⋅' | '∗' | '∙' | '•' | '✕' | '\u{2062}' => '*',
        '÷' | '⁄' | '∕' => '/',
        '′' | '’' => '\'',
        '∣' | '│' => '|',
        'ˆ' => '^',
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => ' ',
        _ => c,
    }
}

/// The text that a single character stands for.
pub fn expansion(c: char) -> Option<&'static str> {
    Some(match c {
        'π' => " Pi ",
        'ℯ' | 'ⅇ' | '\u{f74d}' => " ℯ ",
        'ⅈ' | 'ⅉ' | '\u{f74e}' => " ⅈ ",
        'ⅆ' | '\u{f74c}' => " ∂ ",
        '°' => " Degree ",
        '∞' => " Infinity ",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => " != ",
        '∧' => " && ",
        '∨' => " || ",
        '″' => "''",
        '∛' => "√[3]",
        '∜' => "√[4]",
        '⌊' => " floor∘(",
        '⌈' => " ceiling∘(",
        '⌋' | '⌉' => ")",
        // A typed ring composes functions, which cannot be read: it must not pass for the sign of a call.
        '∘' => "○",
        _ => return None,
    })
}

pub fn vulgar_fraction(c: char) -> Option<&'static str> {
    let values = ["(1/2)", "(1/3)", "(2/3)", "(1/4)", "(3/4)", "(1/5)", "(1/6)", "(1/8)"];
    "½⅓⅔¼¾⅕⅙⅛".chars().position(|known| known == c).map(|index| values[index])
}
