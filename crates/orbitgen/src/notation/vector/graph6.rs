//! McKay's graph6 format, for vectors on the pairs {1,2}, {1,3}, {2,3}, {1,4}, …

/// The number of vertices whose pairs number `degree`. No pairs is taken as one vertex.
pub fn graph6_vertices(degree: usize) -> Option<usize> {
    let vertices = (8 * degree + 1).isqrt().div_ceil(2);
    (vertices * (vertices - 1) / 2 == degree).then_some(vertices)
}

fn size_prefix(vertices: usize) -> impl Iterator<Item = u8> {
    let long = [63, vertices >> 12, vertices >> 6 & 63, vertices & 63];
    long.into_iter().skip(if vertices < 63 { 3 } else { 0 }).map(|sextet| sextet as u8 + 63)
}

/// Appends the graph6 text of a graph whose edges are the entries that are not 0.
pub fn write_graph6<T: Copy + Into<u32>>(vertices: usize, vector: &[T], text: &mut Vec<u8>) {
    text.extend(size_prefix(vertices));
    let sextet = |bits: &[T]| {
        bits.iter().fold(0, |sextet, &bit| sextet << 1 | u8::from(bit.into() != 0))
            << (6 - bits.len())
    };
    text.extend(vector.chunks(6).map(|bits| sextet(bits) + 63));
}

/// The vector that `line` stands for, if it is a graph with `degree` pairs.
pub(crate) fn read_graph6(line: &str, degree: usize) -> Option<Vec<u32>> {
    let prefix: Vec<u8> = size_prefix(graph6_vertices(degree)?).collect();
    let sextets =
        line.strip_prefix(">>graph6<<").unwrap_or(line).as_bytes().strip_prefix(&prefix[..])?;
    let fits =
        sextets.len() == degree.div_ceil(6) && sextets.iter().all(|byte| (63..127).contains(byte));
    fits.then(|| {
        (0..degree).map(|pair| u32::from(sextets[pair / 6] - 63) >> (5 - pair % 6) & 1).collect()
    })
}
