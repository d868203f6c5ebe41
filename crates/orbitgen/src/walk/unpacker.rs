//! Vectors that are built a word of bits at a time, in any order of the points.

use super::output::Output;
use super::stack::Stack;
use crate::kernel::{BLOCK, joined};

/// The points that hold a 1 when a bit is off, and when it is on.
pub(super) type Bit = [Option<usize>; 2];

/// For each byte of each line, the row that each value of that byte stands for.
#[derive(Clone)]
pub(super) struct Unpacker {
    width: usize,
    /// For each line, where the tables of its bytes start.
    tables: Vec<Vec<usize>>,
    blocks: Vec<[u8; BLOCK]>,
}

impl Unpacker {
    /// Each line has the points of each bit, the lowest first.
    pub fn new(degree: usize, lines: &[Vec<Bit>]) -> Self {
        let (width, mut blocks) = (Stack::<u8>::new(degree).width, Vec::new());
        let mut table = |bits: &[Bit]| {
            let start = blocks.len();
            blocks.resize(start + (width << bits.len()), [0; BLOCK]);
            for (byte, row) in blocks[start..].chunks_mut(width).enumerate() {
                let points = bits.iter().zip(0..).filter_map(|(each, bit)| each[byte >> bit & 1]);
                points.for_each(|point| row.as_flattened_mut()[point] = 1);
            }
            start
        };
        let tables = lines.iter().map(|line| line.chunks(8).map(&mut table).collect()).collect();
        Self { width, tables, blocks }
    }

    /// Block `index` of a row, with `word` in the line that has these tables.
    #[inline(always)]
    fn block(&self, tables: &[usize], word: u32, index: usize, row: &[u8; BLOCK]) -> [u8; BLOCK] {
        let (mut block, mut word) = (*row, word as usize);
        for start in tables {
            block = joined(&block, &self.blocks[start + (word & 0xff) * self.width + index]);
            word >>= 8;
        }
        block
    }

    /// Writes `word` into a line of `row` that is still empty.
    #[inline(always)]
    pub fn write(&self, line: usize, word: u32, row: &mut [[u8; BLOCK]]) {
        for (index, block) in row.iter_mut().enumerate() {
            *block = self.block(&self.tables[line], word, index, block);
        }
    }

    /// Puts out `row` with each of the `words` in that line.
    #[inline(always)]
    pub fn put_out<W: Copy + Into<u32>>(
        &self,
        (line, words): (usize, &[W]),
        row: &[[u8; BLOCK]],
        output: &mut Output<u8>,
    ) {
        let (tables, (entries, degree)) = (&self.tables[line][..], output.claim(words.len()));
        for (number, &word) in words.iter().enumerate() {
            for (index, own) in row.iter().enumerate() {
                let block = self.block(tables, word.into(), index, own);
                entries[number * degree + index * BLOCK..][..BLOCK].copy_from_slice(&block);
            }
        }
    }
}
