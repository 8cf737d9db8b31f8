//! The notations of programs that are no part of plain infix, transcribed to plain signs.

use super::error::Result;
use super::signs::{APPLY, EULER, IMAGINARY};
use super::token::{self, continues_name};
use super::transcript::{Dialect, Scribe};
use super::{alphabet, notation};
use crate::term::DERIVATIVE;

/// The prefixes of names in program text, and whether the functions are those of NumPy and SciPy.
#[rustfmt::skip]
const MODULES: [(&str, bool); 20] = [
    ("np.", true), ("numpy.", true), ("jnp.", true), ("torch.", true), ("scipy.special.", true), ("sp.special.", true),
    ("special.", true), ("sps.", true), ("sc.", true), ("math.", true), ("Math.", true), ("cmath.", false), ("sp.", false),
    ("sy.", false), ("sym.", false), ("smp.", false), ("sympy.", false), ("mp.", false), ("mpmath.", false),
    ("SpecialFunctions.", false),
];
#[rustfmt::skip]
const SYMPY_SINGLETONS: [(&str, &str); 9] = [
    ("Half", "(1/2)"), ("One", "(1)"), ("Zero", "(0)"), ("NegativeOne", "(-1)"), ("Pi", " Pi "), ("Exp1", " ℯ "),
    ("ImaginaryUnit", " ⅈ "), ("EulerGamma", " EulerGamma "), ("GoldenRatio", " GoldenRatio "),
];
/// The calls that only say what kind of number they hold.
const NUMBERS: [&str; 10] = ["S", "sympify", "sym", "vpa", "Float", "float", "float64", "mpf", "Rational", "Fraction"];

fn word(text: &str) -> &str {
    &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())]
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

impl<'a> Scribe<'a> {
    /// Leaves out a comment, which in Wolfram syntax may hold others.
    pub fn comment(&mut self, opener: &str, closer: &str) -> Result<()> {
        let (rest, mut at, mut depth) = (self.rest().as_bytes(), 2, 1);
        while depth > 0 {
            let pair = rest.get(at..at + 2).ok_or_else(|| self.error(2, "this comment is never closed"))?;
            let change = i32::from(pair == opener.as_bytes()) - i32::from(pair == closer.as_bytes());
            (depth, at) = (depth + change, at + if change == 0 { 1 } else { 2 });
        }
        self.put(at, " ");
        Ok(())
    }

    /// Wolfram's `\[Alpha]`, as the character that it names.
    pub fn named_character(&mut self) -> Result<()> {
        let name = word(&self.rest()[2..]);
        let letter = alphabet::named(name).filter(|_| self.rest()[2 + name.len()..].starts_with(']'));
        let letter = letter.ok_or_else(|| self.error(2 + name.len(), "this named character is not known"))?;
        self.put(name.len() + 3, alphabet::expansion(letter).unwrap_or(letter.encode_utf8(&mut [0; 4])));
        Ok(())
    }

    /// `%e` and its kin, and the constants of integration `%c` and `%k1`.
    pub fn maxima_constant(&mut self, sign: usize) {
        let name = word(&self.rest()[sign..]);
        let meaning = match name {
            "e" => EULER,
            "i" => IMAGINARY,
            "pi" => "Pi",
            "gamma" => "EulerGamma",
            "phi" => "GoldenRatio",
            _ if matches!(name.trim_end_matches(is_digit), "c" | "k") && !self.follows_operand() => &format!("_{name}"),
            _ => return self.put(sign, "%"),
        };
        self.put(sign + name.len(), &format!(" {meaning} "));
    }

    fn follows_operand(&self) -> bool {
        self.transcript.text.trim_end().ends_with(|c| continues_name(c) || matches!(c, ')' | ']'))
    }

