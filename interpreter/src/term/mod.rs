//! Canonical, hash-consed expressions with exact numbers.
//!
//! Two terms are equal exactly when they are the same pointer. Every automatic simplification holds for all complex
//! values on principal branches.

mod arena;
mod arithmetic;
mod behaviour;
pub mod ingredients;
pub mod limits;
mod names;
mod node;
mod order;
mod random;
mod rational;
mod stored;
mod surd;
mod traverse;

pub use arena::{Knowledge, apart, cache, inner_scope, is_apart, knowledge, memoized, scope};
pub use behaviour::{Behaviour, Break, Described, Expansion, Formula, Singularity};
pub use integrule_schema::Class;
pub use random::Random;
pub use rational::{Rational, small_gcd};
pub use stored::Stored;
pub use surd::factorize;

use ingredients::Ingredients;
use node::{IMAGINARY, Node, Numeral, OPEN, PARAMETER, PIECEWISE};
use std::hash::{Hash, Hasher};

/// The head of an open integral, `Int(f)`.
pub const INTEGRAL: &str = "Int";
/// The head of an open definite integral, `Definite(f, a, b)`. A fourth argument names a variable other than x.
pub const DEFINITE: &str = "Definite";
/// The symbol for an infinite bound of such an integral. It stands nowhere else.
pub const INFINITY: &str = "Infinity";
/// The head of `Subst(F, v)`: F with x replaced by v, once the integrals in F are done.
pub const SUBSTITUTION: &str = "Subst";
/// The head of a list.
pub const LIST: &str = "List";
/// The head of `Derivative(n, f, z)`, the n-th derivative of an unknown function f at z. `f(z)` is the case n = 0.
pub const DERIVATIVE: &str = "Derivative";
/// The head of `RootSum(p, g)`: the sum of g over the roots of the polynomial p. Both are in the symbol [`ROOT`].
pub const ROOT_SUM: &str = "RootSum";
/// The name of the bound symbol of a root sum.
pub const ROOT: &str = "#";
/// The symbols that are numbers.
pub const CONSTANTS: [&str; 5] = ["E", "Pi", "I", "EulerGamma", "Catalan"];

/// The functions that are defined piecewise on the real line, and are analytic nowhere else.
pub const REAL_FUNCTIONS: [&str; 4] = ["abs", "sign", "floor", "heaviside"];
/// The functions that commute with differentiation by a real variable, though they are analytic nowhere.
pub const COMPLEX_PARTS: [&str; 3] = ["re", "im", "conjugate"];
/// The heads of Dirac's delta, `dirac(z)`, and of its n-th derivative, `dirac_derivative(n, z)`.
pub const DIRAC: &str = "dirac";
pub const DIRAC_DERIVATIVE: &str = "dirac_derivative";

/// Whether what is said of a function, such as its derivative, holds along the real line only.
pub fn is_of_real_variable(head: &str) -> bool {
    REAL_FUNCTIONS.contains(&head) || COMPLEX_PARTS.contains(&head) || matches!(head, DIRAC | DIRAC_DERIVATIVE)
}

