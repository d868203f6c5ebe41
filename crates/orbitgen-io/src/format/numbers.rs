//! Entries in decimal, between separators.

/// Appends the entries, with `separator` between them.
pub fn push_numbers<T: Copy + Into<u32>>(vector: &[T], separator: u8, text: &mut Vec<u8>) {
    text.reserve(4 * vector.len());
    for entry in vector.iter().map(|&entry| entry.into()) {
        match entry as u8 {
            digit if entry < 10 => text.extend_from_slice(&[b'0' + digit, separator]),
            digits if entry < 100 => {
                text.extend_from_slice(&[b'0' + digits / 10, b'0' + digits % 10, separator])
            }
            _ => {
                text.extend_from_slice(itoa::Buffer::new().format(entry).as_bytes());
                text.push(separator);
            }
        }
    }
    text.truncate(text.len() - usize::from(!vector.is_empty()));
}

/// Fills `text` with each entry, which is below 10, and a separator after it.
pub(super) fn write_digits<T: Copy + Into<u32>>(entries: &[T], separator: u8, text: &mut Vec<u8>) {
    let separator = u16::from(separator) << 8;
    text.resize(2 * entries.len(), 0);
    for (pair, &digit) in text.as_chunks_mut().0.iter_mut().zip(entries) {
        *pair = (separator | (u16::from(b'0') + digit.into() as u16)).to_le_bytes();
    }
}

fn numeral(number: u32, separator: u8) -> [u8; 8] {
    let (mut numeral, mut buffer) = ([separator; 8], itoa::Buffer::new());
    let digits = buffer.format(number).as_bytes();
    numeral[..digits.len()].copy_from_slice(digits);
    numeral[7] = digits.len() as u8 + 1;
    numeral
}

/// Writes whole batches as `push_numbers` would, a vector a line, without a branch for each entry.
pub(super) struct Table {
    degree: usize,
    separator: u8,
    /// Each small number and its separator, with their length in the last byte.
    numerals: Vec<[u8; 8]>,
}

impl Table {
    /// `degree` is positive.
    pub fn new(degree: usize, separator: u8, largest_entry: u32) -> Self {
        let numerals = (0..=largest_entry.min(9999)).map(|number| numeral(number, separator));
        Self { degree, separator, numerals: numerals.collect() }
    }

    /// Fills `text`, which is empty.
    pub fn write<T: Copy + Ord + Default + Into<u32>>(&self, entries: &[T], text: &mut Vec<u8>) {
        let largest: u32 =
            entries.iter().fold(T::default(), |largest, &entry| entry.max(largest)).into();
        if largest < 10 {
            self.digits(entries, text);
        } else if (largest as usize) < self.numerals.len() {
            self.small_numbers(entries, largest, text);
        } else {
            self.any_numbers(entries, text);
        }
    }

    fn digits<T: Copy + Into<u32>>(&self, entries: &[T], text: &mut Vec<u8>) {
        write_digits(entries, self.separator, text);
        text.chunks_exact_mut(2 * self.degree).for_each(|line| line[line.len() - 1] = b'\n');
    }

    fn small_numbers<T: Copy + Into<u32>>(&self, entries: &[T], largest: u32, text: &mut Vec<u8>) {
        text.resize((largest.ilog10() as usize + 2) * entries.len() + 8, 0);
        let mut end = 0;
        for vector in entries.chunks_exact(self.degree) {
            for &entry in vector {
                let numeral = self.numerals[entry.into() as usize];
                text[end..end + 8].copy_from_slice(&numeral);
                end += usize::from(numeral[7]);
            }
            text[end - 1] = b'\n';
        }
        text.truncate(end);
    }

    fn any_numbers<T: Copy + Into<u32>>(&self, entries: &[T], text: &mut Vec<u8>) {
        for vector in entries.chunks_exact(self.degree) {
            push_numbers(vector, self.separator, text);
            text.push(b'\n');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_is_written_as_any_other_lines() {
        for (separator, degree, bound) in
            [(b' ', 1, 10), (b' ', 33, 200), (b',', 7, 10), (b',', 3, 10_000)]
        {
            let table = Table::new(degree, separator, u32::MAX);
            let seeded = std::iter::successors(Some(1u32), |state| {
                Some(state.wrapping_mul(69_069).wrapping_add(1))
            });
            let entries: Vec<u32> =
                seeded.map(|state| (state >> 12) % bound).take(100 * degree).collect();
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            table.write(&entries, &mut quick);
            table.any_numbers(&entries, &mut plain);
            assert_eq!(quick, plain);
        }
    }
}
