//! The storage of one problem's terms, and of the caches that refer to them.

use super::limits::{self, Stop};
use super::{Kind, Node, Rational, Term, names, same_name};
use bumpalo::Bump;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::sync::Arc;

/// What a ruleset knows of functions. Terms consult it without depending on the rule language.
///
/// It does not extend `Sync`, so that the reference from [`knowledge`] cannot leave its scope.
pub trait Knowledge {
    /// The value of a call, where an equation applies by itself: `log(1)`, `sin(-x)`.
    fn value(&self, head: &str, arguments: &[Term]) -> Option<Term>;
    /// The partial derivative of a call by the argument at `index`.
    fn derivative(&self, head: &str, arguments: &[Term], index: usize) -> Option<Term>;
    /// The class of the function `head`.
    fn class(&self, head: &str) -> super::Class;
    /// What is known of the singular points and the real values of the function `head`.
    fn behaviour(&self, head: &str) -> Option<&super::Behaviour>;
    /// The value of one of the formulas of that behaviour.
    fn formula(&self, head: &str, formula: super::Formula, arguments: &[Term]) -> Option<Term>;
}

/// The halves from -16 to 47, x and these symbols are found without hashing.
const COMMON: usize = 133;
const SYMBOLS: [&str; 4] = ["true", super::ROOT, "E", "I"];
const CACHES: usize = 128;
const RECENT: usize = 1024;

/// An operation on two terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Sum,
    Product,
    Power,
}

type Caches = FxHashMap<TypeId, Box<dyn Any>>;
type Recent = Option<(Operation, Term, Term, Term)>;

struct Arena {
    bump: Bump,
    common: [Cell<Option<Term>>; COMMON],
    /// The latest result for each hash of an operation and its operands.
    recent: [Cell<Recent>; RECENT],
    terms: RefCell<HashTable<Term>>,
    /// The numbers whose digits live outside `bump`.
    long_numbers: RefCell<Vec<&'static Rational>>,
    caches: RefCell<Caches>,
    /// How many calls of `apart` are running, and the caches of those that have ended.
    apart: Cell<u32>,
    retired: RefCell<Vec<Caches>>,
    /// Where some caches lie, by the hash of their type.
    shortcuts: [Cell<Option<(TypeId, *const ())>>; CACHES],
    knowledge: Option<Arc<dyn Knowledge + Send + Sync>>,
}

impl Drop for Arena {
    fn drop(&mut self) {
        self.caches.get_mut().clear();
        self.retired.get_mut().clear();
        // SAFETY: `store` gives each number node a `Rational` of its own in `bump`, and nothing reads it after this.
        self.long_numbers.get_mut().drain(..).for_each(|number| drop(unsafe { std::ptr::read(number) }));
    }
}

std::thread_local! {
    static CURRENT: Cell<*const Arena> = const { Cell::new(std::ptr::null()) };
}

#[inline]
fn current() -> &'static Arena {
    // SAFETY: the pointer is null or was set by a `scope` that is still running on this thread.
    unsafe { CURRENT.get().as_ref() }.expect("terms exist only inside `term::scope`")
}

/// Runs `job` with a fresh arena, and frees every term afterwards.
///
/// Terms, their numbers and the caches are typed `'static`, but die here. None of them is `Send`, so the bounds keep
/// them from entering or leaving, and neither a static nor a [thread-local](crate::confine) can hold them.
pub fn scope<T: Send>(knowledge: Option<Arc<dyn Knowledge + Send + Sync>>, job: impl FnOnce() -> T + Send) -> T {
    struct Restore(*const Arena);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    // Without knowledge there is no problem to solve, only a record to compile.
    let (bytes, terms) = if knowledge.is_some() { (250 << 10, 3584) } else { (15 << 10, 112) };
    let arena = Arena {
        bump: Bump::with_capacity(bytes),
        common: [const { Cell::new(None) }; COMMON],
        recent: [const { Cell::new(None) }; RECENT],
        terms: RefCell::new(HashTable::with_capacity(terms)),
        long_numbers: RefCell::default(),
        caches: RefCell::new(FxHashMap::with_capacity_and_hasher(48, Default::default())),
        apart: Cell::new(0),
        retired: RefCell::default(),
        shortcuts: [const { Cell::new(None) }; CACHES],
        knowledge,
    };
    let _restore = Restore(CURRENT.replace(&arena));
    job()
}

