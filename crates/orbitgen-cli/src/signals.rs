//! Signals may end the process at any moment, since files must survive `kill -9` anyway.

use crate::INTERRUPTED;
use orbitgen::Control;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::{emulate_default_handler, exit};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

static CANCELLED_FIRST: OnceLock<Control> = OnceLock::new();

/// From now on, the first Ctrl-C only cancels `control`, so that the command can tell what it has found.
pub(crate) fn cancel_first(control: &Control) {
    CANCELLED_FIRST.get_or_init(|| control.clone());
}

fn is_final(&signal: &i32) -> bool {
    let waiting =
        CANCELLED_FIRST.get().filter(|control| signal == SIGINT && !control.is_cancelled());
    waiting.map(Control::cancel).is_none()
}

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
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().find(is_final))
        {
            orbitgen_io::exit_without_parts(|| match signal {
                SIGINT => exit(INTERRUPTED.into()),
                _ => _ = emulate_default_handler(signal),
            });
        }
    });
    let _ = wait.recv();
}
