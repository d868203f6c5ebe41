//! Work on a thread of its own, for a caller that must stay free to answer signals.

use orbitgen::{Control, Error, Result};
use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::task::Poll;
use std::time::Duration;

/// As much as a main thread has, since some searches recurse deeply.
const STACK_BYTES: usize = 8 << 20;

/// Why work in the background ended early.
#[derive(Debug)]
pub enum Failure {
    /// It returned this error.
    Error(Error),
    /// It panicked, with this message.
    Panic(String),
    /// A function of the user's failed.
    Raised(Raised),
}

/// An error on its way out of code that cannot return one.
#[derive(Debug)]
pub struct Raised(pub Box<dyn std::error::Error + Send + Sync>);

impl Raised {
    /// Unwinds to the [`Background`] that runs this work.
    pub fn throw(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> ! {
        std::panic::resume_unwind(Box::new(Self(error.into())))
    }
}

/// The values that a thread makes, one ahead of their reader. Dropping this cancels the work.
pub struct Background<T> {
    receiver: Receiver<Outcome<T>>,
    control: Control,
}

type Outcome<T> = std::result::Result<T, Failure>;

fn message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic without a message").into()
}

impl<T: Send + 'static> Background<T> {
    /// Starts `work`, which hands over its values by a function that breaks once nobody reads them.
    pub fn spawn(
        control: Control,
        work: impl FnOnce(&Control, &dyn Fn(T) -> ControlFlow<()>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let ((sender, receiver), theirs) = (mpsc::sync_channel(1), control.clone());
        let run = move || {
            let send = |value| match sender.send(Ok(value)) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            // A thread that only died would look to the reader like one that had finished.
            let failure =
                match catch_unwind(AssertUnwindSafe(|| theirs.watch(|| work(&theirs, &send)))) {
                    Ok(Ok(())) => return,
                    Ok(Err(error)) => Failure::Error(error),
                    Err(panic) => panic.downcast().map_or_else(
                        |panic| Failure::Panic(message(&*panic)),
                        |raised| Failure::Raised(*raised),
                    ),
                };
            let _ = sender.send(Err(failure));
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
        thread.map_err(|error| Error::io("starting threads", error))?;
        Ok(Self { receiver, control })
    }

    /// Waits at most `patience` for the next value. `None` is the end; a failure comes before it.
    pub fn poll(&self, patience: Duration) -> Poll<Option<Outcome<T>>> {
        match self.receiver.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => Poll::Pending,
            received => Poll::Ready(received.ok()),
        }
    }

    /// Asks the work to stop soon.
    pub fn cancel(&self) {
        self.control.cancel();
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
