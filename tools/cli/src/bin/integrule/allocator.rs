//! The memory allocator: mimalloc, by its fast entry points.
//!
//! The `mimalloc` crate always passes the alignment on, which triples the cost of a small block.

use libmimalloc_sys as mi;
use std::alloc::{GlobalAlloc, Layout};

/// Every block of mimalloc is aligned to a word.
const WORD: usize = size_of::<usize>();

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: mimalloc keeps the contract of `malloc`, and is told of any alignment that it would not give by itself.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        unsafe { if align <= WORD { mi::mi_malloc(size) } else { mi::mi_malloc_aligned(size, align) } }.cast()
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let (block, align) = (block.cast(), layout.align());
        unsafe { if align <= WORD { mi::mi_realloc(block, size) } else { mi::mi_realloc_aligned(block, size, align) } }
            .cast()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mi::mi_free(block.cast()) }
    }
}