    /// Transcribes the letters after a number, if they are part of it: `1e5`, `1.5d-3`, `2j`.
    pub fn number_suffix(&mut self) -> bool {
        let (rest, text) = (self.rest(), self.transcript.text.as_str());
        let mantissa = &text[text.trim_end_matches(|c| is_digit(c) || c == '.').len()..];
        let Some(mark) = rest.chars().next().filter(char::is_ascii) else { return false };
        let unsigned = rest[1..].strip_prefix(['+', '-']).unwrap_or(&rest[1..]);
        let after = unsigned.trim_start_matches(is_digit);
        let (suffix, signed) = (&rest[..rest.len() - after.len()], unsigned.len() + 1 < rest.len());
        let (typed, has_exponent) = (format!("{mantissa}{suffix}"), after.len() < unsigned.len());
        let float_like = mantissa.contains('.') || mantissa == "1";
        let juxtaposed =
            after.starts_with(|c| continues_name(c) || c == '(') && !matches!(word(after), "j" | "i" | "im");
        let is_exponent = has_exponent
            && match mark {
                _ if self.transcript.dialect == Dialect::Wolfram => false,
                'e' | 'E' => true,
                _ if juxtaposed || self.variable == &rest[..1] => false,
                'd' | 'D' => float_like || self.signed_products,
                // Maxima's and Julia's. But `0.5b+2` is a sum.
                'b' | 'f' => float_like && (self.signed_products || !signed || mantissa == "1"),
                _ => false,
            };
        if is_exponent {
            if !matches!(mark, 'e' | 'E') || signed && juxtaposed {
                self.note(format!("`{typed}` is read as one number: write `{mantissa}*{mark}` for a product"));
            }
            self.put(1, "e");
            return true;
        }
        if has_exponent && (matches!(mark, 'e' | 'E') || matches!(mark, 'd' | 'D') && !juxtaposed) {
            self.note(format!("`{typed}` is not read as one number, but with `{mark}` as part of a name"));
        }
        let wolfram = self.transcript.dialect == Dialect::Wolfram;
        self.put(0, if wolfram { " " } else { "" });
        !wolfram && self.imaginary_literal()
    }

    /// Python's `2j`, MATLAB's `2i` and Julia's `2im` are one number, so `1/2j` divides by all of it.
    fn imaginary_literal(&mut self) -> bool {
        let unit = word(self.rest());
        if !matches!(unit, "j" | "J" | "i" | "im") || unit == self.variable || self.rest().starts_with("im^") {
            return false;
        }
        let without_digits = |text: &'_ str| text.trim_end_matches(|c| is_digit(c) || c == '.').len();
        let text = self.transcript.text.as_str();
        let mut start = without_digits(text);
        let mantissa = text[..start].strip_suffix(['+', '-']).unwrap_or(&text[..start]).strip_suffix('e');
        if let Some(mantissa) = mantissa.filter(|before| before.ends_with(|c| is_digit(c) || c == '.')) {
            start = without_digits(mantissa);
        }
        let number = text[start..].to_owned();
        if number != "1" && unit != "im" {
            self.note(format!(
                "`{number}{unit}` is read as an imaginary number: write `{number}*{unit}` for a product"
            ));
        }
        self.transcript.has_imaginary_i |= unit == "i";
        self.insert(start, '(');
        self.put(unit.len(), &format!("*{IMAGINARY})"));
        true
    }

    /// Transcribes the word that comes next with what belongs to it, if it has a notation of some program.
    pub fn program_word(&mut self) -> bool {
        let name = word(self.rest());
        let after = &self.rest()[name.len()..];
        match after.bytes().next() {
            Some(b'.') => self.qualified(),
            Some(b'(') => self.constructed(name, &after[1..]),
            Some(b'[') => self.subscripted(name, &after[1..]),
            _ => false,
        }
    }

    fn qualified(&mut self) -> bool {
        let rest = self.rest();
        let singleton = rest.strip_prefix("S.").map(word);
        if let Some((name, value)) = SYMPY_SINGLETONS.iter().find(|(name, _)| Some(*name) == singleton) {
            self.put(2 + name.len(), value);
            return true;
        }
        let Some((module, numeric)) = MODULES.iter().find(|(module, _)| rest.starts_with(module)) else { return false };
        let name = word(&rest[module.len()..]);
        let own = format!("{}_{name}", if *numeric { "numpy" } else { "sympy" });
        match name {
            "e" | "E" => self.put(module.len() + 1, &format!(" {EULER} ")),
            "j" => self.put(module.len() + 1, &format!(" {IMAGINARY} ")),
            "tau" => self.put(module.len() + name.len(), "(2*Pi)"),
            "euler" | "euler_gamma" => self.put(module.len() + name.len(), " EulerGamma "),
            _ if notation::is_borrowed(&own) => self.put(module.len() + name.len(), &own),
            _ => self.put(module.len(), ""),
        }
        true
    }

