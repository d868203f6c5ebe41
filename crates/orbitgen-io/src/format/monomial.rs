//! Vectors as the exponents of monomials.

pub(super) fn push_monomial<T: Copy + Into<u32>>(exponents: &[T], text: &mut Vec<u8>) {
    let (start, mut number) = (text.len(), itoa::Buffer::new());
    for (variable, exponent) in (1u32..)
        .zip(exponents.iter().map(|&exponent| exponent.into()))
        .filter(|&(_, exponent)| exponent > 0)
    {
        text.extend_from_slice(if text.len() == start { b"x" } else { b"*x" });
        text.extend_from_slice(number.format(variable).as_bytes());
        if exponent > 1 {
            text.push(b'^');
            text.extend_from_slice(number.format(exponent).as_bytes());
        }
    }
    text.extend((text.len() == start).then_some(b'1'));
}

/// The monomial with these exponents, such as `x1^2*x3`.
pub fn monomial(exponents: &[u32]) -> String {
    let mut text = Vec::new();
    push_monomial(exponents, &mut text);
    String::from_utf8_lossy(&text).into()
}