/// An expression. It cannot leave the [`scope`] that made it.
#[derive(Clone, Copy)]
pub struct Term(&'static Node);

/// The outermost operation of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind<'a> {
    Number(&'a Rational),
    /// A parameter or one of the [`CONSTANTS`]. A parameter may be named `x`: it is not the variable.
    Symbol(&'a str),
    /// The variable of integration, whatever the user calls it.
    Variable,
    /// Two or more terms, no two alike and none a sum. A number comes first.
    Sum(&'a [Term]),
    /// Two or more factors, no two with the same base and none a product. A number comes first.
    Product(&'a [Term]),
    Power(Term, Term),
    Call(&'a str, &'a [Term]),
}

/// Names are too short to be worth a call of `memcmp`.
#[inline]
pub fn same_name(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    std::ptr::eq(a, b) || a.len() == b.len() && (0..a.len()).all(|place| a[place] == b[place])
}

/// A summary of how x occurs in a term: one bit for each kind of power, and a hashed bit for each function.
pub type Features = u128;

pub mod feature {
    use super::Features;

    pub const VARIABLE: Features = 1;
    /// A power with x in its exponent.
    pub const EXPONENTIAL: Features = 2;
    /// A power with x in its base alone, and an exponent that is not an integer.
    pub const RADICAL: Features = 4;

    /// The bit of a function applied to something that holds x. Functions may share a bit.
    pub fn function(head: &str) -> Features {
        let hash = head.bytes().fold(2_166_136_261_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619));
        8 << (hash % 125)
    }

    /// The same for a name in a list of functions, where `exp` is any power with x in its exponent.
    pub fn named(name: &str) -> Features {
        if name == "exp" { EXPONENTIAL } else { function(name) }
    }
}

impl Term {
    #[inline]
    pub fn number(value: Rational) -> Self {
        arena::number(value)
    }

    #[inline]
    pub fn int(value: i64) -> Self {
        arena::integer(value)
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::number(Rational::new(numerator, denominator))
    }

    #[inline]
    pub fn symbol(name: &str) -> Self {
        arena::symbol(name)
    }

    /// The variable of integration.
    pub fn x() -> Self {
        arena::variable()
    }

    /// The value of a test that holds.
    pub fn truth() -> Self {
        arena::symbol("true")
    }

    /// A function applied to arguments, evaluated where the ruleset knows its value.
    pub fn call(head: &str, arguments: &[Term]) -> Self {
        let call = Self::inert_call(head, arguments);
        let (Kind::Call(head, arguments), Some(knowledge)) = (call.kind(), knowledge()) else { return call };
        // The value may rest on what is supposed of a parameter, and must then not stay with the term.
        if call.has_parameter() && is_apart() {
            return memoized(call, move || knowledge.value(head, arguments).unwrap_or(call));
        }
        call.0.derived.get().unwrap_or_else(|| {
            let value = knowledge.value(head, arguments).unwrap_or(call);
            call.0.derived.set(Some(value));
            value
        })
    }

    /// A call as written, whatever is known of its value.
    pub fn inert_call(head: &str, arguments: &[Term]) -> Self {
        arena::intern(Kind::Call(head, arguments))
    }

    pub fn list(items: &[Term]) -> Self {
        arena::intern(Kind::Call(LIST, items))
    }

    pub fn kind(self) -> Kind<'static> {
        self.0.kind
    }

    pub fn has_x(self) -> bool {
        self.0.features != 0
    }

    pub fn features(self) -> Features {
        self.0.features
    }

    pub fn ingredients(self) -> Ingredients {
        self.0.ingredients
    }

    /// The ingredient that the outermost operation is.
    pub fn outermost(self) -> Ingredients {
        1 << self.0.outermost
    }

    /// Whether the term holds neither x nor a parameter.
    pub fn is_numeric(self) -> bool {
        !self.has_x() && !self.has_parameter()
    }

    pub fn has_parameter(self) -> bool {
        self.0.flags & PARAMETER != 0
    }

    /// Whether the term applies a function [of a real variable](is_of_real_variable) to something that holds x.
    pub fn is_piecewise(self) -> bool {
        self.0.flags & PIECEWISE != 0
    }

    /// Whether the term applies Dirac's delta or one of its derivatives to something that holds x.
    pub fn has_impulse(self) -> bool {
        self.is_piecewise()
            && self.any(|part| matches!(part.kind(), Kind::Call(DIRAC | DIRAC_DERIVATIVE, _)) && part.has_x())
    }

    /// Whether the term holds `I` or another root of -1.
    pub fn has_imaginary_unit(self) -> bool {
        self.0.flags & IMAGINARY != 0
    }

    pub fn has_integral(self) -> bool {
        self.0.flags & OPEN != 0
    }

    /// A number that the calls of one function share. It tells nearly all functions apart without reading a name.
    pub fn head_code(self) -> u64 {
        self.0.rank << 1
    }

    /// The size as a tree: each head and atom counts one, but a fraction and `I` count three.
    /// `sqrt(3)/3` counts as the `1/sqrt(3)` that is printed.
    pub fn leaves(self) -> u32 {
        self.0.leaves
    }

    /// A hash of the structure, the same in every run.
    pub fn fingerprint(self) -> u64 {
        self.0.hash
    }

    pub fn as_number(self) -> Option<&'static Rational> {
        if let Kind::Number(number) = self.kind() { Some(number) } else { None }
    }

    pub fn as_i64(self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_list(self) -> Option<&'static [Term]> {
        if let Kind::Call(LIST, items) = self.kind() { Some(items) } else { None }
    }

    pub fn is_integer(self) -> bool {
        self.0.numeral >= Numeral::Integer
    }

    /// Whether this is the number 0. `algebra::is_zero` looks deeper.
    pub fn is_zero(self) -> bool {
        self.0.numeral == Numeral::Zero
    }

    pub fn is_one(self) -> bool {
        self.0.numeral == Numeral::One
    }

    pub fn is_x(self) -> bool {
        matches!(self.kind(), Kind::Variable)
    }

    pub fn is_sum(self) -> bool {
        matches!(self.kind(), Kind::Sum(_))
    }

    /// The terms of a sum. Anything else is its own only term.
    pub fn terms(&self) -> &[Term] {
        if let Kind::Sum(terms) = self.kind() { terms } else { std::slice::from_ref(self) }
    }

    /// The factors of a product. Anything else is its own only factor.
    pub fn factors(&self) -> &[Term] {
        if let Kind::Product(factors) = self.kind() { factors } else { std::slice::from_ref(self) }
    }

    /// The base of a power. Anything else is its own base.
    pub fn base(self) -> Term {
        if let Kind::Power(base, _) = self.kind() { base } else { self }
    }

    /// The exponent of a power, and 1 for anything else.
    pub fn exponent(self) -> Term {
        if let Kind::Power(_, exponent) = self.kind() { exponent } else { Self::int(1) }
    }

    /// The sum of some of the terms of one sum, in their order.
    pub fn from_sorted_terms(terms: &[Term]) -> Term {
        match terms {
            [] => Self::int(0),
            [only] => *only,
            _ => {
                limits::spend(terms.len() as u64 / 8);
                arena::intern(Kind::Sum(terms))
            }
        }
    }

    /// The product of some of the factors of one product, in their order.
    pub fn from_some_factors(factors: &[Term]) -> Term {
        match factors {
            // The sign goes into a lone sum.
            [sign, sum] if sum.is_sum() && sign.as_i64() == Some(-1) => sum.distribute(*sign),
            _ => Self::from_sorted_factors(factors),
        }
    }

    /// The rational factor.
    pub fn coefficient(self) -> Rational {
        self.factors()[0].as_number().cloned().unwrap_or(Rational::ONE)
    }

    /// The term without its rational factor.
    pub fn without_coefficient(self) -> Term {
        if self.factors()[0].as_number().is_none() { self } else { Self::from_sorted_factors(self.symbolic_factors()) }
    }

    /// The factors other than the rational one.
    pub fn symbolic_factors(&self) -> &[Term] {
        let factors = self.factors();
        &factors[usize::from(factors[0].as_number().is_some())..]
    }

    /// The product of the factors that are free of x, and the product of the others.
    pub fn split_constant_factor(self) -> (Term, Term) {
        let factors = self.factors();
        let (constant, varying) = factors.split_at(factors.partition_point(|factor| !factor.has_x()));
        match (constant, varying) {
            ([], _) => (Self::int(1), self),
            (_, []) => (self, Self::int(1)),
            _ => {
                let varying = self.0.derived.get().unwrap_or_else(|| Self::from_sorted_factors(varying));
                self.0.derived.set(Some(varying));
                (Self::from_some_factors(constant), varying)
            }
        }
    }

    /// The sum of the terms that are free of x, and the sum of the others.
    pub fn split_constant_term(self) -> (Term, Term) {
        let terms = self.terms();
        let (constant, varying) = terms.split_at(terms.partition_point(|term| !term.has_x()));
        (Self::from_sorted_terms(constant), Self::from_sorted_terms(varying))
    }

    /// The highest class of function in the term.
    pub fn class(self) -> Class {
        self.0.class.get().unwrap_or_else(|| {
            let own = match self.kind() {
                Kind::Power(_, exponent) if exponent.as_number().is_none() => Class::Elementary,
                Kind::Power(base, n) if !n.is_integer() && base.as_number().is_none() => Class::Algebraic,
                Kind::Call(LIST | INTEGRAL | SUBSTITUTION, _) => Class::Rational,
                Kind::Call(ROOT_SUM, _) => Class::RootSum,
                Kind::Call(head, _) => knowledge().map_or(Class::Special, |knowledge| knowledge.class(head)),
                _ => Class::Rational,
            };
            let class = self.children().iter().map(|child| child.class()).fold(own, Class::max);
            self.0.class.set(Some(class));
            class
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let joined = |items: &[Term], sign: &str| items.iter().map(|t| format!("{t:?}")).collect::<Vec<_>>().join(sign);
        match self.kind() {
            Kind::Number(number) if number.is_integer() && !number.is_negative() => write!(f, "{number}"),
            Kind::Number(number) => write!(f, "({number})"),
            Kind::Symbol(name) => f.write_str(name),
            Kind::Variable => f.write_str("x"),
            Kind::Sum(terms) => write!(f, "({})", joined(terms, " + ")),
            Kind::Product(factors) => write!(f, "({})", joined(factors, "*")),
            Kind::Power(base, exponent) => write!(f, "({base:?}^{exponent:?})"),
            Kind::Call(head, arguments) => write!(f, "{head}({})", joined(arguments, ", ")),
        }
    }
}
