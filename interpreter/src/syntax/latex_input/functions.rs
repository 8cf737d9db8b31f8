//! The special functions that LaTeX writes with a single letter, which may as well be a parameter.

use super::names::Letter;
use super::source::{Bracket, Font, Part, Scripts};
use crate::syntax::alphabet;
use crate::syntax::error::Result;
use crate::syntax::signs::APPLY;
use crate::syntax::transcript::Scribe;
use crate::term::{DIRAC, DIRAC_DERIVATIVE};
use std::ops::Range;

impl Scribe<'_> {
    /// Transcribes a letter before a bracket as a known function, if its scripts and arguments show it to be one.
    pub(super) fn special_function(&mut self, letter: &Letter, scripts: &Scripts, bracket: &Bracket) -> Result<bool> {
        let stem = alphabet::greek_name(&letter.name).unwrap_or(&letter.name);
        let signs: String = bracket.outline.separators.iter().map(|(sign, _)| *sign).collect();
        let index = scripts.below.as_ref().map(|below| self.text(&below.inner).trim());
        let order = scripts.above.as_ref().and_then(|above| self.order(above));
        let upright = matches!(letter.font, Font::Upright | Font::Operator);
        // `E_0(1 - x)` and `C\left(x + 1\right)` are products.
        let lone = upright || bracket.sized && !bracket.spaced && !bracket.braced && !bracket.outline.is_sum;
        let head = match (stem, index, signs.as_str()) {
            _ if letter.font == Font::Italic => return Ok(false),
            ("Gamma", None, _) => "Gamma",
            ("zeta", None, _) => "zeta",
            ("gamma", None, ",") => "lowergamma",
            ("psi" | "Psi", None, "") if order.is_some() => "polygamma",
            ("F", None, "|") => "elliptic_f",
            ("E", None, "|") => "elliptic_e",
            ("Π", None, "|" | ";|" | ",|") => "elliptic_pi",
            ("F", Some("1"), _) if signs.len() == 5 => "appellf1",
            (_, _, "") if self.is_factor(bracket) => return Ok(false),
            ("delta", None, "") if order.is_some() || scripts.primes > 0 => DIRAC_DERIVATIVE,
            ("delta", None, "") => DIRAC,
            // `I_{max}` is a quantity.
            (_, Some(index), _) if index.len() > 1 && index.bytes().all(|c| c.is_ascii_alphabetic()) => {
                return Ok(false);
            }
            ("J", Some(_), "") => "besselj",
            ("Y", Some(_), "") => "bessely",
            ("I", Some(_), "") => "besseli",
            ("K", Some(_), "") => "besselk",
            ("E", Some(_), "") if upright || !bracket.outline.is_sum || bracket.sized => "expint",
            ("K", None, "") if lone => "elliptic_k",
            ("E", None, "") if lone => "elliptic_ec",
            ("S", None, "") if lone => "fresnels",
            ("C", None, "") if lone => "fresnelc",
            ("W", None, "") if lone => "lambertw",
            _ => return Ok(false),
        };
        if !self.spellings.is_function(head) {
            return Ok(false);
        }
        if signs.is_empty() && !upright && !matches!(head, "Gamma" | "besselj" | "polygamma" | DIRAC_DERIVATIVE) {
            self.note(format!(
                r"`{stem}` before a bracket is read as the function `{head}`: write `\cdot` for a product"
            ));
        }
        if head == DIRAC_DERIVATIVE && order.is_none() {
            self.put_until(letter.end, &format!(" {head}{APPLY}_{} ", scripts.primes));
            self.arguments(bracket.pieces(|_| true), &[], bracket.part.end)?;
            return Ok(true);
        }
        let (below, above) = match head {
            "polygamma" | DIRAC_DERIVATIVE => (order, None),
            "appellf1" => (None, scripts.above.clone()),
            _ => (scripts.below.clone(), scripts.above.clone()),
        };
        // The scripts end where the bracket's content begins, so that nothing is taken for an argument.
        self.applied(head, letter.end, &Scripts { below, above, primes: scripts.primes, end: bracket.part.inner.end })?;
        self.arguments(bracket.pieces(|_| true), &[], bracket.part.end)?;
        Ok(true)
    }

    /// Transcribes the `F_q(a; b; z)` at `at`, which follows a subscript `p`.
    pub(super) fn hypergeometric(&mut self, at: usize) -> Result<bool> {
        let Some(letter) = self.letter(self.after_blanks(at), 0).filter(|letter| letter.name == "F") else {
            return Ok(false);
        };
        let scripts = self.scripts(letter.end);
        let Some(bracket) = self.bracket(scripts.end).filter(|_| scripts.below.is_some()) else { return Ok(false) };
        let pieces = bracket.pieces(|sign| sign != ",");
        if pieces.len() != 3 {
            let error =
                self.error(bracket.part.end - self.position, "expected two lists of parameters and an argument");
            return Err(error.with_hint("write `{}_2F_1(a, b; c; z)`"));
        }
        self.applied("hyper", letter.end, &Scripts { below: None, end: bracket.part.inner.end, ..scripts })?;
        self.arguments(pieces, &[0, 1], bracket.part.end)?;
        Ok(true)
    }

    /// Writes the pieces as a bracket of arguments, of which some are lists.
    pub(super) fn arguments(&mut self, pieces: Vec<Range<usize>>, lists: &[usize], end: usize) -> Result<()> {
        for (index, inner) in pieces.into_iter().enumerate() {
            let (open, close) = if lists.contains(&index) { ("[", "]") } else { ("", "") };
            let dash = lists.contains(&index) && self.text(&inner).trim() == "-";
            let part = Part { end: inner.end, inner: if dash { inner.end..inner.end } else { inner } };
            self.enclosed(&format!("{}{open}", if index == 0 { "(" } else { "," }), &part, close)?;
        }
        self.put_until(end, ")");
        Ok(())
    }
}
