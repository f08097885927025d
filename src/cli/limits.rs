//! Living within the limits that `ulimit` and job schedulers set.

/// A thread's stack of 2 MiB, four times over, so that stacks leave most memory to the search.
const ADDRESS_SPACE_PER_THREAD: u64 = 8 << 20;

/// Call it before any thread starts.
pub(super) fn prepare() {
    // A write past the file-size limit then fails with an error, where it would kill the process.
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code of ours.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    // glibc reserves 64 MiB of address space for each thread's heap, which a limit counts as used.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(bytes) = address_space() {
        let heaps = (bytes >> 30).clamp(1, 1024) as libc::c_int;
        // SAFETY: it takes two integers, and may be called at any time.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, heaps) };
    }
}

/// How many threads the limit on address space leaves room for.
pub(super) fn max_threads() -> usize {
    address_space().map_or(usize::MAX, |bytes| {
        (bytes / ADDRESS_SPACE_PER_THREAD).max(1) as usize
    })
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the pointer is to a live value of the type that the call fills in.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

/// The cores of the whole machine, whichever of them this process may use.
#[cfg(feature = "mpi")]
pub(super) fn cores_online() -> Option<usize> {
    #[cfg(unix)]
    // SAFETY: the call takes an integer and only reads.
    return usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).ok();
    #[cfg(not(unix))]
    None
}
