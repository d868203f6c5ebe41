//! Vectors as a few words each, which compare as the vectors do, and a search among them.

use crate::canon::table::Rows;
use crate::walk::output::Entries;
use std::ops::Range;

/// A bucket's start takes a word, so that is at most two bytes for each vector.
const KEYS_PER_BUCKET: usize = 4;
const SEARCHES_AT_ONCE: usize = 32;

/// Each word holds as many whole entries as fit, and its last entry is in the lowest bits.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub degree: usize,
    bits: usize,
    pub words: usize,
}

/// Up to 64 entries 0 and 1.
#[inline(always)]
fn word_of_bits(entries: &[u8]) -> u64 {
    let (head, eights) = entries.as_rchunks::<8>();
    let start = head.iter().fold(0, |word, &entry| word << 1 | u64::from(entry));
    // The product gathers the lowest bit of each byte in its highest byte.
    eights.iter().fold(start, |word, &eight| {
        word << 8 | u64::from_be_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

impl Layout {
    pub fn new(degree: usize, largest: u32) -> Self {
        let bits = largest.max(1).ilog2() as usize + 1;
        Self { degree, bits, words: degree.div_ceil(64 / bits).max(1) }
    }

    /// Whether a key is the packed word of its vector.
    pub fn is_packed(self) -> bool {
        self.bits == 1 && self.words == 1
    }

    fn push<T: Copy + Into<u32>>(self, vector: &[T], keys: &mut Vec<u64>) {
        let word = |entries: &[T]| {
            entries.iter().fold(0, |word, &entry| word << self.bits | u64::from(entry.into()))
        };
        keys.extend(vector.chunks(64 / self.bits).map(word));
        keys.extend(vector.is_empty().then_some(0));
    }

    /// The entries must fit.
    pub fn keys(self, entries: Entries<'_>, count: usize) -> Vec<u64> {
        let mut keys = Vec::with_capacity(count * self.words);
        let rows = (0..count).map(|row| row * self.degree..(row + 1) * self.degree);
        match entries {
            Entries::Bytes(all) if self.is_packed() => {
                keys.extend(rows.map(|row| word_of_bits(&all[row])))
            }
            Entries::Bytes(all) => rows.for_each(|row| self.push(&all[row], &mut keys)),
            Entries::Words(all) => rows.for_each(|row| self.push(&all[row], &mut keys)),
        }
        keys
    }

    /// The keys of any rows, and whether each row's entries fit.
    pub fn keys_of(self, rows: &Rows<'_>) -> (Vec<u64>, Vec<bool>) {
        fn fit<T: Copy + Into<u32>>(all: &[T], layout: Layout) -> Vec<bool> {
            let bits = |row: &[T]| row.iter().fold(0, |bits, &entry| bits | entry.into());
            all.chunks(layout.degree).map(|row| u64::from(bits(row)) >> layout.bits == 0).collect()
        }
        let count = rows.len(self.degree);
        match rows {
            Rows::Bytes(all) => (self.keys(Entries::Bytes(all), count), fit(all, self)),
            Rows::Words(all) => (self.keys(Entries::Words(all), count), fit(all, self)),
            Rows::Packed(all) if self.is_packed() => (all.to_vec(), vec![true; count]),
            Rows::Packed(_) => {
                let entries =
                    Vec::from_iter((0..count).flat_map(|row| rows.vector(row, self.degree)));
                (self.keys(Entries::Words(&entries), count), vec![true; count])
            }
        }
    }

    pub fn entries(self, key: &[u64]) -> impl Iterator<Item = u32> {
        let (per_word, mask) = (64 / self.bits, u64::MAX >> (64 - self.bits));
        let lengths =
            (0..self.degree).step_by(per_word).map(move |first| per_word.min(self.degree - first));
        key.iter().zip(lengths).flat_map(move |(word, length)| {
            (0..length).rev().map(move |at| (word >> (at * self.bits) & mask) as u32)
        })
    }

    #[inline]
    pub fn sum(self, key: &[u64]) -> u64 {
        if self.bits == 1 {
            return key.iter().map(|word| u64::from(word.count_ones())).sum();
        }
        self.entries(key).map(u64::from).sum()
    }
}

/// A run of decreasing keys, with where each range of their first words begins.
pub(super) struct Segment {
    /// In graded order, that of its vectors; otherwise 0.
    pub sum: u64,
    greatest: u64,
    shift: u32,
    starts: Vec<usize>,
}

impl Segment {
    /// `ranks` is not empty.
    pub fn new(sum: u64, keys: &[u64], words: usize, ranks: Range<usize>) -> Self {
        let (greatest, least) = (keys[ranks.start * words], keys[(ranks.end - 1) * words]);
        let bucket_bits = (ranks.len() / KEYS_PER_BUCKET).max(2).ilog2();
        let shift = (u64::BITS - (greatest - least).leading_zeros()).saturating_sub(bucket_bits);
        let mut starts = Vec::with_capacity(((greatest - least) >> shift) as usize + 2);
        for rank in ranks.clone() {
            starts.resize(((greatest - keys[rank * words]) >> shift) as usize + 1, rank);
        }
        starts.push(ranks.end);
        Self { sum, greatest, shift, starts }
    }

    /// The ranks at which a key with this first word may be.
    #[inline]
    pub fn bucket(&self, word: u64) -> Range<usize> {
        let bucket = self
            .greatest
            .checked_sub(word)
            .map_or(usize::MAX, |below| (below >> self.shift) as usize);
        match self.starts.get(bucket..) {
            Some([start, end, ..]) => *start..*end,
            _ => 0..0,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.starts[..])
    }
}

/// Narrows each range to the rank of its key, or to nothing. A few dozen ranges are halved in turn, so
/// that the processor waits for the memory of many at once.
pub(super) fn search(keys: &[u64], words: usize, wanted: &[u64], ranges: &mut [Range<usize>]) {
    if keys.is_empty() {
        return;
    }
    for (ranges, wanted) in
        ranges.chunks_mut(SEARCHES_AT_ONCE).zip(wanted.chunks(SEARCHES_AT_ONCE * words))
    {
        if words == 1 {
            halve(ranges, |rank, row| keys[rank] < wanted[row]);
        } else {
            halve(ranges, |rank, row| {
                keys[rank * words..][..words] < wanted[row * words..][..words]
            });
        }
        confirm(keys, words, wanted, ranges);
    }
}

/// Leaves at most one rank in each range: the last whose key is not below the wanted one.
#[inline(always)]
fn halve(ranges: &mut [Range<usize>], is_below: impl Fn(usize, usize) -> bool) {
    let longest = ranges.iter().map(Range::len).max().unwrap_or(0);
    for _ in 0..longest.next_power_of_two().ilog2() {
        for (row, range) in ranges.iter_mut().enumerate() {
            // Even an empty bucket starts at a key, since the last one of a segment is not empty.
            let half = (range.end - range.start) / 2;
            let is_earlier = is_below(range.start + half, row);
            range.start += std::hint::select_unpredictable(is_earlier, 0, half);
            range.end -= std::hint::select_unpredictable(is_earlier, half, 0);
        }
    }
}

fn confirm(keys: &[u64], words: usize, wanted: &[u64], ranges: &mut [Range<usize>]) {
    for (range, key) in ranges.iter_mut().zip(wanted.chunks_exact(words)) {
        if range.start < range.end
            && !keys[range.start * words..].iter().zip(key).all(|(own, word)| own == word)
        {
            *range = 0..0;
        }
    }
}
