//! Keeping the allocator from holding on to what a build has freed.

/// glibc raises its threshold for mapping a block, up to 32 MiB, whenever a mapped one is freed. The arrays of later shards
/// then come from heaps that rarely shrink, and a long build's peak creeps up by a sixth. Setting the threshold fixes it.
pub(crate) fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for parameter in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: it takes no pointer, and the process has no other thread yet that could be allocating.
        unsafe { libc::mallopt(parameter, 1 << 20) };
    }
}
