//! Writable memory that becomes an [`Array`] without a copy.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;
use sufflex_core::{Error, ErrorKind, Result};

use crate::Array;
use crate::wire::ALIGNMENT;

/// From this size on, memory comes straight from the system, where it can have huge pages.
const HUGE_PAGE: usize = 2 << 20;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line([u8; ALIGNMENT]);

/// Zeroed bytes that start on a cache line.
pub(crate) enum Memory {
    Heap(Vec<Line>),
    Pages(MmapMut),
}

impl Memory {
    pub(crate) fn heap(bytes: usize) -> Self {
        Self::Heap(vec![Line::zeroed(); bytes.div_ceil(ALIGNMENT)])
    }

    pub(crate) fn zeroed(bytes: usize) -> Option<Self> {
        if bytes < HUGE_PAGE {
            return Some(Self::heap(bytes));
        }
        let pages = MmapMut::map_anon(bytes.checked_next_multiple_of(HUGE_PAGE)?).ok()?;
        // Random reads miss the TLB far less on huge pages. A refusal only costs speed.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Some(Self::Pages(pages))
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice(lines),
            Self::Pages(pages) => pages,
        }
    }

    #[inline(always)]
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice_mut(lines),
            Self::Pages(pages) => pages,
        }
    }

    /// Hands the memory past the first `kept` bytes back to the system, where it can.
    fn release_after(&mut self, kept: usize) {
        match self {
            Self::Heap(lines) => {
                lines.truncate(kept.div_ceil(ALIGNMENT));
                lines.shrink_to_fit();
            }
            #[cfg(unix)]
            Self::Pages(pages) => {
                let start = kept.next_multiple_of(HUGE_PAGE);
                let advice = memmap2::UncheckedAdvice::DontNeed;
                // SAFETY: this may zero the range, and `&mut self` shows that nothing borrows it.
                let _ = unsafe { pages.unchecked_advise_range(advice, start, pages.len() - start) };
            }
            #[cfg(not(unix))]
            Self::Pages(_) => {}
        }
    }
}

/// A zeroed, writable slice that starts on a cache line and, when large, asks for huge pages.
///
/// Builders use it for arrays that they access at random, and [`freeze`](Self::freeze) the ones that
/// they keep.
pub struct Buffer<T> {
    memory: Memory,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    /// `len` zeroed elements.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfMemory`] if the system refuses that much.
    pub fn zeroed(len: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        let memory = Memory::zeroed(bytes)
            .ok_or_else(|| Error::from(ErrorKind::OutOfMemory(bytes as u64)))?;
        Ok(Self {
            memory,
            len,
            element: PhantomData,
        })
    }

    /// Keeps at most the first `len` elements, and gives back the memory of the others.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.memory.release_after(self.len * size_of::<T>());
    }

    /// The same memory as bytes.
    pub fn into_bytes(self) -> Buffer<u8> {
        Buffer {
            memory: self.memory,
            len: self.len * size_of::<T>(),
            element: PhantomData,
        }
    }

    /// The same memory, read-only and shareable.
    pub fn freeze(self) -> Array<T> {
        Array::owning(self.memory, self.len)
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory.bytes()[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory.bytes_mut()[..self.len * size_of::<T>()])
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer")
            .field("len", &self.len)
            .finish_non_exhaustive()
    }
}
