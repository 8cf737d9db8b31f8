//! The choices that a caller has.

use super::Syntax;
use std::time::Duration;

/// How to integrate, and how to write the result.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) variable: Option<String>,
    pub(super) syntax: Syntax,
    pub(super) strategy: Option<String>,
    pub(super) timeout: Duration,
    pub(super) steps: bool,
    pub(super) verify: bool,
    pub(super) real: bool,
    pub(super) cases: bool,
    pub(super) decimal: Option<u16>,
    pub(super) assumptions: Vec<String>,
    pub(super) bounds: Option<[String; 2]>,
    pub(super) principal_value: bool,
}

impl Default for Options {
    fn default() -> Self {
        let timeout = Duration::from_secs(10);
        Self {
            variable: None,
            syntax: Syntax::Infix,
            strategy: None,
            timeout,
            steps: false,
            verify: true,
            real: false,
            cases: false,
            decimal: None,
            assumptions: Vec::new(),
            bounds: None,
            principal_value: false,
        }
    }
}

impl Options {
    /// The digits of a decimal where none are asked for: as many as a double holds.
    pub const DIGITS: u16 = 15;
    /// The most digits of a decimal.
    pub const MOST_DIGITS: u16 = crate::numeric::MOST_DIGITS;

    /// The variable of integration, for a problem that names none. By default it is inferred from the integrand.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Adds facts about the parameters and the variable, such as `a > 0, 0 < x < Pi, n integer`.
    pub fn assume(mut self, assumptions: impl Into<String>) -> Self {
        self.assumptions.push(assumptions.into());
        self
    }

    /// The bounds of a definite integral, such as `0` and `Infinity`, for a problem that has none.
    pub fn bounds(self, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { bounds: Some([from.into(), to.into()]), ..self }
    }

    /// Whether a definite integral is Cauchy's principal value, by default not.
    pub fn principal_value(self, principal_value: bool) -> Self {
        Self { principal_value, ..self }
    }

    /// Whether the variable and the parameters are real, by default not. The result is then made real and continuous
    /// wherever the integrand is real and integrable.
    pub fn real(self, real: bool) -> Self {
        Self { real, ..self }
    }

    /// Whether the result is a `Piecewise` that also holds at the values that it would assume away, by default not.
    pub fn cases(self, cases: bool) -> Self {
        Self { cases, ..self }
    }

    /// The syntax of results, by default infix. That of the input is recognised.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Writes numbers as decimals with so many significant digits, from 1 to [`Self::MOST_DIGITS`].
    ///
    /// The integral is still found and verified exactly.
    pub fn decimal(self, digits: u16) -> Self {
        Self { decimal: Some(digits.clamp(1, Self::MOST_DIGITS)), ..self }
    }

    /// One of the ruleset's strategies, in place of the one that it picks.
    pub fn strategy(self, name: impl Into<String>) -> Self {
        Self { strategy: Some(name.into()), ..self }
    }

    /// The time for one problem, by default 10 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Whether to list the steps, by default not.
    pub fn steps(self, steps: bool) -> Self {
        Self { steps, ..self }
    }

    /// Whether to check an answer by differentiating it, as is done by default.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }
}
