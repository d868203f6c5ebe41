//! Where a polynomial can be evaluated.

/// A commutative ring with 1, in which a [`CompactInvariant`](crate::CompactInvariant) can be evaluated.
pub trait Ring {
    /// The type of its elements.
    type Element: Clone;

    /// The image of an integer.
    fn integer(&self, value: i64) -> Self::Element;

    /// `left + right`.
    fn add(&self, left: &Self::Element, right: &Self::Element) -> Self::Element;

    /// `left - right`.
    fn sub(&self, left: &Self::Element, right: &Self::Element) -> Self::Element;

    /// `left * right`.
    fn mul(&self, left: &Self::Element, right: &Self::Element) -> Self::Element;
}

pub(crate) fn power<R: Ring>(ring: &R, base: &R::Element, exponent: u64) -> R::Element {
    if exponent == 0 {
        return ring.integer(1);
    }
    let mut power = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = ring.mul(&power, &power);
        if exponent >> bit & 1 == 1 {
            power = ring.mul(&power, base);
        }
    }
    power
}

/// The value of a polynomial, whose coefficients are given with the constant first.
pub(crate) fn horner<R: Ring>(
    ring: &R,
    coefficients: impl DoubleEndedIterator<Item = R::Element>,
    point: &R::Element,
) -> R::Element {
    let value = coefficients.rev().reduce(|value, next| ring.add(&ring.mul(&value, point), &next));
    value.unwrap_or_else(|| ring.integer(0))
}