/// Runs `job` with a fresh arena and the current knowledge.
pub fn inner_scope<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    scope(current().knowledge.clone(), job)
}

/// Runs `job` on the same terms with caches of its own, for what holds only while it runs.
pub fn apart<T>(job: impl FnOnce() -> T) -> T {
    const WORK: u64 = 2000;
    struct Restore(Caches);
    fn exchange(caches: Caches) -> Caches {
        current().shortcuts.iter().for_each(|shortcut| shortcut.set(None));
        current().caches.replace(caches)
    }
    impl Drop for Restore {
        fn drop(&mut self) {
            // A reference to a cache may still be held, so they are kept. The charge of work bounds their memory.
            current().retired.borrow_mut().push(exchange(std::mem::take(&mut self.0)));
            current().apart.update(|depth| depth - 1);
        }
    }
    limits::spend(WORK);
    current().apart.update(|depth| depth + 1);
    let _restore = Restore(exchange(Caches::default()));
    job()
}

/// Whether a call of [`apart`] is running.
pub fn is_apart() -> bool {
    current().apart.get() > 0
}

/// The current ruleset's knowledge of functions.
pub fn knowledge() -> Option<&'static dyn Knowledge> {
    Some(current().knowledge.as_deref()?)
}

/// The current problem's only value of type `T`, made on first use.
#[inline]
pub fn cache<T: Default + 'static>() -> &'static RefCell<T> {
    #[cold]
    fn find<T: Default + 'static>() -> *const RefCell<T> {
        let mut caches = current().caches.borrow_mut();
        let boxed = caches.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(RefCell::<T>::default()));
        boxed.downcast_ref::<RefCell<T>>().expect("caches are keyed by their type")
    }
    let id = TypeId::of::<T>();
    let shortcut = &current().shortcuts[FxBuildHasher.hash_one(id) as usize % CACHES];
    let (_, place) = shortcut.get().filter(|(known, _)| *known == id).unwrap_or_else(|| {
        let found = (id, find::<T>().cast());
        shortcut.set(Some(found));
        found
    });
    // SAFETY: the box of this type is not dropped while the arena lives, and its content does not move.
    unsafe { &*place.cast() }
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
    let index = match value.small() {
        Some((n @ -16..48, 1)) => 2 * n + 32,
        Some((n @ -32..96, 2)) => n + 32,
        _ => return uncommon(&value),
    };
    common(index as usize, || uncommon(&value))
}

#[inline]
pub(super) fn integer(value: i64) -> Term {
    let make = move || uncommon(&value.into());
    if (-16..48).contains(&value) { common((2 * value + 32) as usize, make) } else { make() }
}

#[inline(never)]
fn uncommon(number: &Rational) -> Term {
    intern(Kind::Number(number))
}

#[inline]
pub(super) fn variable() -> Term {
    common(COMMON - 1, || intern(Kind::Variable))
}

#[inline(always)]
pub(super) fn symbol(name: &str) -> Term {
    #[inline(never)]
    fn any(name: &str) -> Term {
        intern(Kind::Symbol(name))
    }
    match SYMBOLS.iter().position(|known| same_name(known, name)) {
        Some(place) => common(COMMON - 2 - place, || any(name)),
        None => any(name),
    }
}

