//! Signals may end the process at any moment, since files must survive `kill -9` anyway.

use crate::INTERRUPTED;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::{emulate_default_handler, exit};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A shell has its background jobs ignore SIGINT, and `nohup` SIGHUP. Only Linux tells this to safe code.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(signal != SIGINT, |mask| mask >> (signal - 1) & 1 == 1)
}

pub(crate) fn handle() {
    // Catching this turns a file-size quota into an ordinary write error.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)));
    let endings = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    // The thread registers them, so that they keep their default if it cannot start.
    let (registered, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        let signals = Signals::new(endings);
        drop(registered);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            orbitgen_io::exit_without_parts(|| match signal {
                SIGINT => exit(INTERRUPTED.into()),
                _ => _ = emulate_default_handler(signal),
            });
        }
    });
    let _ = wait.recv();
}
