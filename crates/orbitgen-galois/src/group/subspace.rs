//! Linear algebra over a small prime field.

/// Its entries are below the prime.
pub(crate) type Vector = Vec<u8>;

/// The integers modulo a prime below 256.
#[derive(Clone, Copy)]
pub(crate) struct Scalars {
    pub prime: usize,
    /// ⌈2²⁴ / p⌉, which gives exact quotients of numbers below p².
    reciprocal: u32,
}

impl Scalars {
    pub fn new(prime: usize) -> Self {
        Self { prime, reciprocal: (1u32 << 24).div_ceil(prime as u32) }
    }

    /// `sum + left·right`.
    pub fn fused(self, sum: u8, left: u8, right: u8) -> u8 {
        let wide = u32::from(sum) + u32::from(left) * u32::from(right);
        (wide - ((wide * self.reciprocal) >> 24) * self.prime as u32) as u8
    }

    pub fn negative(self, scalar: u8) -> u8 {
        self.fused(0, scalar, self.prime as u8 - 1)
    }

    pub fn inverse(self, scalar: u8) -> u8 {
        (1..self.prime as u8)
            .find(|&other| self.fused(0, scalar, other) == 1)
            .expect("it is not zero")
    }

    pub fn add_multiple(self, sum: &mut [u8], factor: u8, vector: &[u8]) {
        if factor != 0 {
            sum.iter_mut()
                .zip(vector)
                .for_each(|(sum, &entry)| *sum = self.fused(*sum, factor, entry));
        }
    }

    pub fn dot(self, left: &[u8], right: &[u8]) -> u8 {
        left.iter().zip(right).fold(0, |sum, (&left, &right)| self.fused(sum, left, right))
    }

    /// Scales a vector so that its first entry that is not zero is 1, and returns that place.
    pub fn normalize(self, vector: &mut [u8]) -> Option<usize> {
        let pivot = vector.iter().position(|&entry| entry != 0)?;
        let factor = self.inverse(vector[pivot]);
        vector.iter_mut().for_each(|entry| *entry = self.fused(0, *entry, factor));
        Some(pivot)
    }

    /// `start` plus each combination of the `basis`, beginning with `start` itself.
    pub fn coset(self, start: Vector, basis: &[Vector]) -> impl Iterator<Item = Vector> {
        let mut digits = vec![0; basis.len()];
        std::iter::successors(Some(start), move |last| {
            let mut next = last.clone();
            for (digit, vector) in digits.iter_mut().zip(basis) {
                self.add_multiple(&mut next, 1, vector);
                *digit = (*digit + 1) % self.prime;
                if *digit != 0 {
                    return Some(next);
                }
            }
            None
        })
    }
}

/// A subspace, by a basis in reduced echelon form.
#[derive(Clone)]
pub(crate) struct Subspace {
    pub scalars: Scalars,
    pub width: usize,
    pub rows: Vec<Vector>,
    pub pivots: Vec<usize>,
}

impl Subspace {
    pub fn spanned(
        scalars: Scalars,
        width: usize,
        vectors: impl IntoIterator<Item = Vector>,
    ) -> Self {
        let mut space = Self { scalars, width, rows: Vec::new(), pivots: Vec::new() };
        vectors.into_iter().for_each(|vector| _ = space.insert(vector));
        space
    }

    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The vector of the same coset that is zero at every pivot.
    pub fn reduced(&self, mut vector: Vector) -> Vector {
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            let factor = self.scalars.negative(vector[pivot]);
            self.scalars.add_multiple(&mut vector, factor, row);
        }
        vector
    }

    pub fn contains(&self, vector: &[u8]) -> bool {
        self.reduced(vector.to_vec()).iter().all(|&entry| entry == 0)
    }

    /// Returns whether the space has grown.
    pub fn insert(&mut self, vector: Vector) -> bool {
        let mut vector = self.reduced(vector);
        let Some(pivot) = self.scalars.normalize(&mut vector) else { return false };
        for row in &mut self.rows {
            let factor = self.scalars.negative(row[pivot]);
            self.scalars.add_multiple(row, factor, &vector);
        }
        self.rows.push(vector);
        self.pivots.push(pivot);
        true
    }

    /// A basis of this space modulo a smaller one.
    pub fn basis_over(&self, smaller: &Self) -> Vec<Vector> {
        let mut span = smaller.clone();
        self.rows.iter().filter(|&row| span.insert(row.clone())).cloned().collect()
    }

    /// For each column without a pivot, the orthogonal vector that is 1 there and 0 in the others of them.
    fn orthogonal_basis(&self) -> Vec<Vector> {
        let vector = |free: usize| {
            let mut vector = vec![0; self.width];
            vector[free] = 1;
            for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
                vector[pivot] = self.scalars.negative(row[free]);
            }
            vector
        };
        (0..self.width).filter(|column| !self.pivots.contains(column)).map(vector).collect()
    }

    /// The vectors whose product with all of this space is zero.
    pub fn annihilator(&self) -> Self {
        Self::spanned(self.scalars, self.width, self.orthogonal_basis())
    }

    /// Whether the rows have a common solution, where the row (a, c) is the equation a·u + c = 0.
    pub fn is_solvable(&self) -> bool {
        !self.pivots.contains(&(self.width - 1))
    }

    /// One solution of those equations, and a basis of the differences to the others. There must be one.
    pub fn solutions(&self) -> (Vector, Vec<Vector>) {
        let mut basis = self.orthogonal_basis();
        basis.iter_mut().for_each(|vector| vector.truncate(self.width - 1));
        (basis.pop().expect("the equations are solvable"), basis)
    }
}
