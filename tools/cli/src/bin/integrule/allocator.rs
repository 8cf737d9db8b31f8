//! The memory allocator: mimalloc, behind a short list of free blocks for each size, and one stretch for the start.
//!
//! mimalloc goes through a whole page before it uses a freed block again, while the block that was freed last is still in
//! the processor's cache. And it opens a page for each size and thread, so that the system would clear 30 MB for one answer.

use crate::large_pages::{self, LARGE_PAGE};
use libmimalloc_sys as mi;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Blocks are aligned to a step. Their sizes go by steps up to `SMALL`, and then double up to `LARGE`.
const STEP: usize = 16;
const SMALL: usize = 1 << 10;
const LARGE: usize = 1 << 18;
const SIZES: usize = SMALL / STEP + (LARGE / SMALL).ilog2() as usize;
/// A list holds about so many bytes, within these numbers of blocks.
const LIST_BYTES: usize = 24 << 10;
const LIST_BLOCKS: [usize; 2] = [2, 48];
/// The first blocks are cut from a stretch of this size, and never go back to the system.
const STRETCH: usize = 10 << 20;

/// It has room to begin at a large page.
static mut RESERVE: [u8; STRETCH + LARGE_PAGE] = [0; STRETCH + LARGE_PAGE];
static STRETCH_USED: AtomicUsize = AtomicUsize::new(0);

/// Free blocks of one size. Each begins with the address of the next.
struct List {
    first: Cell<*mut u8>,
    room: Cell<usize>,
}

thread_local! {
    static LISTS: [List; SIZES] = const { [const { List { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; SIZES] };
}

fn stretch() -> *mut u8 {
    (&raw mut RESERVE).cast::<u8>().map_addr(|address| address.next_multiple_of(LARGE_PAGE))
}

/// Runs `job` with this thread's lists in use. Without that they have no room, so a thread that ends leaves nothing.
pub fn recycling<T>(job: impl FnOnce() -> T) -> T {
    let room = |place| (LIST_BYTES / size_at(place)).clamp(LIST_BLOCKS[0], LIST_BLOCKS[1]);
    LISTS.with(|lists| lists.iter().enumerate().for_each(|(place, list)| list.room.set(room(place))));
    let result = job();
    LISTS.with(|lists| {
        for list in lists {
            // SAFETY: nothing else refers to the blocks of a list.
            std::iter::from_fn(|| list.take()).for_each(|block| unsafe { release(block) });
            list.room.set(0);
        }
    });
    result
}

impl List {
    #[inline]
    fn take(&self) -> Option<*mut u8> {
        let block = Some(self.first.get()).filter(|block| !block.is_null())?;
        // SAFETY: `keep` wrote an address there.
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    /// The block must be free, and of this list's size.
    #[inline]
    unsafe fn keep(&self, block: *mut u8) -> bool {
        let Some(room) = self.room.get().checked_sub(1) else { return false };
        unsafe { block.cast::<*mut u8>().write(self.first.replace(block)) };
        self.room.set(room);
        true
    }
}

/// The place of the list for a layout, if it has one.
#[inline]
fn place_of(layout: Layout) -> Option<usize> {
    match layout.size().wrapping_sub(1) {
        _ if layout.align() > STEP => None,
        last @ ..SMALL => Some(last / STEP),
        last @ ..LARGE => Some(SMALL / STEP + (last / SMALL).ilog2() as usize),
        _ => None,
    }
}

fn size_at(place: usize) -> usize {
    place.checked_sub(SMALL / STEP).map_or((place + 1) * STEP, |doublings| (2 * SMALL) << doublings)
}

/// A block whose size is a multiple of a step.
#[inline(never)]
fn fresh(size: usize, alignment: usize) -> *mut u8 {
    let start = |used: usize| used.next_multiple_of(alignment);
    let end = |used| start(used).checked_add(size).filter(|end| *end <= STRETCH && alignment <= LARGE_PAGE);
    match STRETCH_USED.fetch_update(Relaxed, Relaxed, end) {
        Ok(0) => large_pages::advised(stretch(), STRETCH),
        Ok(used) => stretch().wrapping_add(start(used)),
        // SAFETY: any size may be asked for.
        Err(_) => unsafe { mi::mi_malloc_aligned(size, alignment) }.cast(),
    }
}

fn is_in_stretch(block: *mut u8) -> bool {
    block.addr().wrapping_sub(stretch().addr()) < STRETCH
}

/// The block must be free.
#[inline(never)]
unsafe fn release(block: *mut u8) {
    if !is_in_stretch(block) {
        unsafe { mi::mi_free(block.cast()) }
    }
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: mimalloc keeps the contract of `malloc`, and no part of the stretch is cut off twice. A block whose layout has a
// list always has that list's whole size.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match place_of(layout) {
            Some(place) => LISTS.with(|lists| lists[place].take()).unwrap_or_else(|| fresh(size_at(place), STEP)),
            None => fresh(layout.size().next_multiple_of(STEP), layout.align().max(STEP)),
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (place_of(layout), place_of(wanted)) {
            (Some(old), Some(new)) if old == new => block,
            (None, None) if !is_in_stretch(block) => {
                unsafe { mi::mi_realloc_aligned(block.cast(), size, layout.align()) }.cast()
            }
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !place_of(layout).is_some_and(|place| LISTS.with(|lists| unsafe { lists[place].keep(block) })) {
            unsafe { release(block) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_least_block_that_holds_it() {
        for size in 1..=LARGE {
            let place = place_of(Layout::from_size_align(size, 1).unwrap()).unwrap();
            assert!(place < SIZES && size_at(place) >= size && (place == 0 || size_at(place - 1) < size), "{size}");
        }
    }

    #[test]
    fn blocks_keep_their_contents_and_alignment_as_they_grow_shrink_and_change_threads() {
        let counts = || (0..300).map(|k: u128| k * k / 3);
        let grown = |count| (0..count).filter(|item| *item < count).collect::<Vec<u128>>();
        let lists = std::thread::spawn(move || recycling(|| counts().map(grown).collect::<Vec<_>>()));
        recycling(|| {
            for (count, mut list) in counts().zip(lists.join().unwrap()) {
                list.extend(count..2 * count);
                list.truncate((count + count / 2) as usize);
                list.shrink_to_fit();
                assert!(list.as_ptr().is_aligned() && list.into_iter().eq(0..count + count / 2));
            }
        });
    }
}
