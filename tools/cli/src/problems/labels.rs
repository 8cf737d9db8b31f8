//! Tells the label of an exercise, and a heading, from mathematics.

/// How the lines of a file are labelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbering {
    /// At most one of the first lines has a label.
    #[default]
    None,
    /// As in `1.` or `(a)`.
    Marked,
    /// With numbers alone, which only their sequence tells from factors.
    Bare,
    /// With numbers in sequence that do not start at 1, and so stay factors.
    Unsure,
}

const WORDS: [&str; 15] = [
    "exercise",
    "problem",
    "question",
    "example",
    "integral",
    "task",
    "item",
    "part",
    "aufgabe",
    "exercice",
    "ejercicio",
    "ex",
    "no",
    "nr",
    "q",
];

impl Numbering {
    pub fn of<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Self {
        let numbers: Option<Vec<Vec<u32>>> = lines.clone().map(|line| Some(bare_number(line)?.0)).collect();
        let follows = |pair: &[Vec<u32>]| match (&pair[0][..], &pair[1][..]) {
            ([a], [b]) => a.checked_add(1) == Some(*b),
            ([s, a], [t, b]) => s == t && a.checked_add(1) == Some(*b) || s.checked_add(1) == Some(*t) && *b == 1,
            _ => false,
        };
        // Nobody writes the factor 1, so a count from 1 is a numbering.
        let counts = |numbers: &Vec<Vec<u32>>| {
            numbers
                .first()
                .is_some_and(|first| numbers.len() > first.len() && matches!(first[..], [1] | [1..=u32::MAX, 1]))
                && numbers.windows(2).all(follows)
        };
        match () {
            () if numbers.as_ref().is_some_and(counts) => Self::Bare,
            () if numbers
                .is_some_and(|numbers| numbers.len() > 2 && numbers[0][0] > 2 && numbers.windows(2).all(follows))
                && lines.clone().all(|line| label(line).is_none()) =>
            {
                Self::Unsure
            }
            () if lines.filter(|line| label(line).is_some()).count() > 1 => Self::Marked,
            () => Self::None,
        }
    }
}

/// The text after its labels, and a label that could have been a factor.
pub fn strip(text: &str, numbering: Numbering) -> (&str, Option<&str>) {
    let (mut text, mut doubtful) = (text.trim(), None);
    if let Some((_, rest)) = bare_number(text).filter(|_| numbering == Numbering::Bare) {
        text = rest;
    }
    // As in `Exercise 3. (a)`.
    for _ in 0..3 {
        let Some((rest, certain)) = label(text) else { break };
        doubtful = doubtful.or((!certain).then(|| text[..text.len() - rest.len()].trim()));
        text = rest.trim_start();
    }
    (text, doubtful)
}

/// Whether a cell of a table could be the number or the name of its row.
pub fn is_label(cell: &str) -> bool {
    let coded = cell.trim_start_matches(|c: char| c.is_ascii_alphabetic() || matches!(c, '#' | '_'));
    coded.starts_with(|c: char| c.is_ascii_digit()) && counter(coded) == Some("")
        || !cell.is_empty() && strip(&format!("{cell} x"), Numbering::None).0 == "x"
}

/// Whether a line is words, as a title is. Formulas have operators, or variables of one letter.
pub fn is_heading(text: &str) -> bool {
    const MATHEMATICS: &str = "Sinh Cosh Tanh Coth Sech Csch Sqrt Sign Erfc Erfi Floor Integrate EulerGamma Catalan \
        GoldenRatio Degree Infinity Alpha Beta Gamma Delta Zeta Theta Lambda Sigma Omega";
    let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_word = |word: &str| {
        word.chars().count() > 3 && !word.starts_with("Arc") && MATHEMATICS.split(' ').all(|name| name != word)
    };
    text.starts_with(char::is_uppercase)
        && !text.contains(['^', '*', '+', '\\', '[', '{', '=', '∫', '√'])
        && text.match_indices('(').all(|(at, _)| text[..at].ends_with(' '))
        && text.match_indices('/').all(|(at, _)| text[..at].ends_with(|c: char| c.is_ascii_digit()))
        && (words.clone().next().is_some_and(is_word) || words.clone().filter(|word| is_word(word)).count() > 1)
        && (text.ends_with(':')
            || !words.any(|word| word.len() == 1 && word != "a" && word.starts_with(char::is_lowercase)))
}

/// Whether a line in the middle of a list heads a part of it. Other words there may be a mistake, and get an answer.
pub fn is_subheading(text: &str) -> bool {
    const PARTS: [&str; 9] =
        ["Week", "Part", "Section", "Chapter", "Unit", "Sheet", "Homework", "Exercises", "Problems"];
    (text.ends_with(':') || PARTS.iter().any(|part| text.starts_with(part))) && is_heading(text)
        || text.len() > 2 && text.chars().all(|c| matches!(c, '-' | '='))
}

