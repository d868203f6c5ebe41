//! Whatever ends work in the background reaches its reader.

use orbitgen::{Batch, Constraints, Control, Error, Group, Order};
use orbitgen_io::{Background, Failure};
use std::task::Poll;
use std::time::Duration;

fn drain<T: Send + 'static>(work: Background<T>) -> Vec<Result<T, Failure>> {
    let next = || loop {
        if let Poll::Ready(outcome) = work.poll(Duration::from_secs(1)) {
            return outcome;
        }
    };
    std::iter::from_fn(next).collect()
}

#[test]
fn a_panic_follows_the_values_before_it() {
    let work = Background::spawn(Control::new(), |_, send| {
        assert!(send(1).is_break(), "injected after {}", 1);
        Ok(())
    });
    let seen = drain(work.unwrap());
    assert!(matches!(&seen[..], [Ok(1), Err(Failure::Panic(why))] if why == "injected after 1"));
}

#[test]
fn an_error_is_no_ordinary_end() {
    let work = Background::<()>::spawn(Control::new(), |_, _| Err(Error::Interrupted));
    assert!(matches!(drain(work.unwrap())[..], [Err(Failure::Error(Error::Interrupted))]));
}

#[test]
fn a_panic_in_a_worker_of_the_walk_is_no_ordinary_end() {
    let work = Background::spawn(Control::new().with_threads(2), |control, send| {
        let producer = std::thread::current().id();
        let map = |_: Batch<'_>| assert!(std::thread::current().id() == producer, "injected");
        let endless = Group::parse("cyclic:9")?.vectors(&Constraints::new())?;
        endless.for_each_batch(Order::Graded, control, map, send)
    });
    assert!(matches!(drain(work.unwrap()).last(), Some(Err(Failure::Panic(_)))));
}
