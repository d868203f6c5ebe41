//! What a user who waits is told: the share that is done, the time left, and that a job is hopeless.

use orbitgen::{BigUint, Control, Forecast};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// A job that is over by then is not looked into.
const PATIENCE: Duration = Duration::from_secs(1);
/// The first forecast is rough, so that it hardly slows a short job.
const FIRST_EFFORT: Duration = Duration::from_millis(40);
const LAST_EFFORT: Duration = Duration::from_millis(1000);
const HOUR: f64 = 3600.0;
/// A rough forecast of more seconds than this is made again with care.
const WORTH_A_CLOSER_LOOK: f64 = 20.0;
/// Nobody minds why a job of fewer seconds than this takes its way.
const WORTH_A_REMARK: f64 = 30.0;
/// From this share on, the pace so far tells the time left better than the forecast does.
const TELLING_SHARE: f64 = 0.02;
const FIRST_SILENCE: Duration = Duration::from_secs(2);

/// Follows a computation from another thread.
pub struct Outlook {
    watched: Control,
    own: Control,
    started: Instant,
    /// That of the next forecast. `None` once the forecast is good enough.
    effort: Option<Duration>,
    forecast: Option<Forecast>,
    /// When a list that has found nothing next says so.
    silence: Duration,
}

impl Outlook {
    /// Cancelling `own` ends a forecast that is under way.
    pub fn new(watched: &Control, own: &Control) -> Self {
        let (watched, own) = (watched.clone(), own.clone().with_threads(1));
        Self {
            watched,
            own,
            started: Instant::now(),
            effort: Some(FIRST_EFFORT),
            forecast: None,
            silence: FIRST_SILENCE,
        }
    }

    /// Call this often. It may take a second, and gives what the user should be told now.
    pub fn update(&mut self) -> Option<String> {
        let elapsed = self.started.elapsed();
        let seconds =
            self.forecast.as_ref().filter(|_| self.effort.is_none()).and_then(|own| own.seconds);
        if seconds.unwrap_or(0.0).max(elapsed.as_secs_f64()) > WORTH_A_REMARK
            && let Some(remark) = self.watched.take_remark()
        {
            return Some(remark);
        }
        if let Some(effort) = self.effort.filter(|_| elapsed >= PATIENCE) {
            return self.improve(effort);
        }
        let is_endless = self.forecast.as_ref().is_some_and(|known| known.vectors.is_none());
        if !is_endless || self.watched.done() > 0 || elapsed < self.silence {
            return None;
        }
        self.silence *= 4;
        let sum = self.watched.sum()?;
        Some(format!(
            "no vector has a sum below {sum}. Nothing bounds the sum, so the search goes on"
        ))
    }

    fn improve(&mut self, effort: Duration) -> Option<String> {
        let forecast = match self.watched.forecast(effort, &self.own) {
            // A walk may yet begin.
            Ok(None) => return None,
            Ok(Some(forecast)) => forecast,
            Err(_) => Forecast::default(),
        };
        let is_short = forecast.seconds.is_some_and(|seconds| seconds < WORTH_A_CLOSER_LOOK);
        self.effort = (!is_short && effort < LAST_EFFORT).then_some(LAST_EFFORT);
        let forecast = self.forecast.insert(forecast);
        let threads = self.watched.threads();
        let seconds = forecast.seconds? / threads as f64;
        if self.effort.is_some() || seconds <= HOUR {
            return None;
        }
        let vectors = forecast
            .vectors
            .as_ref()
            .map(|all| format!(", for {} vectors", amount(all, forecast.is_exact)));
        let plural = if threads == 1 { "" } else { "s" };
        Some(format!(
            "this job is forecast to take {} on {threads} thread{plural}{}",
            duration(seconds),
            vectors.unwrap_or_default()
        ))
    }

    /// The share that is done, from 0 to 1, and the seconds left.
    pub fn share_and_seconds_left(&self) -> Option<(f64, f64)> {
        let (forecast, elapsed) = (self.forecast.as_ref()?, self.started.elapsed().as_secs_f64());
        let share = forecast.share_done(&self.watched)?;
        if share >= TELLING_SHARE {
            return Some((share, elapsed * (1.0 - share) / share));
        }
        Some((share, (forecast.seconds? / self.watched.threads() as f64 - elapsed).max(elapsed)))
    }
}

/// An [`Outlook`] on a thread of its own, for a caller that must not wait for a forecast.
pub struct Lookout {
    own: Control,
    news: Receiver<String>,
}

impl Lookout {
    /// It watches until it is dropped.
    pub fn start(watched: &Control) -> Self {
        let (own, (send, news)) = (Control::new(), mpsc::channel());
        let mut outlook = Outlook::new(watched, &own);
        // The caller has waited already.
        outlook.started = outlook.started.checked_sub(PATIENCE).unwrap_or(outlook.started);
        // Without a thread there is no news, and the job itself goes on.
        let _ = std::thread::Builder::new().spawn(move || {
            while !outlook.own.is_cancelled() {
                if let Some(text) = outlook.update() {
                    let _ = send.send(text);
                }
                std::thread::sleep(PATIENCE / 4);
            }
        });
        Self { own, news }
    }

    /// What the user should be told now.
    pub fn news(&self) -> Option<String> {
        self.news.try_recv().ok()
    }
}

impl Drop for Lookout {
    fn drop(&mut self) {
        self.own.cancel();
    }
}

/// Such as "1044" or "about 3.1e12".
pub fn amount(number: &BigUint, is_exact: bool) -> String {
    let digits = number.to_string();
    match digits.len() {
        ..=20 if is_exact => digits,
        ..=4 => format!("about {digits}"),
        length => format!("about {}.{}e{}", &digits[..1], &digits[1..2], length - 1),
    }
}

/// Such as "40 seconds" or "3.5 days".
pub fn duration(seconds: f64) -> String {
    let units = [
        ("years", 365.25 * 24.0 * HOUR),
        ("days", 24.0 * HOUR),
        ("hours", HOUR),
        ("minutes", 60.0),
    ];
    let (unit, length) =
        units.into_iter().find(|(_, length)| seconds >= 1.5 * length).unwrap_or(("seconds", 1.0));
    match seconds / length {
        ..0.01 => "under 0.01 seconds".into(),
        number @ ..1.0 => format!("{number:.2} {unit}"),
        number @ ..10.0 => format!("{number:.1} {unit}"),
        number @ ..1e6 => format!("{number:.0} {unit}"),
        number => format!("{number:.0e} {unit}"),
    }
}
