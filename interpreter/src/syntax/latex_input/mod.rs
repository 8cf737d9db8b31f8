//! The commands of LaTeX, transcribed to plain signs.

mod cases;
mod functions;
mod names;
mod physics;
mod source;

pub use source::mates;

use super::error::Result;
use super::signs::{DERIVATIVE, DIFFERENTIAL, FRACTION, OVER, PRODUCT, SUM};
use super::transcript::Scribe;
use source::{FRACTIONS, Font, Part};
use std::ops::Range;

/// The environments that only frame a formula.
const FRAMES: [&str; 8] = ["equation", "align", "aligned", "gather", "gathered", "displaymath", "math", "matrix"];

impl Scribe<'_> {
    /// Transcribes what comes next, if LaTeX gives it a meaning of its own.
    pub fn latex(&mut self) -> Result<bool> {
        let (at, token) = (self.position, self.token(self.position));
        if let Some(letter) = self.letter(at, 0) {
            return self.name(letter).map(|()| true);
        }
        match token {
            "{" => match self.argument(at) {
                Some(part) if self.is_empty(&part.inner) => self.put_until(part.end, " "),
                // MathType writes `{\sin ^2}x`.
                Some(part) if self.awaits_argument(&part.inner) => self.enclosed("", &part, "")?,
                Some(part) => self.enclosed("{", &part, "}")?,
                None => self.put(1, "{"),
            },
            "^" | "_" => match self.script(at + 1) {
                Some(part) if self.is_empty(&part.inner) => self.put_until(part.end, " "),
                Some(part) if token == "^" => self.raise(&part, true)?,
                Some(part) if self.hypergeometric(part.end)? => {}
                Some(part) => self.enclosed("_{", &part, "}")?,
                None => self.put(1, token),
            },
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => self.digits(),
            r"\quad" | r"\qquad" if self.is_equation_number(at) => {
                self.note("the number at the end is read as that of the equation, and left out");
                self.put_until(self.end, " ");
            }
            _ if source::is_blank(token) => self.put(token.len(), " "),
            _ if token.starts_with('\\') => self.command(token)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn command(&mut self, command: &str) -> Result<()> {
        let after = self.position + command.len();
        if let Some(opens) = source::sizing(command) {
            let at = self.after_spaces(after);
            match (self.token(at), opens) {
                (bar @ ("|" | r"\vert"), Some(opens)) => {
                    self.put_until(at + bar.len(), if opens { " abs∘(" } else { ")" })
                }
                (".", _) => self.put_until(at + 1, " "),
                _ => self.put_until(at, ""),
            }
            return Ok(());
        }
        if let Some(font) = source::switch(command) {
            self.upright = font == Font::Upright;
            self.put(command.len(), " ");
            return Ok(());
        }
        if let Some(font) = source::font(command) {
            let part = self.required(command, after)?;
            let outer = std::mem::replace(&mut self.upright, font == Font::Upright);
            let bare = self.is_empty(&part.inner) || self.awaits_argument(&part.inner);
            self.enclosed(if bare { " " } else { "{" }, &part, if bare { " " } else { "}" })?;
            self.upright = outer;
            return Ok(());
        }
        let text = match &command[1..] {
            "{" | "lbrace" | "lparen" => "(",
            "}" | "rbrace" | "rparen" | "rvert" | "rfloor" | "rceil" => ")",
            "lbrack" => "[",
            "rbrack" => "]",
            "lvert" => " abs∘(",
            "lfloor" => " floor∘(",
            "lceil" => " ceiling∘(",
            "vert" | "mid" => "|",
            "cdot" | "cdotp" | "centerdot" | "bullet" | "times" | "ast" => "*",
            "div" | "slash" => "/",
            "lt" => "<",
            "gt" => ">",
            "le" | "leq" | "leqslant" => "<=",
            "ge" | "geq" | "geqslant" => ">=",
            "ne" | "neq" => " != ",
            "land" | "wedge" => " && ",
            "lor" | "vee" => " || ",
            "bmod" | "mod" => " mod ",
            "overline" => return self.conjugate(command),
            "over" => OVER,
            "int" | "intop" | "smallint" => "∫",
            "infty" => " Infinity ",
            "degree" => " Degree ",
            "\\" if self.from(after).trim().is_empty() || self.token(self.after_spaces(after)) == r"\end" => " ",
            "iint" | "iiint" | "oint" => {
                return Err(self.error(command.len(), "only a single integral in one variable can be read"));
            }
            "hspace" | "phantom" | "vphantom" | "label" | "tag" | "color" | "textcolor" => {
                let part = self.required(command, after + usize::from(self.token(after) == "*"))?;
                self.put_until(part.end, " ");
                return Ok(());
            }
            "begin" | "end" => return self.frame(command),
            "sqrt" => return self.radical(),
            "abs" => return self.enclosed(" abs∘(", &self.required(command, after)?, ")"),
            "sum" | "prod" => return self.iteration(command),
            "binom" | "dbinom" | "tbinom" => {
                let above = self.required(command, after)?;
                self.enclosed(" binomial∘(", &above, ",")?;
                return self.enclosed("", &self.required(command, above.end)?, ")");
            }
            _ if FRACTIONS.contains(&command) => return self.fraction(command),
            name => {
                let error = self.error(command.len(), format!("the LaTeX command `{command}` is not known"));
                let near = integrule_schema::nearest(name, ["frac", "left", "right", "cdot", "int"].into_iter());
                let near = near.or_else(|| self.spellings.nearest(name));
                return Err(near
                    .iter()
                    .fold(error, |error, near| error.with_hint(format!("did you mean `\\{near}`?"))));
            }
        };
        self.put(command.len(), text);
        Ok(())
    }

    fn required(&self, command: &str, at: usize) -> Result<Part> {
        self.argument(at).ok_or_else(|| self.error(command.len(), format!("`{command}` lacks an argument")))
    }

    /// Transcribes a part between two texts, and goes on after it.
    fn enclosed(&mut self, before: &str, part: &Part, after: &str) -> Result<()> {
        self.position = self.position.min(part.inner.start);
        self.put_until(part.inner.start, before);
        self.part(part.inner.clone())?;
        self.put_until(part.end, after);
        Ok(())
    }

    /// Transcribes the argument that comes next in braces. If there is none, the parser will say so.
    fn operand(&mut self) -> Result<()> {
        self.argument(self.position).map_or(Ok(()), |part| self.enclosed("{", &part, "}"))
    }

    /// Transcribes an exponent. In `a^2x`, but not in `\sin^2x`, the writer may have meant more of it to be raised.
    fn raise(&mut self, part: &Part, of_value: bool) -> Result<()> {
        if self.text(&part.inner).trim() == r"\circ" {
            self.put_until(part.end, " Degree ");
            return Ok(());
        }
        self.remark_on_script("^", part, of_value);
        self.enclosed("^{", part, "}")
    }

    fn remark_on_script(&mut self, sign: &str, part: &Part, of_value: bool) {
        let (typed, next) = (self.text(&part.inner), self.token(part.end));
        let is_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if part.is_braced() || !typed.starts_with(char::is_alphanumeric) {
            return;
        }
        if typed.chars().count() > 1 {
            self.note(format!("`{sign}{typed}` is read as `{sign}{{{typed}}}`, though LaTeX takes one digit"));
        } else if is_digit(next) || of_value && next == self.variable {
            self.note(format!(
                "LaTeX takes one character, so `{sign}{typed}{next}` is read as `{sign}{{{typed}}} {next}`: \
                 write `{sign}{{{typed}{next}}}` for the other"
            ));
        }
    }

    /// TeX ignores the spaces in `1 2 . 5`, which OCR writes. `0{,}5` has a decimal comma.
    fn digits(&mut self) {
        self.put(0, if self.transcript.text.ends_with(|c: char| c.is_ascii_digit()) { " " } else { "" });
        let is_digit = |token: &str| token.starts_with(|c: char| c.is_ascii_digit());
        loop {
            let at = self.after_spaces(self.position);
            let point = [".", "{.}", "{,}"].into_iter().find(|point| self.from(at).starts_with(point));
            match point {
                _ if is_digit(self.token(at)) => self.put_until(at + 1, self.token(at)),
                Some(point) if is_digit(self.token(self.after_spaces(at + point.len()))) => {
                    if point == "{,}" {
                        self.note("`{,}` is read as a decimal comma");
                    }
                    self.put_until(at + point.len(), ".");
                }
                _ => return,
            }
        }
    }

    fn is_equation_number(&self, at: usize) -> bool {
        let rest = self.from(self.after_blanks(at)).trim_end_matches([' ', '$']);
        let number = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        number.is_some_and(|number| number.chars().all(|c| c.is_ascii_digit() || c == '.'))
    }

    fn frame(&mut self, command: &str) -> Result<()> {
        let part = self.required(command, self.position + command.len())?;
        let name = self.text(&part.inner).trim_end_matches('*');
        if command == r"\begin" && matches!(name, "cases" | "dcases") {
            return self.cases(part.end);
        }
        if !FRAMES.contains(&name) {
            return Err(self.error(part.end - self.position, format!("the environment `{name}` cannot be read")));
        }
        self.put_until(part.end, " ");
        Ok(())
    }

    fn conjugate(&mut self, command: &str) -> Result<()> {
        self.note(r"`\overline` is read as the complex conjugate");
        let part = self.required(command, self.position + command.len())?;
        if self.text(&part.inner).trim().bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error(part.end - self.position, "a repeating decimal cannot be read"));
        }
        self.enclosed(" conjugate∘(", &part, ")")
    }

    fn radical(&mut self) -> Result<()> {
        self.put(r"\sqrt".len(), "√");
        let at = self.after_spaces(self.position);
        if let Some(close) = self.mate(at).filter(|_| self.token(at) == "[") {
            self.enclosed("[", &Part { inner: at + 1..close, end: close + 1 }, "]")?;
        }
        let bare = self.argument(self.position).filter(|part| !part.is_braced() && part.inner.len() == 1);
        if bare.is_some_and(|part| self.token(part.end).starts_with(|c: char| c.is_alphanumeric() && c != 'd')) {
            self.note(r"`\sqrt` takes one character, so `\sqrt2x` is read as `\sqrt{2} x`");
        }
        self.operand()
    }

    fn fraction(&mut self, command: &str) -> Result<()> {
        let above = self.argument(self.position + command.len());
        if let Some((below, above)) = above.and_then(|above| Some((self.argument(above.end)?, above))) {
            if self.derivative(&above, &below)? {
                return Ok(());
            }
            let is_whole = |part: &Part| self.text(&part.inner).trim().bytes().all(|byte| byte.is_ascii_digit());
            let before = self.transcript.text.trim_end_matches([' ', '{']);
            if is_whole(&above) && is_whole(&below) && before.ends_with(|c: char| c.is_ascii_digit()) {
                self.note(r"a number before a fraction is a factor: write `2 + \frac{1}{2}` for a mixed number");
            }
        }
        self.put(command.len(), FRACTION);
        self.operand()?;
        self.operand()
    }

    /// The exponent of the `d` that `place` begins with, and what follows.
    fn after_d(&self, place: &Range<usize>) -> Option<(Option<Part>, usize)> {
        let d = self.letter(self.after_blanks(place.start), 0).filter(|d| d.name == "d" || d.name == DIFFERENTIAL)?;
        let scripts = self.scripts(d.end);
        (scripts.below.is_none() && scripts.end <= place.end).then_some((scripts.above, scripts.end))
    }

    /// Transcribes `\frac{d^n}{dx^n}` or `\frac{d f(x)}{dx}`, if the fraction is one of them.
    fn derivative(&mut self, above: &Part, below: &Part) -> Result<bool> {
        let (Some((order, function)), Some((_, start))) = (self.after_d(&above.inner), self.after_d(&below.inner))
        else {
            return Ok(false);
        };
        let Some(by) = self.letter(self.after_blanks(start), 0) else { return Ok(false) };
        let function = function..above.inner.end;
        if self.after_blanks(self.scripts(by.end).end) < below.inner.end || self.outline(&above.inner).is_sum {
            return Ok(false);
        }
        self.put_until(above.inner.start, &format!("{DERIVATIVE}{{{}}}", by.name));
        match order {
            Some(order) => self.enclosed("{", &order, "}")?,
            None => self.put(0, "{1}"),
        }
        if !self.is_empty(&function) {
            self.enclosed("{", &Part { end: function.end, inner: function }, "}")?;
        }
        self.put_until(below.end, "");
        Ok(true)
    }

    /// `\sum_{k=0}^{n}`, as a sign and three operands.
    fn iteration(&mut self, command: &str) -> Result<()> {
        let scripts = self.scripts(self.position + command.len());
        let equals =
            scripts.below.as_ref().and_then(|below| Some(below.inner.start + self.text(&below.inner).find('=')?));
        let (Some(below), Some(above), Some(equals)) = (scripts.below, scripts.above, equals) else {
            let error = self.error(command.len(), format!("only a finite `{command}` with both bounds can be read"));
            return Err(error.with_hint(format!("write `{command}_{{k=0}}^{{3}}`")));
        };
        self.put(command.len(), if command == r"\sum" { SUM } else { PRODUCT });
        for inner in [below.inner.start..equals, equals + 1..below.inner.end, above.inner] {
            self.enclosed("{", &Part { end: inner.end, inner }, "}")?;
        }
        self.put_until(scripts.end, "");
        Ok(())
    }
}
