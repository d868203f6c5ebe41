//! A search for the best vectors, which saves where it stands beside its file.

use crate::destination::{Destination, PartFile};
use crate::format::push_numbers;
use crate::job::Job;
use crate::listing::{ListingError, Notice};
use crate::results::{OptimumResult, write_json};
use crate::state::StateFile;
use crate::state::search::{Question, read_search, search_text};
use orbitgen::{
    Control, Error, Objective, Optimization, Optimum, Result, Search, Standing, Vectors,
};
use std::path::Path;
use std::time::{Duration, Instant};

const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(500);
const SHARE_OF_SAVING: u32 = 20;

/// What is to be made greatest or least.
pub enum Goal {
    /// A polynomial in the language of conditions.
    Text(String),
    /// A symmetric matrix, row by row, and a vector.
    Quadratic(Vec<f64>, Vec<f64>),
}

/// A search to run.
pub struct Optimizing<'a> {
    /// What is searched.
    pub job: &'a Job,
    /// What [`Job::vectors`] gave.
    pub vectors: &'a Vectors,
    /// The objective.
    pub goal: Goal,
    /// Whether less is better.
    pub is_minimized: bool,
    /// Whether every optimal orbit is wanted.
    pub all: bool,
    /// Otherwise how many of the best, if not just some best one.
    pub count: Option<usize>,
    /// How long it may take.
    pub seconds: Option<f64>,
    /// That of the local search.
    pub seed: u64,
    /// Whether the result is written as JSON.
    pub json: bool,
    /// Whether to go on from an unfinished run.
    pub resume: bool,
}

impl Optimizing<'_> {
    /// The search, before it has begun.
    pub fn search(&self, control: &Control) -> Result<Search> {
        let objective = control.watch(|| match (&self.goal, self.is_minimized) {
            (Goal::Text(text), false) => Objective::maximize(text, &self.job.group),
            (Goal::Text(text), true) => Objective::minimize(text, &self.job.group),
            (Goal::Quadratic(matrix, linear), false) => {
                Objective::maximize_quadratic(matrix, linear)
            }
            (Goal::Quadratic(matrix, linear), true) => {
                Objective::minimize_quadratic(matrix, linear)
            }
        })?;
        let mut asked = Optimization::new().seed(self.seed);
        asked = if self.all {
            asked.all()
        } else {
            self.count.into_iter().fold(asked, Optimization::best)
        };
        if let Some(seconds) = self.seconds {
            if seconds.is_nan() || seconds <= 0.0 {
                return Err(Error::Input(format!(
                    "{} needs a positive number of seconds",
                    orbitgen::Setting::Time
                )));
            }
            asked = asked.time(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        Search::new(self.vectors, &objective, &asked, control)
    }

    fn question(&self) -> Question {
        let objective = match &self.goal {
            Goal::Text(text) => text.split_whitespace().collect(),
            Goal::Quadratic(matrix, linear) => {
                let bytes =
                    Vec::from_iter(matrix.iter().chain(linear).flat_map(|own| own.to_le_bytes()));
                format!("floats with the checksum {}", crc32fast::hash(&bytes))
            }
        };
        Question {
            job: self.job.clone().normalized(),
            objective,
            minimize: self.is_minimized,
            all: self.all,
            count: self.count,
        }
    }

    /// A line for each vector, with a tab and its value; or else JSON.
    pub fn bytes(&self, optimum: &Optimum) -> Vec<u8> {
        let (result, mut bytes) = (OptimumResult::new(self.vectors.group(), optimum), Vec::new());
        if self.json {
            write_json(&result, &mut bytes).expect("it goes to memory");
            return bytes;
        }
        for (vector, value) in optimum.vectors.iter().zip(&result.values) {
            push_numbers(vector, b' ', &mut bytes);
            bytes.extend(format!("\t{value}\n").bytes());
        }
        bytes
    }

    /// Runs `search`, and writes its result to the file, or else to standard output. If it is
    /// interrupted, nothing is written, but `search` has the best so far.
    pub fn write(
        &self,
        search: &mut Search,
        path: Option<&Path>,
        control: &Control,
        notify: &mut dyn FnMut(Notice),
    ) -> std::result::Result<Optimum, ListingError> {
        let mut destination = Destination::open(path)?;
        if let Some(part) = destination.part() {
            return Ok(self.write_file(search, part, control, notify)?);
        }
        if self.resume {
            return Err(ListingError::NotResumable);
        }
        search.run(control, &mut |_| Ok(()))?;
        let optimum = search.optimum(control)?;
        destination.write(&self.bytes(&optimum))?;
        Ok(optimum)
    }

    fn write_file(
        &self,
        search: &mut Search,
        part: &PartFile,
        control: &Control,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<Optimum> {
        let (state, question) = (StateFile::beside(part), self.question());
        if self.resume {
            if let Some(standing) = read_search(&state, &question)? {
                search.resume(standing).map_err(|error| state.refusal(error))?;
            }
        } else if state.exists() {
            notify(Notice::StartingAfresh(part.target.clone()));
        }
        let save = |standing: Standing| state.write(&search_text(&question, standing));
        save(search.standing())?;
        let mut due = Instant::now() + CHECKPOINT_INTERVAL;
        let ran = search.run(control, &mut |standing| {
            let now = Instant::now();
            if now >= due {
                save(standing())?;
                due = Instant::now() + CHECKPOINT_INTERVAL.max(SHARE_OF_SAVING * now.elapsed());
            }
            Ok(())
        });
        if matches!(ran, Err(Error::Interrupted)) {
            save(search.standing())?;
        }
        let optimum = ran.and_then(|()| search.optimum(control))?;
        part.restart()?;
        part.write(&self.bytes(&optimum))?;
        part.finish()?;
        // A search that has run out of time can be given more.
        if self.resume && !optimum.is_proved {
            save(search.standing())?;
        } else {
            state.remove();
        }
        Ok(optimum)
    }
}
