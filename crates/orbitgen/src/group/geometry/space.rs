//! Spaces and given graphs, which are declared by the labels of their points.

use crate::error::Result;
use crate::limits::check_degree;

/// What the points are, where they are no tuples of vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    /// Labelled `(0:0:1)`.
    Projective(Words),
    /// Labelled `[0,1,2]`.
    Affine(Words),
    /// Labelled `012`, or `0.11.2` with more than ten symbols.
    Hamming(Words),
    /// The vertices of a graph, each with its neighbours. Labelled `3 ~ 1,2,7`.
    Vertices(Vec<Vec<usize>>),
    /// The edges of a graph. Labelled `1-2`.
    Edges(Vec<[usize; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Words {
    pub length: usize,
    pub symbols: usize,
}

fn joined(numbers: impl IntoIterator<Item = usize>, separator: &str) -> String {
    Vec::from_iter(numbers.into_iter().map(|each| each.to_string())).join(separator)
}

fn numbers(text: &str, separator: char) -> Option<Vec<usize>> {
    text.split_terminator(separator).map(|own| own.parse::<u16>().ok().map(usize::from)).collect()
}

impl Words {
    fn count(self) -> u128 {
        (self.symbols as u128).saturating_pow(self.length.min(128) as u32)
    }

    /// The word with this number in lexicographic order.
    fn word(self, mut number: usize) -> Vec<usize> {
        let mut word = vec![0; self.length];
        for symbol in word.iter_mut().rev() {
            (*symbol, number) = (number % self.symbols, number / self.symbols);
        }
        word
    }

    pub fn all(self) -> Result<Vec<Vec<usize>>> {
        check_degree(self.length as u128)?;
        Ok((0..check_degree(self.count())?).map(|number| self.word(number)).collect())
    }

    /// Those whose first non-zero symbol is 1. There are at least two symbols.
    pub fn normalized(self) -> Result<Vec<Vec<usize>>> {
        check_degree((self.count() - 1) / (self.symbols as u128 - 1))?;
        let starts = (0..self.length as u32).map(|zeros| self.symbols.pow(zeros));
        Ok(starts.flat_map(|start| start..2 * start).map(|number| self.word(number)).collect())
    }
}

impl Space {
    /// The coordinates of the points of a projective, affine or Hamming space, in order.
    pub fn words(&self) -> Result<Vec<Vec<usize>>> {
        match self {
            Self::Projective(words) => words.normalized(),
            Self::Affine(words) | Self::Hamming(words) => words.all(),
            Self::Vertices(_) | Self::Edges(_) => Ok(Vec::new()),
        }
    }

    pub fn labels(&self) -> Result<Vec<String>> {
        let words = self.words()?.into_iter();
        let from_one =
            |all: &[usize], separator| joined(all.iter().map(|each| each + 1), separator);
        Ok(match self {
            Self::Projective(_) => words.map(|word| format!("({})", joined(word, ":"))).collect(),
            Self::Affine(_) => words.map(|word| format!("[{}]", joined(word, ","))).collect(),
            Self::Hamming(own) => {
                words.map(|word| joined(word, if own.symbols > 10 { "." } else { "" })).collect()
            }
            Self::Vertices(all) => {
                let label = |(vertex, own): (usize, &Vec<usize>)| {
                    format!("{vertex} ~ {}", from_one(own, ",")).trim_end().to_owned()
                };
                (1..).zip(all).map(label).collect()
            }
            Self::Edges(all) => all.iter().map(|ends| from_one(ends, "-")).collect(),
        })
    }

    /// The space whose labels start this list. The later points were added by a degree.
    pub(super) fn of_labels(labels: &[String]) -> Option<Self> {
        let is_added = |(number, label): &(usize, &String)| **label == (number + 1).to_string();
        let added = labels.iter().enumerate().rev().take_while(is_added).count();
        let labels = &labels[..labels.len() - added];
        let space = Self::guessed(labels)?;
        (space.labels().ok()? == labels).then_some(space)
    }

    /// The last point of a space has its greatest symbol.
    fn guessed(labels: &[String]) -> Option<Self> {
        let last = labels.last()?;
        let words =
            |word: Vec<usize>| Some(Words { length: word.len(), symbols: word.last()? + 1 });
        let from_zero = |text: &str, separator| {
            numbers(text, separator)?.into_iter().map(|each| each.checked_sub(1)).collect()
        };
        if let Some(inside) = last.strip_prefix("(1:").and_then(|own| own.strip_suffix(')')) {
            let own = words([vec![1], numbers(inside, ':')?].concat())?;
            return (own.symbols > 1).then_some(Self::Projective(own));
        }
        if let Some(inside) = last.strip_prefix('[').and_then(|own| own.strip_suffix(']')) {
            return words(numbers(inside, ',')?).map(Self::Affine);
        }
        if last.contains(" ~") {
            let neighbours =
                |label: &String| from_zero(label.split_once(" ~")?.1.trim_start(), ',');
            let all: Vec<Vec<usize>> = labels.iter().map(neighbours).collect::<Option<_>>()?;
            return all
                .iter()
                .flatten()
                .all(|&each| each < all.len())
                .then_some(Self::Vertices(all));
        }
        if last.contains('-') {
            let ends = |label: &String| <[usize; 2]>::try_from(from_zero(label, '-')?).ok();
            return labels.iter().map(ends).collect::<Option<_>>().map(Self::Edges);
        }
        if last.contains('.') || last.len() > labels[0].len() {
            return words(numbers(last, '.')?).map(Self::Hamming);
        }
        let digits = last.chars().map(|each| each.to_digit(10).map(|digit| digit as usize));
        words(digits.collect::<Option<_>>()?).map(Self::Hamming)
    }

    /// The dimension of a projective or affine space.
    pub fn dimension(&self) -> Option<usize> {
        match self {
            Self::Projective(words) => Some(words.length - 1),
            Self::Affine(words) => Some(words.length),
            _ => None,
        }
    }

    /// The first subspace of this dimension is an initial run of this many points.
    pub fn subspace(&self, dimension: usize) -> usize {
        match self {
            Self::Projective(own) => (0..=dimension as u32).map(|each| own.symbols.pow(each)).sum(),
            Self::Affine(own) => own.symbols.pow(dimension as u32),
            _ => 0,
        }
    }

    /// For a given graph, each pair of points that are neighbours. Edges are so if they meet.
    pub fn neighbours(&self) -> Option<Vec<[usize; 2]>> {
        let mut pairs = Vec::new();
        match self {
            Self::Vertices(all) => {
                for (vertex, own) in all.iter().enumerate() {
                    pairs.extend(
                        own.iter().filter(|&&other| other < vertex).map(|&other| [other, vertex]),
                    );
                }
            }
            Self::Edges(all) => {
                for (later, ends) in all.iter().enumerate() {
                    let meets =
                        |earlier: &usize| all[*earlier].iter().any(|end| ends.contains(end));
                    pairs.extend((0..later).filter(meets).map(|earlier| [earlier, later]));
                }
            }
            _ => return None,
        }
        Some(pairs)
    }
}
