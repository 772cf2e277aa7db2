//! Samples in NumPy's `.npy` format: an array of integers, reals or complex numbers.

use dmagic_design::Points;
use num_complex::Complex64;

use super::Samples;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

struct Header<'a> {
    /// The type of an element, such as `<i2`.
    kind: &'a str,
    column_major: bool,
    shape: Vec<usize>,
}

/// The header, and the data after it.
fn split(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let length_bytes = if *bytes.get(6)? == 1 { 2 } else { 4 };
    let (length, rest) = bytes.get(8..)?.split_at_checked(length_bytes)?;
    let (text, data) = rest.split_at_checked(unsigned(length, false) as usize)?;
    let text = std::str::from_utf8(text).ok()?;
    let after = |key: &str| Some(text.split_once(key)?.1.split_once(':')?.1.trim_start());
    let sizes = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    let header = Header {
        kind: after("descr")?.get(1..)?.split(['\'', '"']).next()?,
        column_major: after("fortran_order")?.starts_with("True"),
        shape: sizes.filter(|size| !size.is_empty()).map(|size| size.parse().ok()).collect::<Option<_>>()?,
    };
    Some((header, data))
}

fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let shift_in = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rev().fold(0, shift_in) }
}

/// Every real number in the data, in the order of the file.
fn parts(kind: &str, data: &[u8]) -> Result<Vec<f64>, String> {
    let (size, value): (usize, fn(u64) -> f64) = match kind.get(1..).unwrap_or_default() {
        "i1" => (1, |bits| f64::from(bits as i8)),
        "i2" => (2, |bits| f64::from(bits as i16)),
        "i4" => (4, |bits| f64::from(bits as i32)),
        "i8" => (8, |bits| bits as i64 as f64),
        "u1" => (1, |bits| bits as f64),
        "u2" => (2, |bits| bits as f64),
        "u4" => (4, |bits| bits as f64),
        "u8" => (8, |bits| bits as f64),
        "f4" | "c8" => (4, |bits| f32::from_bits(bits as u32).into()),
        "f8" | "c16" => (8, f64::from_bits),
        _ => {
            return Err(format!(
                "elements of type `{kind}` cannot be read: save integers, float64 or complex128"
            ));
        }
    };
    Ok(data.chunks_exact(size).map(|bytes| value(unsigned(bytes, kind.starts_with('>')))).collect())
}

/// Where the file holds the element that comes `index`-th when the last axis runs fastest.
fn stored_at(index: usize, header: &Header<'_>) -> usize {
    if !header.column_major {
        return index;
    }
    let step = |(rest, stored): (usize, usize), size: &usize| (rest / size, stored * size + rest % size);
    header.shape.iter().rev().fold((index, 0), step).1
}

/// Whether an array of this shape is one long run of points, or has frames along its last axes.
fn holds_frames(shape: &[usize], points: usize) -> bool {
    let is_flat = shape.iter().filter(|&&size| size > 1).count() <= 1;
    is_flat || (0..shape.len()).any(|axis| shape[axis..].iter().product::<usize>() == points)
}

pub(super) fn read(bytes: &[u8], input: Points) -> Result<Samples, String> {
    let (header, data) = split(bytes).ok_or("the .npy file's header is damaged")?;
    let (parts, shape) = (parts(header.kind, data)?, &header.shape);
    let width = if header.kind.contains('c') { 2 } else { 1 };
    let count = shape.iter().try_fold(width, |count: usize, &size| count.checked_mul(size));
    if count != Some(parts.len()) || parts.is_empty() {
        return Err(format!(
            "the array has shape {shape:?}, but the file holds {} elements",
            parts.len() / width
        ));
    }
    let element = |index: usize| {
        let at = width * stored_at(index, &header);
        Complex64::new(parts[at], if width == 2 { parts[at + 1] } else { 0.0 })
    };

    let in_pairs = width == 1 && input.complex && shape.len() > 1 && shape.ends_with(&[2]);
    let values: Vec<Complex64> = if in_pairs && holds_frames(&shape[..shape.len() - 1], input.points) {
        (0..parts.len() / 2)
            .map(|index| Complex64::new(element(2 * index).re, element(2 * index + 1).re))
            .collect()
    } else if holds_frames(shape, input.points) {
        (0..parts.len() / width).map(element).collect()
    } else {
        return Err(format!(
            "the array has shape {shape:?}, and frames of {} points must lie along its last axis",
            input.points
        ));
    };
    Ok(Samples { values: values.into_iter().zip(0..).collect(), place: "element", heading: None })
}
