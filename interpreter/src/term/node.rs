//! What is stored for a term: its operation, and the summaries that spare most questions a walk.

use super::ingredients::{self, Ingredients};
use super::{CONSTANTS, Class, Features, INTEGRAL, Kind, Term, feature, limits, order, surd};
use std::cell::Cell;
use std::hash::BuildHasher;
use std::marker::PhantomData;

pub const PARAMETER: u8 = 1;
pub const IMAGINARY: u8 = 2;
pub const OPEN: u8 = 4;
pub const PIECEWISE: u8 = 8;

/// What the commonest tests ask of a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Numeral {
    None,
    Fraction,
    Integer,
    Zero,
    One,
}

pub struct Node {
    pub kind: Kind<'static>,
    pub children: &'static [Term],
    pub hash: u64,
    /// The start of the term's place in the structural order. Only where two agree must the terms be compared.
    pub rank: u64,
    /// Once it is known, the value of a call, or the product of the factors of a product that hold x.
    pub derived: Cell<Option<Term>>,
    pub class: Cell<Option<Class>>,
    pub features: Features,
    pub ingredients: Ingredients,
    /// The place of the bit of its own operation among those.
    pub outermost: u8,
    pub leaves: u32,
    pub depth: u16,
    pub flags: u8,
    pub numeral: Numeral,
    not_send: PhantomData<*const ()>,
}

impl Node {
    #[inline(always)]
    pub fn new(kind: Kind<'static>, children: &'static [Term], hash: u64) -> Self {
        let (derived, class, not_send) = (Cell::new(None), Cell::new(None), PhantomData);
        let numeral = match kind {
            Kind::Number(number) if number.is_zero() => Numeral::Zero,
            Kind::Number(number) if number.is_one() => Numeral::One,
            Kind::Number(number) if number.is_integer() => Numeral::Integer,
            Kind::Number(_) => Numeral::Fraction,
            _ => Numeral::None,
        };
        let (features, leaves, depth, flags) = (0, 1, 1, 0);
        let ingredients = ingredients::outermost(kind);
        let outermost = ingredients.trailing_zeros() as u8;
        let mut node = Self {
            kind,
            children,
            hash,
            rank: 0,
            derived,
            class,
            features,
            ingredients,
            outermost,
            leaves,
            depth,
            flags,
            numeral,
            not_send,
        };
        for child in children {
            node.features |= child.0.features;
            node.ingredients |= child.0.ingredients;
            node.flags |= child.0.flags;
            node.leaves = node.leaves.saturating_add(child.0.leaves);
            node.depth = node.depth.max(child.0.depth + 1);
        }
        match kind {
            Kind::Number(number) if !number.is_integer() => node.leaves = 3,
            Kind::Product(factors) => node.leaves -= surd::leaves_saved_in_print(factors),
            Kind::Symbol("I") => (node.leaves, node.flags) = (3, IMAGINARY),
            Kind::Symbol(name) if !CONSTANTS.contains(&name) => node.flags = PARAMETER,
            Kind::Variable => node.features = feature::VARIABLE,
            Kind::Power(_, exponent) if exponent.has_x() => node.features |= feature::EXPONENTIAL,
            Kind::Power(base, exponent) if base.has_x() && !exponent.is_integer() => node.features |= feature::RADICAL,
            Kind::Call(INTEGRAL, _) => {
                node.flags |= OPEN;
                node.features |= feature::VARIABLE;
            }
            Kind::Power(base, n) if base.as_i64() == Some(-1) && n.as_number().is_some() => node.flags |= IMAGINARY,
            Kind::Call(head, _) if node.features != 0 => {
                node.features |= feature::function(head);
                node.flags |= if super::is_of_real_variable(head) { PIECEWISE } else { 0 };
            }
            _ => {}
        }
        node.ingredients |= match kind {
            Kind::Power(_, exponent) if !exponent.is_integer() => ingredients::ROOT,
            Kind::Symbol("Pi") => ingredients::PI,
            _ => 0,
        } | if node.flags & IMAGINARY != 0 { ingredients::IMAGINARY } else { 0 };
        node.rank = order::rank(kind, node.features != 0);
        if node.depth > limits::DEPTH {
            limits::stop(limits::Stop::TooDeep);
        }
        node
    }
}

impl Kind<'_> {
    #[inline(always)]
    pub(super) fn structural_hash(self) -> u64 {
        let mix = |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(0xf135_7aea_2e62_a9c5);
        let of_name = |name: &str| name.bytes().fold(1, |hash, byte| mix(hash, byte.into()));
        let with = |hash: u64, children: &[Term]| children.iter().fold(hash, |hash, child| mix(hash, child.0.hash));
        let hash = match self {
            Kind::Number(number) => match number.small() {
                Some((n, d)) => mix(mix(2, n.cast_unsigned()), d.cast_unsigned()),
                None => rustc_hash::FxBuildHasher.hash_one(number),
            },
            Kind::Symbol(name) => of_name(name),
            Kind::Variable => mix(0, 3),
            Kind::Sum(terms) => with(4, terms),
            Kind::Product(factors) => with(5, factors),
            Kind::Power(base, exponent) => with(6, &[base, exponent]),
            Kind::Call(head, arguments) => with(mix(of_name(head), 7), arguments),
        };
        hash ^ hash >> 32
    }
}
