//! Bytes to text, as editors and spreadsheets save it, and numbers as they write them.

pub(crate) mod json;
pub(crate) mod lines;
pub(crate) mod marked;
pub(crate) mod npy;
pub(crate) mod quotes;
pub(crate) mod row;
pub(crate) mod table;

use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::Read;

/// Reads all of a file, or of standard input for `-`, up to the limit.
pub(crate) fn read_bytes(path: &str) -> Result<Vec<u8>> {
    let failed = |error| Error::io(format_args!("cannot read {path}"), error);
    let (source, size): (Box<dyn Read>, u64) = match path {
        "-" => (Box::new(std::io::stdin()), 0),
        _ => std::fs::File::open(path)
            .and_then(|file| file.metadata().map(|about| (Box::new(file) as _, about.len())))
            .map_err(failed)?,
    };
    let (mut bytes, limit) = (Vec::new(), limits::FILE_BYTES as u64);
    if size > limit
        || source.take(limit + 1).read_to_end(&mut bytes).map_err(failed)? as u64 > limit
    {
        past_limit!("{path} is larger than {} MB, which is the limit", limit >> 20);
    }
    Ok(bytes)
}

/// UTF-16 is told by its byte-order mark, or by the zero bytes beside ASCII characters.
pub(crate) fn utf16_of(start: &[u8]) -> Result<Option<&'static Encoding>> {
    Ok(match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            refuse!("the file is UTF-32: save it as UTF-8")
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("the file is a workbook or an archive: save it as CSV or text")
        }
        [0x1f, 0x8b, ..] => refuse!("the file is compressed: unpack it first"),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// What is not UTF-8 is read as Windows-1252. Other legacy code pages agree with it on digits
/// and punctuation, so at worst a title or a label comes out with the wrong letters.
pub(crate) fn narrow_text(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    std::str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = utf16_of(bytes)?
        .map_or_else(|| narrow_text(bytes), |encoding| encoding.decode_with_bom_removal(bytes).0);
    Ok(if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

pub(crate) const OPENING: [char; 3] = ['[', '(', '{'];
pub(crate) const CLOSING: [char; 3] = [']', ')', '}'];

/// What programs write where they have no number.
const MISSING: &str = "NA N/A n/a #N/A NaN nan NAN NaT <NA> null NULL None nil undefined missing \
    inf -inf Inf -Inf Infinity ? - -- – — TRUE FALSE True False true false";

pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.split(' ').any(|word| word == cell)
}

pub(crate) fn is_numeric(cell: &str) -> bool {
    whole_number(cell) != Err(NotWhole::NoNumber)
}

/// The pieces of a text between blanks and separators.
pub(crate) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|each| is_blank(each) || is_quote(each) || ",;:=|".contains(each))
        .filter(|word| !word.is_empty())
}

pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'' | '`' | '“' | '”' | '‘' | '’')
}

/// "line 2, column 5" for a byte offset into `text`, whose first line has this number.
pub(crate) fn place(text: &str, first_line: usize, offset: usize) -> String {
    let before = &text.as_bytes()[..offset.min(text.len())];
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    let lines = before.iter().filter(|&&byte| byte == b'\n').count();
    format!(
        "line {}, column {}",
        first_line + lines,
        line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() + 1
    )
}

/// The start of a user's text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let start: String =
        text.chars().take(40).map(|each| if each.is_control() { '?' } else { each }).collect();
    if text.chars().nth(40).is_some() { start + "…" } else { start }
}

/// Why a text is not a whole number from 0 up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NotWhole {
    NoNumber,
    Negative,
    Fractional,
}

impl NotWhole {
    pub fn explain(self, text: &str) -> Error {
        let why = match self {
            _ if row::may_be_thousands(text) => {
                return Error::Input(format!(
                    "\"{}\" may have a mark for thousands or for decimals: write plain integers",
                    excerpt(text)
                ));
            }
            Self::NoNumber => "is not a number",
            Self::Negative => "is negative",
            Self::Fractional => "is not a whole number",
        };
        Error::Input(format!("\"{}\" {why}: write integers from 0 up", excerpt(text)))
    }
}

/// Reads `3`, `3.0` or `3.000e+00` exactly. Huge values become `u64::MAX`.
pub(crate) fn whole_number(text: &str) -> std::result::Result<u64, NotWhole> {
    let value = |digits: &mut dyn Iterator<Item = u8>| {
        digits.fold(0u64, |value, digit| {
            value.saturating_mul(10).saturating_add((digit - b'0').into())
        })
    };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let negated = text.strip_prefix(['-', '−']);
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent: i64 = exponent.parse::<i32>().map_err(|_| NotWhole::NoNumber)?.into();
    if whole.len() + fraction.len() == 0 || !is_digits(whole) || !is_digits(fraction) {
        let is_ratio = unsigned.split_once('/').is_some_and(|(above, below)| {
            !above.is_empty() && is_digits(above) && is_digits(below)
        });
        return Err(if is_ratio { NotWhole::Fractional } else { NotWhole::NoNumber });
    }
    let digits = whole.bytes().chain(fraction.bytes());
    let point = (whole.len() as i64 + exponent).max(0) as usize;
    if negated.is_some() && digits.clone().any(|digit| digit != b'0') {
        return Err(NotWhole::Negative);
    }
    if digits.clone().skip(point).any(|digit| digit != b'0') {
        return Err(NotWhole::Fractional);
    }
    Ok(value(&mut digits.chain(std::iter::repeat_n(b'0', 20)).take(point)))
}

/// An error, and its byte offset in the text.
pub(crate) type Located = (usize, Error);

pub(crate) fn wrong<T>(at: usize, message: impl Into<String>) -> std::result::Result<T, Located> {
    Err((at, Error::Input(message.into())))
}

pub(crate) fn point(at: usize, number: u64) -> std::result::Result<u16, Located> {
    if number > limits::DEGREE as u64 {
        return Err((
            at,
            Error::Limit(format!(
                "a point is past the limit: a group may act on at most {} points",
                limits::DEGREE
            )),
        ));
    }
    Ok(number as u16)
}
