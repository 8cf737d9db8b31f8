//! What a term is made of, as a set of bits. Unlike its features, they tell of what is free of x too.

use super::Kind;

/// One bit for each kind of term, and a hashed bit for each function.
pub type Ingredients = u32;

pub const NUMBER: Ingredients = 1;
pub const SYMBOL: Ingredients = 2;
pub const VARIABLE: Ingredients = 4;
pub const SUM: Ingredients = 8;
pub const PRODUCT: Ingredients = 16;
pub const POWER: Ingredients = 32;
/// A power whose exponent is no integer.
pub const ROOT: Ingredients = 64;
pub const PI: Ingredients = 128;
/// `I` or another root of -1.
pub const IMAGINARY: Ingredients = 256;

/// The bit of a function. Functions may share a bit.
pub fn function(head: &str) -> Ingredients {
    512 << (super::feature::function(head).trailing_zeros() % 23)
}

/// The one bit of the outermost operation.
#[inline(always)]
pub(super) fn outermost(kind: Kind) -> Ingredients {
    match kind {
        Kind::Number(_) => NUMBER,
        Kind::Symbol(_) => SYMBOL,
        Kind::Variable => VARIABLE,
        Kind::Sum(_) => SUM,
        Kind::Product(_) => PRODUCT,
        Kind::Power(..) => POWER,
        Kind::Call(head, _) => function(head),
    }
}
