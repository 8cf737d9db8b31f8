//! The storage of one problem's terms, and of the caches that refer to them.

use super::limits::{self, Stop};
use super::{Kind, Node, Rational, Term};
use bumpalo::Bump;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

/// What a ruleset knows of functions. Terms consult it without depending on the rule language.
pub trait Knowledge: Send + Sync {
    /// The value of a call, where an equation applies by itself: `log(1)`, `sin(-x)`.
    fn value(&self, head: &str, arguments: &[Term]) -> Option<Term>;
    /// The partial derivative of a call by the argument at `index`.
    fn derivative(&self, head: &str, arguments: &[Term], index: usize) -> Option<Term>;
    /// The class of the function `head`.
    fn class(&self, head: &str) -> super::Class;
}

/// The halves from -16 to 47, and x, are found without hashing.
const COMMON: usize = 129;
const RECENT: usize = 1024;

/// An operation on two terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Sum,
    Product,
    Power,
}

type Recent = Option<(Operation, Term, Term, Term)>;

struct Arena {
    bump: Bump,
    common: [Cell<Option<Term>>; COMMON],
    /// The latest result for each hash of an operation and its operands.
    recent: [Cell<Recent>; RECENT],
    terms: RefCell<HashTable<Term>>,
    caches: RefCell<FxHashMap<TypeId, Box<dyn Any>>>,
    knowledge: Option<Arc<dyn Knowledge>>,
}

impl Drop for Arena {
    fn drop(&mut self) {
        self.caches.get_mut().clear();
        // SAFETY: `intern` gives each number node a `Rational` of its own in `bump`, and nothing reads it after this.
        for term in self.terms.get_mut().drain() {
            if let Kind::Number(number) = term.kind()
                && number.small().is_none()
            {
                drop(unsafe { std::ptr::read(number) });
            }
        }
    }
}

thread_local! {
    static CURRENT: Cell<*const Arena> = const { Cell::new(std::ptr::null()) };
}

#[inline]
fn current() -> &'static Arena {
    // SAFETY: the pointer is null or was set by a `scope` that is still running on this thread.
    unsafe { CURRENT.get().as_ref() }.expect("terms exist only inside `term::scope`")
}

/// Runs `job` with a fresh arena, and frees every term afterwards.
///
/// A `Term` is not `Send`, so the bounds keep terms from entering or leaving. The names and numbers that a term lends
/// are typed `'static` but die here too: copy them to return them.
pub fn scope<T: Send>(knowledge: Option<Arc<dyn Knowledge>>, job: impl FnOnce() -> T + Send) -> T {
    struct Restore(*const Arena);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    let arena = Arena {
        bump: Bump::with_capacity(256 << 10),
        common: [const { Cell::new(None) }; COMMON],
        recent: [const { Cell::new(None) }; RECENT],
        terms: RefCell::new(HashTable::with_capacity(3584)),
        caches: RefCell::new(FxHashMap::with_capacity_and_hasher(48, Default::default())),
        knowledge,
    };
    let _restore = Restore(CURRENT.replace(&arena));
    job()
}

/// The current ruleset's knowledge of functions.
pub fn knowledge() -> Option<&'static dyn Knowledge> {
    current().knowledge.as_deref()
}

/// The current problem's only value of type `T`, made on first use.
pub fn cache<T: Default + 'static>() -> &'static RefCell<T> {
    let mut caches = current().caches.borrow_mut();
    let boxed = caches.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(RefCell::<T>::default()));
    // SAFETY: the box is neither removed nor replaced while the arena lives, and its content does not move.
    unsafe { &*std::ptr::from_ref(boxed.downcast_ref::<RefCell<T>>().expect("caches are keyed by their type")) }
}

/// Computes a value once a problem for each key. Each call site has a table of its own.
pub fn memoized<K, V, F>(key: K, compute: F) -> V
where
    K: std::hash::Hash + Eq + 'static,
    V: Clone + 'static,
    F: FnOnce() -> V + 'static,
{
    struct Memo<K, V, F>(FxHashMap<K, V>, std::marker::PhantomData<F>);
    impl<K, V, F> Default for Memo<K, V, F> {
        fn default() -> Self {
            Self(FxHashMap::with_capacity_and_hasher(28, Default::default()), std::marker::PhantomData)
        }
    }
    let memo = cache::<Memo<K, V, F>>();
    if let Some(known) = memo.borrow().0.get(&key) {
        return known.clone();
    }
    let value = compute();
    memo.borrow_mut().0.insert(key, value.clone());
    value
}

/// The one term for a number.
#[inline]
pub(super) fn number(value: Rational) -> Term {
    match value.small() {
        Some((n @ -16..48, 1)) => common((2 * n + 32) as usize, Kind::Number(&value)),
        Some((n @ -32..96, 2)) => common((n + 32) as usize, Kind::Number(&value)),
        _ => intern(Kind::Number(&value)),
    }
}

#[inline]
pub(super) fn variable() -> Term {
    common(COMMON - 1, Kind::Variable)
}

#[inline]
fn common(index: usize, kind: Kind<'_>) -> Term {
    let slot = &current().common[index];
    slot.get().unwrap_or_else(|| {
        let term = intern(kind);
        slot.set(Some(term));
        term
    })
}

/// Rules and the simplifier ask for the same products again and again, so the latest ones are kept.
#[inline]
pub(super) fn recalled(operation: Operation, a: Term, b: Term, compute: impl FnOnce() -> Term) -> Term {
    let hash = (a.0.hash.rotate_left(23) ^ b.0.hash).wrapping_add(operation as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let slot = &current().recent[(hash >> 40) as usize % RECENT];
    if let Some((_, _, _, result)) = slot.get().filter(|known| (known.0, known.1, known.2) == (operation, a, b)) {
        limits::spend(1);
        return result;
    }
    let result = compute();
    slot.set(Some((operation, a, b, result)));
    result
}

/// The one term with this shape, which must be canonical already.
pub(super) fn intern(kind: Kind<'_>) -> Term {
    limits::spend(1);
    let (arena, hash) = (current(), kind.structural_hash());
    if let Some(term) = arena.terms.borrow().find(hash, |term| term.0.hash == hash && term.kind() == kind) {
        return *term;
    }
    let bump = &arena.bump;
    let owned = match kind {
        Kind::Number(number) => {
            // Digits live outside the arena. Reserving as much inside makes the memory limit see them.
            bump.alloc_layout(std::alloc::Layout::array::<u64>(number.bits() as usize / 64).expect("bounded"));
            Kind::Number(bump.alloc(number.clone()))
        }
        Kind::Symbol(name) => Kind::Symbol(bump.alloc_str(name)),
        Kind::Variable => Kind::Variable,
        Kind::Sum(terms) => Kind::Sum(bump.alloc_slice_copy(terms)),
        Kind::Product(factors) => Kind::Product(bump.alloc_slice_copy(factors)),
        Kind::Power(base, exponent) => Kind::Power(base, exponent),
        Kind::Call(head, arguments) => Kind::Call(bump.alloc_str(head), bump.alloc_slice_copy(arguments)),
    };
    let term = Term(bump.alloc(Node::new(owned, hash)));
    let mut terms = arena.terms.borrow_mut();
    terms.insert_unique(hash, term, |term| term.0.hash);
    if bump.allocated_bytes() > limits::MEMORY {
        limits::stop(Stop::Memory);
    }
    term
}
