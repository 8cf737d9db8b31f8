//! The storage of one problem's terms, and of the caches that refer to them.

use super::limits::{self, Stop};
use super::{Kind, Node, Term};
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

#[derive(Default)]
struct Arena {
    bump: Bump,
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
        bump: Bump::with_capacity(64 << 10),
        terms: RefCell::new(HashTable::with_capacity(896)),
        caches: RefCell::default(),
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
            Self(FxHashMap::default(), std::marker::PhantomData)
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
