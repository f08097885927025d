//! SIGINT, SIGTERM and SIGHUP.

use std::time::{Duration, Instant};

use super::{Exit, output};
use crate::engine::Cancel;

/// `timeout` and job schedulers signal both a process and its group; that is one request, not two.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// The first signal triggers the returned handle, and a later one ends the process. Call it once.
pub(super) fn cancel_on_signal() -> Cancel {
    cancel_on_signals_within(SAME_REQUEST)
}

/// As [`cancel_on_signal`], for a rank. A scheduler signals both the rank and its launcher, which
/// passes the signal on seconds later, so signals count as one request for much longer.
#[cfg(feature = "mpi")]
pub(super) fn cancel_on_launchers_signal() -> Cancel {
    cancel_on_signals_within(Duration::from_secs(120))
}

fn cancel_on_signals_within(same_request: Duration) -> Cancel {
    let cancel = Cancel::new();
    let (trigger, mut first) = (cancel.clone(), None);
    let handler = move || {
        trigger.cancel();
        if first.get_or_insert_with(Instant::now).elapsed() > same_request {
            std::process::exit(Exit::Interrupted as i32);
        }
    };
    if let Err(error) = keeping_ignored(|| ctrlc::set_handler(handler)) {
        output::warn(format_args!(
            "an interrupt will lose the work so far: {error}"
        ));
    }
    cancel
}

/// Runs `install`, and then ignores again what was ignored before, as `nohup` has SIGHUP.
#[cfg(unix)]
fn keeping_ignored<T>(install: impl FnOnce() -> T) -> T {
    let is_ignored = |&signal: &libc::c_int| {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    };
    let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
    let ignored = Vec::from_iter(signals.into_iter().filter(is_ignored));
    let installed = install();
    for signal in ignored {
        // SAFETY: ignoring a signal runs no code of ours.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
    installed
}

#[cfg(not(unix))]
fn keeping_ignored<T>(install: impl FnOnce() -> T) -> T {
    install()
}
