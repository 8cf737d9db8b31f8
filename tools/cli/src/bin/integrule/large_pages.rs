//! Asks Linux to map the program's code and its first memory in large pages.
//!
//! A problem runs through more pages of code than the processor keeps translations for, which costs a tenth of its time.

/// `build.rs` aligns the code to this.
pub const LARGE_PAGE: usize = 2 << 20;

/// For memory that has not been used yet. One large page is cleared in less time than its small ones take to fault.
#[cfg(target_os = "linux")]
pub fn advised(start: *mut u8, bytes: usize) -> *mut u8 {
    // SAFETY: this advice changes no content and no protection.
    unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
    start
}

#[cfg(not(target_os = "linux"))]
pub fn advised(start: *mut u8, _: usize) -> *mut u8 {
    start
}

/// For the code. It takes some milliseconds the first time, so it is for long runs. Where the system declines, nothing changes.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn request() {
    unsafe extern "C" {
        /// The linker's names for the start of the program and for the end of its code.
        static __executable_start: u8;
        static etext: u8;
    }
    let (start, end) = (&raw const __executable_start, &raw const etext);
    for page in (start.addr().next_multiple_of(LARGE_PAGE)..end.addr()).step_by(LARGE_PAGE) {
        // SAFETY: this advice changes no content and no protection, and fails for a range that is not mapped whole.
        unsafe { libc::madvise(start.with_addr(page).cast_mut().cast(), LARGE_PAGE, libc::MADV_COLLAPSE) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn request() {}
