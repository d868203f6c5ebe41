//! Progress on standard error: only on a terminal, and only after a second.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use orbitgen::{Control, Vectors};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(150);
/// A count that takes longer than this is not cheap, and is dropped.
const COUNTING_TIME: Duration = Duration::from_secs(3);

/// Shows progress until it is dropped.
pub(crate) struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

/// The listing that is running, from which the total may be known.
#[derive(Clone)]
pub(crate) struct Goal {
    pub vectors: Vectors,
    pub limit: Option<u64>,
}

impl Goal {
    fn total(&self, control: &Control) -> Option<u64> {
        let count = self
            .vectors
            .count_by_formula(control)
            .ok()
            .flatten()
            .and_then(|count| u64::try_from(count).ok());
        count.into_iter().chain(self.limit).min()
    }
}

impl Progress {
    pub fn start(control: &Control) -> Self {
        Self::towards(control, None)
    }

    pub fn towards(control: &Control, goal: Option<Goal>) -> Self {
        if !std::io::stderr().is_terminal() {
            return Self(None);
        }
        let (control, (stop, stopped)) = (control.clone(), mpsc::channel());
        let is_running = move |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        Self(
            std::thread::Builder::new()
                .spawn(move || show(&control, goal, is_running))
                .ok()
                .map(|thread| (stop, thread)),
        )
    }
}

fn show(control: &Control, goal: Option<Goal>, is_running: impl Fn(Duration) -> bool) {
    if !is_running(PATIENCE) {
        return;
    }
    let (total, counting, started) = (Arc::new(OnceLock::new()), Control::new(), Instant::now());
    if let Some(goal) = goal {
        let (total, counting) = (Arc::clone(&total), counting.clone());
        let _ = std::thread::Builder::new()
            .spawn(move || goal.total(&counting).map(|count| total.set(count)));
    }
    let bar =
        ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()).with_elapsed(PATIENCE);
    loop {
        if started.elapsed() > COUNTING_TIME {
            counting.cancel();
        }
        let (stage, done) = (control.stage(), control.done());
        let template = match total.get() {
            Some(_) => "{elapsed} {wide_bar} {human_pos} of {human_len} vectors, {eta} left",
            None if stage.is_empty() && done > 0 => "{spinner} {elapsed} {human_pos} vectors",
            None => "{spinner} {elapsed} {wide_msg}",
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        bar.update(|state| {
            state.set_pos(done);
            total.get().inspect(|&&total| state.set_len(total));
        });
        bar.set_message(stage);
        if !is_running(REFRESH) {
            break;
        }
    }
    counting.cancel();
    bar.finish_and_clear();
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
