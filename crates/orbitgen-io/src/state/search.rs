//! The state of an unfinished search for the best vectors.

use super::StateFile;
use super::record::FORMAT;
use crate::job::Job;
use orbitgen::{Result, Standing};
use serde::{Deserialize, Serialize};

/// Everything that decides the result of a complete search.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Question {
    pub job: Job,
    pub objective: String,
    pub minimize: bool,
    pub all: bool,
    pub count: Option<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    format: u64,
    optimize: Question,
    best: Vec<Vec<u32>>,
    ties: Option<Vec<Vec<u32>>>,
    round: u32,
    finds: u64,
    floor: Option<String>,
    walk: Option<(bool, String)>,
}

pub(crate) fn search_text(question: &Question, standing: Standing) -> String {
    let Standing { best, ties, round, finds, floor, walk, .. } = standing;
    let (floor, walk) =
        (floor.map(|own| own.to_string()), walk.map(|own| (own.0, own.1.to_string())));
    let record = Record {
        format: FORMAT,
        optimize: question.clone(),
        best,
        ties,
        round,
        finds,
        floor,
        walk,
    };
    serde_json::to_string(&record).expect("it is plain data")
}

/// `None` if there is nothing to resume.
pub(crate) fn read_search(state: &StateFile<'_>, question: &Question) -> Result<Option<Standing>> {
    let Some(text) = state.bytes()? else { return Ok(None) };
    let damaged =
        || state.refusal("the state is damaged, or is that of a list or of a later release");
    let record = serde_json::from_slice::<Record>(&text)
        .ok()
        .filter(|own| own.format <= FORMAT)
        .ok_or_else(damaged)?;
    if record.optimize != *question {
        return Err(state.refusal("it belongs to another search"));
    }
    let mut standing = Standing::default();
    (standing.best, standing.ties) = (record.best, record.ties);
    (standing.round, standing.finds) = (record.round, record.finds);
    standing.floor = record.floor.map(|own| own.parse().map_err(|_| damaged())).transpose()?;
    if let Some((is_cut, frontier)) = record.walk {
        standing.walk = Some((is_cut, frontier.parse().map_err(|_| damaged())?));
    }
    Ok(Some(standing))
}
