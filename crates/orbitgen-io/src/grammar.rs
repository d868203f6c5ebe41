//! The text of sums, points, contents and shards, as flags and keywords take it.
//!
//! Points count from 1 in text, and from 0 in what is returned.

use crate::job::{Allowed, Content};
use orbitgen::notation::parse_vector;
use orbitgen::{Error, Result};
use std::str::FromStr;

/// A range of points cannot usefully be longer than the largest degree, nor a list of values than this.
pub const MOST_LISTED: u32 = 1 << 20;

/// An underscore may stand between digits, as in `1_000`.
fn number<T: FromStr>(text: &str) -> Option<T> {
    let is_grouped = text.trim().split('_').all(|digits| !digits.is_empty());
    text.trim().replace('_', "").parse().ok().filter(|_| is_grouped)
}

/// `D`, `A..B`, `A..` or `..B`. Both ends are included.
pub fn range(text: &str) -> Result<(u64, Option<u64>)> {
    let whole = |text: &str| {
        number::<u64>(text).ok_or_else(|| {
            let largest = u64::MAX;
            Error::Input(format!(
                "write a whole number from 0 to {largest}, or a range such as 2..5"
            ))
        })
    };
    let Some((low, high)) = text.split_once("..") else {
        return whole(text).map(|only| (only, Some(only)));
    };
    let end = |text: &str| Some(text).filter(|text| !text.is_empty()).map(whole).transpose();
    Ok((end(low)?.unwrap_or(0), end(high.strip_prefix('=').unwrap_or(high))?))
}

/// `I/N`.
pub fn shard(text: &str) -> Result<(u64, u64)> {
    let numbers = text.split_once('/').and_then(|(index, count)| number(index).zip(number(count)));
    numbers.ok_or_else(|| Error::Input("write I/N, such as 0/16 for the first of 16 shards".into()))
}

/// Fractions of a turn such as `1/4`, `-0.5` or `0`, with commas between.
pub fn turns(text: &str) -> Result<Vec<(i64, u64)>> {
    let turn = |item: &str| match (item.split_once('/'), item.trim().split_once('.')) {
        (Some((numerator, denominator)), _) => number(numerator).zip(number(denominator)),
        (_, Some((whole, places))) => {
            let scale = 10u64
                .checked_pow(places.len() as u32)
                .filter(|_| places.bytes().all(|own| own.is_ascii_digit()));
            number(&format!("{whole}{places}")).zip(scale)
        }
        _ => number(item).zip(Some(1)),
    };
    let refusal = |item: &str| {
        Error::Input(format!(
            "\"{item}\" is no fraction of a turn: write one for each generator, as in 1/4,0,1/2"
        ))
    };
    let items = text.split(',').filter(|_| !text.trim().is_empty());
    items.map(|item| turn(item).ok_or_else(|| refusal(item))).collect()
}

/// Places in a list, with blanks, commas or line breaks between.
pub fn ranks(text: &str) -> Result<Vec<u64>> {
    let is_gap = |own: char| own.is_whitespace() || own == ',' || own == '\u{feff}';
    let rank = |item: &str| {
        let shown = String::from_iter(item.chars().take(40));
        number(item).ok_or_else(|| {
            Error::Input(format!(
                "\"{shown}\" is no rank: write a whole number from 0 to {}",
                u64::MAX
            ))
        })
    };
    text.split(is_gap).filter(|item| !item.is_empty()).map(rank).collect()
}

/// `7`, `1-4` or `1..4`.
fn span(item: &str) -> Result<(u32, u32)> {
    let (low, high) = item.split_once("..").or(item.split_once('-')).unwrap_or((item, item));
    number(low).zip(number(high)).filter(|(low, high)| low <= high).ok_or_else(|| {
        Error::Input(format!("\"{item}\" is not a whole number or an increasing range such as 1-4"))
    })
}

/// `0-4,9`.
pub fn values(text: &str) -> Result<Vec<u32>> {
    let mut all = Vec::new();
    for item in text.split(',') {
        let (low, high) = span(item)?;
        if (high - low).saturating_add(all.len() as u32) >= MOST_LISTED {
            let message = format!("a list may have {MOST_LISTED} numbers, which is the limit");
            return Err(Error::Limit(message));
        }
        all.extend(low..=high);
    }
    Ok(all)
}

/// `1-4,9`.
pub fn points(text: &str) -> Result<Vec<usize>> {
    let from_zero = values(text)?.into_iter().map(|point| (point as usize).checked_sub(1));
    from_zero.collect::<Option<_>>().ok_or_else(|| Error::Input("points count from 1 here".into()))
}

/// `2,1,1`, or a vector in any other notation.
pub fn counts(text: &str) -> Result<Vec<usize>> {
    let plain = || text.split(',').map(number).collect::<Option<Vec<u32>>>();
    let counts = parse_vector(text).or_else(|error| plain().ok_or(error))?;
    Ok(counts.into_iter().map(|count| count as usize).collect())
}

/// Degrees, or the sums of rows or columns: `3` or `3,3,2`.
pub fn sums(text: &str) -> Result<Vec<u64>> {
    let plain = text.split(',').map(number).collect::<Option<Vec<u64>>>();
    plain.map_or_else(|| Ok(parse_vector(text)?.into_iter().map(u64::from).collect()), Ok)
}

/// `COUNTS` or `POINTS:COUNTS`.
pub fn content(text: &str) -> Result<Content> {
    let (on, numbers) = text.split_once(':').map_or((None, text), |(on, rest)| (Some(on), rest));
    Ok((on.map(points).transpose()?, counts(numbers)?))
}

/// `POINTS:VALUES`.
pub fn allowed(text: &str) -> Result<Allowed> {
    let (on, numbers) = text
        .split_once(':')
        .ok_or_else(|| Error::Input("write POINTS:VALUES, such as 9-12:2,3".into()))?;
    Ok((points(on)?, values(numbers)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read() {
        assert_eq!(range(" 1_000 ").unwrap(), (1000, Some(1000)));
        assert_eq!(range("+2..=5").unwrap(), (2, Some(5)));
        assert_eq!(range("..").unwrap(), (0, None));
        assert_eq!(points("1-3, 5..6,9").unwrap(), [0, 1, 2, 4, 5, 8]);
        assert_eq!(content("[2 1 1]").unwrap(), (None, vec![2, 1, 1]));
        assert_eq!(content("12").unwrap(), (None, vec![12]));
        assert_eq!(content("2:+0,1_0").unwrap(), (Some(vec![1]), vec![0, 10]));
        assert_eq!(allowed("1:0-2").unwrap(), (vec![0], vec![0, 1, 2]));
    }

    #[test]
    fn bad_text_is_refused_with_its_cause() {
        for (error, cause) in [
            (range("").unwrap_err(), "whole number"),
            (range("_1").unwrap_err(), "whole number"),
            (points("0-2").unwrap_err(), "from 1"),
            (values("3-1").unwrap_err(), "increasing"),
            (values("0-4294967295").unwrap_err(), "limit"),
            (allowed("1,2").unwrap_err(), "POINTS:VALUES"),
            (shard("3").unwrap_err(), "I/N"),
        ] {
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
