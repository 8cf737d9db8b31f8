//! The signs and names that a transcript holds for what plain text cannot say.

/// `\frac`, before its two operands.
pub const FRACTION: &str = "⅟";
/// `\over`, between all that its group holds before and after it.
pub const OVER: &str = "⌿";
/// After a name that is certainly a function.
pub const APPLY: &str = "∘";
/// A `d` that is certainly a differential.
pub const DIFFERENTIAL: &str = "∂";
/// Before the variable, the order and the function of a derivative.
pub const DERIVATIVE: &str = "∇";
/// Before the index, the two bounds and the term of a finite sum or product.
pub const SUM: &str = "⅀";
pub const PRODUCT: &str = "⨉";
/// Maple's `..`, between two bounds.
pub const RANGE: &str = "‥";

/// The constants `E` and `I`, even where the variable has one of those names.
pub const EULER: &str = "ℯ";
pub const IMAGINARY: &str = "ⅈ";
/// The parameter `e`, whatever its exponent.
pub const PLAIN_E: &str = "𝑒";