/// What follows a label, and whether the text has no other reading.
fn label(text: &str) -> Option<(&str, bool)> {
    let text = text.trim_start();
    if let Some(rest) = ["•", "◦", "▪", "* ", "\\item "].iter().find_map(|bullet| text.strip_prefix(bullet)) {
        return Some((rest, true));
    }
    let named = WORDS.iter().find_map(|word| {
        let rest = text.get(word.len()..).filter(|_| text[..word.len()].eq_ignore_ascii_case(word))?;
        let number = rest.trim_start_matches(['.', ' ', '#']);
        let after = counter(number).filter(|_| number.starts_with(|c: char| c.is_ascii_digit()))?;
        // `q1 x` is a product.
        let marked = after.strip_prefix([':', '.', ')']).filter(|rest| rest.is_empty() || !continues(rest));
        marked.or(Some(after)
            .filter(|after| (word.len() > 3 || rest.starts_with('.')) && (after.is_empty() || begins_anew(after))))
    });
    if let Some(rest) = named {
        return Some((rest, true));
    }
    // As in `P1:` or `HW2.3)`.
    let code = text.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let coded = counter(code).filter(|_| code.len() < text.len() && code.starts_with(|c: char| c.is_ascii_digit()));
    if let Some(rest) = coded.and_then(|after| after.strip_prefix([':', ')', '.'])).filter(|rest| begins_anew(rest)) {
        return Some((rest, true));
    }
    let bracketed = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(opening, closing)| counter(text.strip_prefix(opening)?)?.strip_prefix(closing));
    if let Some(rest) = bracketed {
        return rest
            .strip_prefix([':', '.'])
            .filter(|rest| begins_anew(rest))
            .map(|rest| (rest, true))
            .or(begins_anew(rest).then_some((rest, false)));
    }
    let after = counter(text)?;
    if let Some(rest) = after.strip_prefix(".)").or(after.strip_prefix([')', ':'])) {
        return (!continues(rest) && !rest.trim().is_empty()).then_some((rest, true));
    }
    if let Some(rest) = after.strip_prefix('(').and_then(counter).and_then(|rest| rest.strip_prefix(')')) {
        let numbered = text.starts_with(|c: char| c.is_ascii_digit()) && matches!(after.as_bytes()[1], b'a'..=b'h');
        return (numbered && begins_anew(rest)).then_some((rest, false));
    }
    if text[..text.len() - after.len()].matches('.').count() > 1 && begins_anew(after) {
        return Some((after, true));
    }
    // Mathematica writes reals as in `2. x + 3. y`.
    let has_real =
        |rest: &str| rest.match_indices(". ").any(|(at, _)| rest[..at].ends_with(|c: char| c.is_ascii_digit()));
    let rest = after.strip_prefix('.').filter(|rest| begins_anew(rest) && !has_real(rest))?;
    Some((rest, !text[..text.len() - after.len()].bytes().all(|byte| byte.is_ascii_digit())))
}

/// What follows `3`, `3.12`, `3b`, `b` or `iv`.
fn counter(text: &str) -> Option<&str> {
    let digits = |text: &'_ str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(text);
    while end > 0 && text[end..].starts_with('.') && digits(&text[end + 1..]) > 0 {
        end += 1 + digits(&text[end + 1..]);
    }
    let letters = &text[end..end + text[end..].bytes().take_while(u8::is_ascii_alphabetic).count()];
    let roman = |of: &str| letters.len() < 6 && letters.chars().all(|c| of.contains(c));
    let fits = match letters.as_bytes() {
        [] => end > 0,
        [letter] if end > 0 => matches!(letter, b'a'..=b'h'),
        // `(x)` is the variable far more often than it is ten.
        [letter] => !matches!(letter, b'x'..=b'z'),
        _ => end == 0 && (roman("ivx") || roman("IVX")),
    };
    fits.then(|| &text[end + letters.len()..])
}

/// Whether a text goes on with a formula that began before it.
pub fn continues(rest: &str) -> bool {
    rest.trim_start().starts_with(['+', '*', '/', '^', '=', ')', ']', ',', '·', '×', '!'])
        || rest.trim_start().starts_with("\\cdot")
}

/// Whether a space and a new formula follow.
fn begins_anew(rest: &str) -> bool {
    let next = rest.trim_start();
    rest.starts_with(char::is_whitespace)
        && !next.is_empty()
        && !continues(next)
        && !next.starts_with("- ")
        && !matches!(next, "dx" | "dt")
}

/// The parts of a leading `3` or `3.12`, and what follows it.
fn bare_number(text: &str) -> Option<(Vec<u32>, &str)> {
    let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.')?);
    let (number, apart) = match number.strip_suffix('.') {
        Some(number) => (number, rest.starts_with(|c: char| c.is_alphabetic() || c == '(') || begins_anew(rest)),
        None => (number, begins_anew(rest)),
    };
    let parts: Option<Vec<u32>> = number.split('.').map(|part| part.parse().ok()).collect();
    Some((parts.filter(|_| apart)?, rest.trim_start()))
}
