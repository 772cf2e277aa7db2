//! Users' samples, from a text table or a NumPy file.

mod npy;
mod table;

use dmagic_design::Points;
use dmagic_text::{InputError, Source};
use num_complex::{Complex, Complex64};

use crate::Folder;
use crate::vectors::Frame;

/// Numbers as a file has them, each with its place there.
struct Samples {
    values: Vec<(Complex64, usize)>,
    /// What a place is called: a row or an element.
    place: &'static str,
    /// The last row that was skipped before the first number, which may have been meant as one.
    heading: Option<String>,
}

impl Folder {
    /// Reads whole frames of this design's input from the bytes of a CSV or `.npy` file, which errors call `name`.
    ///
    /// Samples are whole numbers within the input's width, unless a `factor` is given: then each is multiplied by
    /// it and rounded first.
    pub fn samples(&self, name: &str, bytes: &[u8], factor: Option<f64>) -> Result<Vec<Frame>, InputError> {
        frames(name, bytes, self.report.input, factor)
    }
}

fn frames(name: &str, bytes: &[u8], input: Points, factor: Option<f64>) -> Result<Vec<Frame>, InputError> {
    let Samples { values, place, heading } = if bytes.starts_with(npy::MAGIC) {
        npy::read(bytes, input).map_err(|cause| InputError::new(format!("{name}: {cause}")))?
    } else {
        table::read(&Source::decode(name, bytes)?)?
    };
    let points = values.iter().map(|&(value, at)| {
        let refuse = |(cause, help)| InputError::new(format!("{name}: {place} {at}: {cause}")).help(help);
        point(value, input, factor).map_err(refuse)
    });
    let points: Frame = points.collect::<Result<_, _>>()?;

    let (count, size) = (points.len(), input.points);
    let skipped = heading.map_or(String::new(), |row| format!("; {row} was taken for a heading"));
    match values.last() {
        None => {
            Err(InputError::new(format!("{name}: there are no samples, and a frame takes {size}{skipped}")))
        }
        Some((_, last)) if !count.is_multiple_of(size) => Err(InputError::new(format!(
            "{name}: {place} {last}: the samples end here, with {} of the {size} points of frame {}{skipped}",
            count % size,
            count / size + 1
        ))),
        Some(_) => Ok(points.chunks(size).map(<[_]>::to_vec).collect()),
    }
}

/// The point that a sample is, or else what is wrong with it and the cure.
fn point(value: Complex64, input: Points, factor: Option<f64>) -> Result<Complex<i64>, (String, String)> {
    if value.im != 0.0 && !input.complex {
        let help = "give one value a row; if the comma is a decimal one, write a point instead";
        return Err((
            format!("there is an imaginary part, {}, and this design takes real points", value.im),
            help.into(),
        ));
    }
    let top = 1_i64 << (input.bits - 1);
    let part = |part: f64| {
        let scaled = factor.map_or(part, |factor| (part * factor).round_ties_even());
        if !(-top as f64..=(top - 1) as f64).contains(&scaled) {
            let cause = format!("{scaled} is out of range: {} bits hold {} to {}", input.bits, -top, top - 1);
            Err((
                cause,
                "scale the samples with --input-scale, or build the design with more --bits".to_owned(),
            ))
        } else if scaled.fract() != 0.0 {
            let help = format!(
                "--input-scale 1 rounds the samples, and --input-scale {} takes 1.0 to full scale",
                top - 1
            );
            Err((format!("{scaled} is not a whole number"), help))
        } else {
            Ok(scaled as i64)
        }
    };
    Ok(Complex::new(part(value.re)?, part(value.im)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const INPUT: Points = Points { points: 2, complex: true, bits: 16 };

    fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Frame>, String> {
        frames("x", bytes.as_ref(), INPUT, None).map_err(|error| error.to_string())
    }

    fn npy(header: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
        [npy::MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes(), &Vec::from_iter(data)].concat()
    }

    #[test]
    fn every_spelling_gives_the_same_frame() {
        let wanted = vec![vec![Complex::new(1, -2), Complex::new(300, 0)]];
        for text in [
            "1,-2\n300,0",
            "\u{feff}Capture 7, left\r\n\r\nRe, Im\r\n 1 , −2 \r\n\r\n300\r\n,\r\n",
            "sep=;\nre;im\n1,0;-2,00\n300,0;0\n",
            "1\t-2\t\n300\t0\t\n",
            "# comment\n1.000000e+00 -2.000000e+00\n3.0e2   0\n",
            "\"1\",\"-2\"\n\"300\",\"0\"\n",
            " (1.0e+00-2.0e+00j)\n (300+0j)\n",
            "[1. -2.j\n 300. +0.j]\n",
            "1 - 2i\n+300\n",
            ",imag,real\n0,-2,1\n1,0,300\n",
        ] {
            assert_eq!(read(text), Ok(wanted.clone()), "{text}");
        }
        let complex = [1.0, -2.0, 300.0, 0.0].into_iter().flat_map(f64::to_le_bytes);
        assert_eq!(
            read(npy("{'descr': '<c16', 'fortran_order': False, 'shape': (2,), }", complex)),
            Ok(wanted.clone())
        );
        let columns = [1, 300, -2, 0].into_iter().flat_map(i16::to_be_bytes);
        assert_eq!(
            read(npy("{'descr': '>i2', 'fortran_order': True, 'shape': (1, 2, 2), }", columns)),
            Ok(wanted)
        );
    }

    #[test]
    fn mistakes_name_their_row() {
        for (text, wanted) in [
            ("1,2\n\n32768,0", "row 3: 32768 is out of range"),
            ("re,im\n1,2\n3,4\n5,6", "row 4: the samples end here, with 1 of the 2 points of frame 2"),
            ("1,2\n0.5,0", "row 2: 0.5 is not a whole number"),
            ("1,2\n3,x", "row 2: `x` is not a number"),
            ("1,2\n3,", "row 2: a value is missing"),
            ("1,2,3\n4,5,6", "row 1: there are 3 values"),
            ("1.000;2\n3;4", "row 1: `1.000` could"),
            ("1,2\n3,(4)", "row 2: `(4)` is not a number"),
            ("nan,2\n3,4", "row 1, `nan,2`, was taken for a heading"),
            ("", "no samples"),
        ] {
            assert!(read(text).unwrap_err().contains(wanted), "{wanted}: {:?}", read(text));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_file_panics_the_reader(
            text in "[-+0-9,;.ej()\"é \t\n]{0,40}",
            kind in "[<>|][iufcb][0-9]{0,2}",
            shape in "([0-9]{1,20}, ){0,3}",
            data in prop::collection::vec(any::<u8>(), 0..40),
        ) {
            let file = npy(&format!("{{'descr': '{kind}', 'fortran_order': True, 'shape': ({shape})}}"), data);
            for bytes in [text.as_bytes(), &file, &file[..file.len().min(text.len())]] {
                match read(bytes) {
                    Ok(frames) => prop_assert!(frames.iter().all(|frame| frame.len() == 2)),
                    Err(message) => prop_assert!(message.starts_with("x: ")),
                }
            }
        }
    }
}
