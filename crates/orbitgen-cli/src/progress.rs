//! What is told on standard error while a command runs. The progress line is only for a terminal.

use crate::Context;
use crate::messages::tell;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use orbitgen::Control;
use orbitgen_io::outlook::{Outlook, duration};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(150);
const BAR_STEPS: f64 = 10_000.0;

/// Watches the command until it is dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    forecasting: Control,
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(context: &Context) -> Self {
        Self::new(context, true)
    }

    /// For a command whose results scroll past if they go to a terminal: a line would garble them.
    pub fn beside_output(context: &Context, has_file: bool) -> Self {
        Self::new(context, has_file || !std::io::stdout().is_terminal())
    }

    fn new(context: &Context, has_line: bool) -> Self {
        let (bar, forecasting, (stop, stopped)) =
            (ProgressBar::hidden(), Control::new(), mpsc::channel());
        let mut watcher = Watcher {
            control: context.control.clone(),
            outlook: Outlook::new(&context.control, &forecasting),
            bar: bar.clone(),
            has_line: has_line && std::io::stderr().is_terminal(),
            is_verbose: context.verbose,
            method: None,
            started: Instant::now(),
        };
        let watch = move || {
            while stopped.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                watcher.refresh();
            }
            watcher.bar.finish_and_clear();
            watcher.tell_method();
        };
        let thread = std::thread::Builder::new().spawn(watch).ok().map(|thread| (stop, thread));
        Self { bar, forecasting, thread }
    }

    /// Takes the line away while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

struct Watcher {
    control: Control,
    outlook: Outlook,
    bar: ProgressBar,
    has_line: bool,
    is_verbose: bool,
    /// The last that was told.
    method: Option<String>,
    started: Instant,
}

impl Watcher {
    fn tell_method(&mut self) {
        let method = self.control.method();
        if self.is_verbose && method != self.method {
            let words = format!(
                "method {}, {} threads",
                method.as_deref().unwrap_or_default(),
                self.control.threads()
            );
            self.bar.suspend(|| tell(words));
            self.method = method;
        }
    }

    fn refresh(&mut self) {
        self.tell_method();
        if let Some(news) = self.outlook.update() {
            self.bar.suspend(|| tell(news));
        }
        if self.has_line && self.started.elapsed() >= PATIENCE {
            self.draw();
        }
    }

    fn draw(&self) {
        let (stage, done) = (self.control.stage(), HumanCount(self.control.done()));
        let (template, message) = match (self.outlook.share_and_seconds_left(), self.control.sum())
        {
            _ if !stage.is_empty() => ("{spinner} {elapsed} {wide_msg}", stage),
            (Some((share, left)), _) => {
                self.bar.set_length(BAR_STEPS as u64);
                self.bar.set_position((share * BAR_STEPS) as u64);
                (
                    "{elapsed} {wide_bar} {msg}",
                    format!("{:.1}%, {done} vectors, {} left", 100.0 * share, duration(left)),
                )
            }
            (None, Some(sum)) => {
                ("{spinner} {elapsed} {wide_msg}", format!("{done} vectors, at the sum {sum}"))
            }
            (None, None) if done.0 == 0 => ("{spinner} {elapsed}", stage),
            (None, None) => ("{spinner} {elapsed} {wide_msg}", format!("{done} vectors")),
        };
        self.bar
            .set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        self.bar.set_message(message);
        if self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.tick();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.forecasting.cancel();
        if let Some((stop, thread)) = self.thread.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
