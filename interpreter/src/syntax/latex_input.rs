//! The commands of LaTeX, transcribed to plain signs.

use super::alphabet;
use super::error::Result;
use super::token::is_name;
use super::transcript::Scribe;

/// The sign that stands for `\frac`, before its two operands.
pub const FRACTION: &str = "⅟";

/// Transcribes the command that comes next.
pub fn command(scribe: &mut Scribe) -> Result<()> {
    let rest = &scribe.rest()[1..];
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, after) =
        rest.split_at(if letters > 0 { letters } else { rest.chars().next().map_or(0, char::len_utf8) });
    let length = 1 + name.len();
    let text = match name {
        "," | ";" | ":" | "!" | " " | "(" | ")" | "[" | "]" | "quad" | "qquad" | "displaystyle" | "textstyle" => " ",
        "limits" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr" | "biggl" | "biggr" => " ",
        "left" | "right" => {
            let bar = ["|", "\\vert"].into_iter().find(|bar| after.starts_with(bar));
            let text = bar.map_or("", |_| if name == "left" { " abs(" } else { ")" });
            scribe.put(length + bar.map_or(usize::from(after.starts_with('.')), str::len), text);
            return Ok(());
        }
        "{" => "(",
        "}" | "rvert" | "rfloor" | "rceil" => ")",
        "lvert" => " abs(",
        "lfloor" => " floor(",
        "lceil" => " ceiling(",
        "vert" | "mid" => "|",
        "cdot" | "times" | "ast" => "*",
        "div" => "/",
        "int" => "∫",
        "infty" => " Infinity ",
        "pi" => " Pi ",
        "gamma" if after.starts_with('(') || after.starts_with("\\left(") => " lowergamma",
        "frac" | "dfrac" | "tfrac" | "cfrac" if after.starts_with("{d}{d") && !after.starts_with("{d}{d ") => {
            return Err(scribe.error(length, "a derivative cannot be read here").with_hint("write `f'(x)`"));
        }
        "frac" | "dfrac" | "tfrac" | "cfrac" | "sqrt" => {
            let (sign, operands) = if name == "sqrt" { ("√", 1) } else { (FRACTION, 2) };
            with_operands(scribe, length, sign, operands);
            return Ok(());
        }
        "rm" => " ",
        "mathrm" if !after.starts_with('{') => " ",
        "operatorname" | "mathrm" | "text" | "mathit" | "textrm" => return upright(scribe, length),
        _ if alphabet::is_greek(name) || scribe.spellings.is_function(name) => {
            scribe.put(length, &format!(" {name}"));
            subscript(scribe, name);
            return Ok(());
        }
        _ => {
            let error = scribe.error(length, format!("the LaTeX command `\\{name}` is not known"));
            let near = integrule_schema::nearest(name, ["frac", "left", "right", "cdot", "int"].into_iter());
            let near = near.or_else(|| scribe.spellings.nearest(name));
            return Err(near.iter().fold(error, |error, near| error.with_hint(format!("did you mean `\\{near}`?"))));
        }
    };
    scribe.put(length, text);
    Ok(())
}

/// An operand without braces is one digit: `\frac12` is a half.
fn with_operands(scribe: &mut Scribe, length: usize, sign: &str, operands: usize) {
    scribe.put(length, sign);
    for _ in 0..operands {
        let rest = scribe.rest().trim_start();
        if let Some(digit) = rest.chars().next().filter(char::is_ascii_digit) {
            scribe.put(scribe.rest().len() - rest.len() + 1, &format!("{{{digit}}}"));
        }
    }
}

/// The content of the braces that `text` begins with, if it is letters and digits.
fn braced(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('{')?;
    let (content, after) = inner.split_at(inner.find(|c: char| !c.is_alphanumeric() && c != ' ' && c != '_')?);
    after.starts_with('}').then_some(content)
}

/// `\operatorname{erf}`, `\mathrm{e}` and the like.
fn upright(scribe: &mut Scribe, length: usize) -> Result<()> {
    let content =
        braced(&scribe.rest()[length..]).filter(|content| content.trim().is_empty() || is_name(content.trim()));
    let content = content.ok_or_else(|| scribe.error(length, "expected a name in braces after this command"))?;
    let name = match content.trim() {
        "e" => "E",
        "i" => "I",
        name => name,
    };
    scribe.put(length + content.len() + 2, &format!(" {name}"));
    subscript(scribe, name);
    Ok(())
}

/// Ends the name just written. A subscript is part of it, unless it is an argument as in `\log_2`.
pub fn subscript(scribe: &mut Scribe, name: &str) {
    if let Some(rest) = scribe.rest().strip_prefix('_').filter(|_| !matches!(name, "log" | "Li")) {
        let single = rest.get(..1).filter(|index| index.starts_with(char::is_alphanumeric));
        if let Some((index, marks)) = braced(rest).map(|index| (index, 3)).or(single.map(|index| (index, 1))) {
            scribe.put(index.len() + marks, &format!("_{}", index.replace(' ', "")));
        }
    }
    if !scribe.rest().starts_with(['(', '\'']) && !scribe.rest().starts_with("\\left(") {
        scribe.put(0, " ");
    }
}