#[inline]
fn common(index: usize, make: impl FnOnce() -> Term) -> Term {
    #[cold]
    fn fill(slot: &Cell<Option<Term>>, make: impl FnOnce() -> Term) -> Term {
        let term = make();
        slot.set(Some(term));
        term
    }
    let slot = &current().common[index];
    slot.get().unwrap_or_else(|| fill(slot, make))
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
#[inline(always)]
pub(super) fn intern(kind: Kind<'_>) -> Term {
    limits::spend(1);
    let (arena, hash) = (current(), kind.structural_hash());
    let is_it = |term: &Term| {
        term.0.hash == hash
            && match (kind, &term.0.kind) {
                (Kind::Number(a), Kind::Number(b)) => a == *b,
                (Kind::Symbol(a), Kind::Symbol(b)) => same_name(a, b),
                (Kind::Variable, Kind::Variable) => true,
                (Kind::Sum(a), Kind::Sum(b)) | (Kind::Product(a), Kind::Product(b)) => a == *b,
                (Kind::Power(a, m), Kind::Power(b, n)) => (a, m) == (*b, *n),
                (Kind::Call(f, a), Kind::Call(g, b)) => a == *b && same_name(f, g),
                _ => false,
            }
    };
    let known = arena.terms.borrow().find(hash, is_it).copied();
    known.unwrap_or_else(|| store(arena, kind, hash))
}

#[inline(never)]
fn store(arena: &'static Arena, kind: Kind<'_>, hash: u64) -> Term {
    let bump = &arena.bump;
    let copy = |terms: &[Term]| &*bump.alloc_slice_fill_with(terms.len(), |index| terms[index]);
    let children = match kind {
        Kind::Sum(children) | Kind::Product(children) | Kind::Call(_, children) => copy(children),
        Kind::Power(base, exponent) => copy(&[base, exponent]),
        _ => &[],
    };
    let owned = match kind {
        Kind::Number(number) => {
            let number = &*bump.alloc(number.clone());
            if number.small().is_none() {
                arena.long_numbers.borrow_mut().push(number);
                // Reserving as much inside the arena makes the memory limit see the digits.
                bump.alloc_layout(std::alloc::Layout::array::<u64>(number.bits() as usize / 64).expect("bounded"));
            }
            Kind::Number(number)
        }
        Kind::Symbol(name) => Kind::Symbol(names::lasting(name)),
        Kind::Variable => Kind::Variable,
        Kind::Sum(_) => Kind::Sum(children),
        Kind::Product(_) => Kind::Product(children),
        Kind::Power(base, exponent) => Kind::Power(base, exponent),
        Kind::Call(super::LIST, _) => Kind::Call(super::LIST, children),
        Kind::Call(head, _) => Kind::Call(names::lasting(head), children),
    };
    let term = Term(bump.alloc_with(|| Node::new(owned, children, hash)));
    arena.terms.borrow_mut().insert_unique(hash, term, |term| term.0.hash);
    if bump.allocated_bytes() > limits::MEMORY {
        limits::stop(Stop::Memory);
    }
    term
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compiles only if the type is not `Send`, since both impls would apply if it were.
    macro_rules! confined {
        ($($type:ty),*) => {$(const _: fn() = || {
            trait Ambiguous<A> {
                fn check() {}
            }
            impl<T> Ambiguous<()> for T {}
            impl<T: Send> Ambiguous<u8> for T {}
            <$type as Ambiguous<_>>::check();
        };)*};
    }
    confined!(Term, Kind<'static>, &'static [Term], &'static Rational, &'static RefCell<u8>, &'static dyn Knowledge);

    fn long_number() -> Term {
        Term::int(i64::MAX) * Term::int(i64::MAX)
    }

    #[test]
    fn a_name_and_a_copied_number_outlive_their_arena() {
        let (name, number) = scope(None, || {
            let Kind::Call(name, [number]) = Term::inert_call(&"ab".repeat(2), &[long_number()]).kind() else {
                panic!()
            };
            (name, number.as_number().cloned())
        });
        scope(None, || {
            Term::inert_call("cdcd", &[Term::x()]);
            assert!(name == "abab" && number.map(Term::number) == Some(long_number()));
        });
    }

    #[test]
    fn an_inner_scope_has_its_own_terms_and_caches_even_if_it_unwinds() {
        scope(None, || {
            let term = long_number() + Term::x();
            cache::<Vec<Term>>().borrow_mut().push(term);
            let inner = || {
                assert!(cache::<Vec<Term>>().borrow().is_empty());
                cache::<Vec<Term>>().borrow_mut().push(long_number());
                limits::stop(Stop::TooDeep)
            };
            assert_eq!(limits::attempt(u64::MAX, || scope::<()>(None, inner)), Err(Stop::TooDeep));
            assert_eq!(*cache::<Vec<Term>>().borrow(), [long_number() + Term::x()]);
        });
    }

    #[test]
    fn terms_and_caches_stay_in_place_as_the_arena_grows() {
        scope(None, || {
            let (first, count) = (Term::symbol("a") + long_number(), cache::<u32>());
            for k in 0..5000 {
                assert_eq!(memoized(k % 7, move || Term::int(k) * long_number()), Term::int(k % 7) * long_number());
                *count.borrow_mut() += u32::from((Term::int(k) * long_number() + Term::x()).has_x());
            }
            assert!(first == Term::symbol("a") + long_number() && *cache::<u32>().borrow() == 5000);
        });
    }

    #[test]
    #[should_panic(expected = "only inside `term::scope`")]
    fn no_term_is_made_after_its_scope() {
        scope(None, || _ = Term::x());
        Term::x();
    }
}
