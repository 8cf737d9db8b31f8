//! Orthogonal polynomials, and Struve's and the spherical Bessel functions, which LaTeX writes as a letter with scripts.

use super::names::Letter;
use super::source::{Bracket, Font, Scripts};
use crate::syntax::error::Result;
use crate::syntax::transcript::Scribe;

impl Scribe<'_> {
    /// Transcribes a letter with a subscript before a bracket as one of these functions, unless it is likelier a factor.
    pub(super) fn function_of_physics(
        &mut self,
        letter: &Letter,
        scripts: &Scripts,
        bracket: &Bracket,
    ) -> Result<bool> {
        let Some(below) = scripts.below.as_ref().filter(|_| scripts.primes == 0 && letter.font != Font::Italic) else {
            return Ok(false);
        };
        let (index, markup) = (self.text(&below.inner).trim(), self.text(&(self.position..letter.end)));
        let is_number = |text: &str| text.trim().bytes().all(|c| c.is_ascii_digit());
        // A raised number is a power, unless it is in a bracket.
        let parameters = match &scripts.above {
            Some(above) if self.order(above).is_some() => self.bracket(above.inner.start).map(|it| it.pieces(|_| true)),
            Some(above) if !is_number(self.text(&above.inner)) => Some(vec![above.inner.clone()]),
            _ => None,
        };
        let is_bold = [r"\mathbf", r"\bf", r"\bm", r"\boldsymbol"].iter().any(|font| markup.contains(font));
        let is_marked = is_bold || markup.contains(r"\mathsf") || parameters.is_some();
        let is_typeset = bracket.sized && !bracket.spaced;
        // A polynomial of so low a degree is never printed.
        let is_label = is_number(index) && index.len() < 3;
        let is_degree = is_number(index) || index.len() > 2 && !index.bytes().all(|c| c.is_ascii_alphabetic());
        let is_degree = is_degree || matches!(index, "n" | "m" | "k" | "l" | "j");
        // `T_0(1 + x)` is a product, and `P_c(x)` an unknown function.
        let is_call =
            is_marked || if bracket.outline.is_sum { is_typeset && !is_label } else { is_typeset || is_degree };
        let head = match (letter.name.as_str(), parameters.as_ref().map_or(0, Vec::len)) {
            _ if !is_call || bracket.braced || self.is_factor(bracket) || !bracket.outline.separators.is_empty() => {
                None
            }
            ("H", 0) if is_bold => Some("struveh"),
            ("L", 0) if is_bold => Some("struvel"),
            _ if is_bold => None,
            ("j", 0) => Some("spherical_jn"),
            ("y", 0) if is_marked || is_typeset => Some("spherical_yn"),
            _ if index == "0" && !is_marked => None,
            ("P", count) => ["legendre", "assoc_legendre", "jacobi"].get(count).copied(),
            ("L", count) => ["laguerre", "assoc_laguerre"].get(count).copied(),
            ("T", 0) => Some("chebyshevt"),
            ("U", 0) => Some("chebyshevu"),
            ("H", 0) => Some("hermite"),
            ("C", 1) => Some("gegenbauer"),
            _ => None,
        };
        let Some(head) = head.filter(|head| self.spellings.is_function(head)) else { return Ok(false) };
        if !is_marked {
            let name = &letter.name;
            self.note(format!(
                r"`{name}` before a bracket is read as the function `{head}`: write `\cdot` for a product"
            ));
        }
        let above = scripts.above.clone().filter(|_| parameters.is_none());
        self.applied(head, letter.end, &Scripts { below: None, above, primes: 0, end: bracket.part.inner.end })?;
        let pieces = [below.inner.clone()].into_iter().chain(parameters.into_iter().flatten());
        self.arguments(pieces.chain([bracket.part.inner.clone()]).collect(), &[], bracket.part.end)?;
        Ok(true)
    }
}
