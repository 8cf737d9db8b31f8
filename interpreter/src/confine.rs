//! What the crate refuses at compile time, so that it cannot harm the program that hosts it.

#[cfg(not(panic = "unwind"))]
compile_error!(
    "integrule needs `panic = \"unwind\"`: it unwinds the stack when a budget is spent, which would abort the program. \
     Remove `panic = \"abort\"` from the profile."
);

/// Shadows the standard macro in this crate, and admits only types that are `Send`.
///
/// A term, and all that it lends from its arena, is not `Send`. That keeps it out of statics and inside its
/// `term::scope`, and this closes the one way that is left. What holds terms belongs in a `term::cache`.
macro_rules! thread_local {
    ($($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = const $value:block;)*) => {$(
        std::thread_local!($(#[$attribute])* $visibility static $name: $type = const $value);
        const _: () = $crate::confine::holds_no_term::<$type>();
    )*};
    ($($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = $value:expr;)*) => {$(
        std::thread_local!($(#[$attribute])* $visibility static $name: $type = $value);
        const _: () = $crate::confine::holds_no_term::<$type>();
    )*};
}

pub const fn holds_no_term<T: Send>() {}
