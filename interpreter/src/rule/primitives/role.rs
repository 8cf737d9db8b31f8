//! The primitives that the compiler writes or that the index understands. No other module knows one by its name.

macro_rules! roles {
    ($($role:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Role {
            $($role,)*
            /// Any other primitive.
            Opaque,
        }

        impl Role {
            pub(super) const fn of(name: &str) -> Self {
                $(if name.eq_ignore_ascii_case($name) {
                    return Self::$role;
                })*
                Self::Opaque
            }

            /// The head of a call that means this primitive, whatever helper may hide its name.
            pub fn head(self) -> &'static str {
                match self {
                    $(Self::$role => concat!("#", $name),)*
                    Self::Opaque => unreachable!("the compiler writes no such call"),
                }
            }
        }
    };
}

roles! {
    Derivative = "D",
    Integer = "integer",
    Number = "rational",
    Fraction = "fraction",
    Odd = "odd",
    Even = "even",
    Constant = "constant",
    IsSum = "is_sum",
    IsProduct = "is_product",
    Polynomial = "polynomial",
    Rational = "rational_function",
    Algebraic = "algebraic",
    Degree = "degree",
    PartialFractions = "partial_fractions",
    Has = "has",
    Only = "only",
    Calls = "calls",
    Radicals = "radicals",
    Terms = "terms",
    Factors = "factors",
    Product = "product",
    Arguments = "arguments",
    Same = "same",
    Ratio = "ratio",
    Factor = "factor",
}