    /// `Symbol('N')`, `Function('S')`, `S(1)` and `Rational('1/3')`. Options after the first argument are left out.
    fn constructed(&mut self, name: &str, inside: &str) -> bool {
        let declares = matches!(name, "Symbol" | "symbols" | "Function" | "sym");
        if !declares && !NUMBERS.contains(&name) || name == self.variable || self.transcript.dialect == Dialect::Wolfram
        {
            return false;
        }
        let Some(close) = inside.bytes().take(500).position(|byte| byte == b')') else { return false };
        let (first, options) = inside[..close].split_once(',').unwrap_or((&inside[..close], "="));
        let (content, length) = (first.trim().trim_matches(['\'', '"']), name.len() + close + 2);
        let is_quoted_name =
            declares && content.len() < first.trim().len() && token::is_name(content.trim_start_matches('_'));
        let is_number = content.contains(is_digit) && content.chars().all(|c| is_digit(c) || "./+-e ".contains(c));
        match name {
            _ if !options.contains('=') && name != "Float" => return false,
            "Function" if is_quoted_name => self.put(length, &format!(" {content}{APPLY}")),
            _ if is_quoted_name || is_number && NUMBERS.contains(&name) => self.put(length, &format!("({content})")),
            _ => return false,
        }
        true
    }

    /// `li[2](x)` and `log[b](x)` are functions with an index, and `a[0]` is a name.
    fn subscripted(&mut self, name: &str, inside: &str) -> bool {
        let Some(close) = inside.bytes().take(100).position(|byte| byte == b']') else { return false };
        let (index, after) = (inside[..close].replace(' ', ""), &inside[close + 1..]);
        let wolfram = self.transcript.dialect == Dialect::Wolfram;
        let function = match name {
            "li" | "Li" => Some("polylog"),
            "psi" => Some("polygamma"),
            "log" if !wolfram => Some("log"),
            _ => None,
        };
        if let Some(head) = function.filter(|_| after.starts_with('(')) {
            self.put(name.len(), &format!(" {head}{APPLY}_"));
            return true;
        }
        let is_numeral = |part: &str| !part.is_empty() && part.chars().all(is_digit);
        let is_letter = |part: &str| !wolfram && part.len() == 1 && token::is_name(part) && part != self.variable;
        let may_be_constant = if alphabet::is_single_letter(name) {
            !wolfram || !notation::suggests_function(name)
        } else {
            !wolfram && name != DERIVATIVE && !notation::is_integral(name) && !notation::is_borrowed(name)
        };
        let is_constant = may_be_constant
            && index.split(',').all(|part| is_numeral(part) || is_letter(part) && !notation::suggests_function(name))
            && (alphabet::greek_name(name).is_some() && name != "Gamma" && name != "Zeta" || !self.spellings.is_function(name))
            && notation::constant(name, false).is_none_or(|constant| constant != "Pi")
            // Beside `y[x]`, `y[0]` is a value of that function.
            && !(wolfram && self.is_applied(name));
        if is_constant {
            let joined = format!("{name}_{}", index.replace(',', "_"));
            if !index.starts_with(is_digit) || name == self.variable {
                self.note(format!("`{name}[{index}]` is read as the parameter `{joined}`"));
            }
            self.put(name.len() + close + 2, &format!("{joined} "));
        }
        is_constant
    }

    /// Whether the text has `name` before a prime, or before a square bracket that holds more than numerals.
    fn is_applied(&mut self, name: &str) -> bool {
        let source = self.source;
        let applied = self.applied.get_or_insert_with(|| {
            let calls = source.match_indices(['[', '\'']).filter(|(at, _)| {
                !source[at + 1..].trim_start_matches(|c| is_digit(c) || c == ',' || c == ' ').starts_with(']')
            });
            calls
                .map(|(at, _)| {
                    source[source[..at].trim_end_matches(continues_name).len()..at].trim_start_matches(is_digit)
                })
                .collect()
        });
        applied.contains(name)
    }
}
