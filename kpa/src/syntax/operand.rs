//! The operands: their names, their sizes, and the sizes that each allows.

use std::collections::BTreeSet;
use std::ops::Range;

use num_complex::Complex64;

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::limits::MAX_POINTS;
use crate::numbers::{coprime, is_prime};
use crate::{Diagonal, Formula, Matrix, Permutation, Transform};

/// Each operand's name, and an example of it.
pub(super) const OPERANDS: &[(&str, &str)] = &[
    ("DFT", "DFT_{8}"),
    ("F", "F_{8}"),
    ("IDFT", "IDFT_{8}"),
    ("RDFT", "RDFT_{8}"),
    ("DCT", "DCT_{8}"),
    ("IDCT", "IDCT_{8}"),
    ("DCT4", "DCT4_{8}"),
    ("WHT", "WHT_{8}"),
    ("DHT", "DHT_{8}"),
    ("I", "I_{8}"),
    ("P1", "P1_{8}"),
    ("R", "R_{8}"),
    ("L", "L_{8,2}"),
    ("P3", "P3_{8}"),
    ("T", "T_{8,4}"),
    ("P11", "P11_{8}"),
    ("U", "U_{8}"),
    ("UT", "UT_{8}"),
    ("M", "M_{(1,1)(0,1)}"),
    ("G", "G_{1,2,3}"),
    ("DIAG", "diag(1,2,3)"),
    ("GOOD", "GOOD_{3,5}"),
    ("CRT", "CRT_{3,5}"),
    ("PG", "PG_{11}"),
    ("RADER", "RADER_{11}"),
    ("CHIRP", "CHIRP_{11}"),
    ("BLUESTEIN", "BLUESTEIN_{11,24}"),
    ("NPS", "NPS_{8,0,3}"),
    ("PH", "PH_{8}"),
    ("PC", "PC_{8}"),
    ("SEC", "SEC_{8}"),
    ("SKEW", "SKEW_{8,2}"),
];

/// A whole number in the text.
#[derive(Clone)]
struct Whole {
    value: i64,
    span: Range<usize>,
}

/// The operand of a name in any letter case, and an example of it.
pub(super) fn lookup(name: &str) -> Option<(&'static str, &'static str)> {
    OPERANDS.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(name))
}

/// The operand that an unknown name most likely stands for: a common other name, or its letters out of order.
pub(super) fn meant(name: &str) -> Option<&'static str> {
    let letters = |name: &str| {
        let mut letters = name.to_ascii_uppercase().into_bytes();
        letters.sort_unstable();
        letters
    };
    let others = [
        ("FFT", "DFT"),
        ("IFFT", "IDFT"),
        ("RFFT", "RDFT"),
        ("DCT2", "DCT"),
        ("DCT3", "IDCT"),
        ("H", "WHT"),
        ("J", "P1"),
    ];
    let (mut known, wanted) =
        (others.into_iter().chain(OPERANDS.iter().map(|&(name, _)| (name, name))), letters(name));
    known.find(|(other, _)| letters(other) == wanted).map(|(_, operand)| operand)
}

impl Cursor<'_> {
    /// The operand whose name is next, or `None` if there is none of that name.
    pub(super) fn operand(&mut self, written: &str) -> Parsed<Option<Formula>> {
        let start = self.position();
        let stem = written.trim_end_matches(|c: char| c.is_ascii_digit());
        let has_subscript = self.ahead(1).kind == Kind::Mark('_');
        // `DFT8` is `DFT_8`, but `P2` and `DCT2_8` are not guessed at.
        let (mut name, example, mut sizes) = match (lookup(written), lookup(stem)) {
            (Some((name, example)), _) => (name, example, Vec::new()),
            (None, Some((name, example))) if !has_subscript && !["M", "G", "DIAG"].contains(&name) => {
                let value = written[stem.len()..].parse().unwrap_or(i64::MAX);
                (name, example, vec![Whole { value, span: self.ahead(0).span() }])
            }
            _ => return Ok(None),
        };
        self.advance();
        let lacks = move |cursor: &Self, what: &str| {
            cursor
                .error(cursor.since(start), format!("`{name}` needs {what}"))
                .help(format!("write it like `{example}`"))
        };
        if ["M", "G", "DIAG"].contains(&name) {
            self.eat('_');
            return match (self.peek(), name) {
                (Kind::Mark('{' | '(' | '['), "M") => self.bracketed(Self::rows).map(Some),
                (Kind::Mark('{' | '(' | '['), _) => {
                    let entries = self.bracketed(|cursor| cursor.list(Self::scalar))?;
                    Ok(Some(Formula::Diagonal(Diagonal::Listed(entries.into()))))
                }
                _ => Err(lacks(self, "its entries")),
            };
        }
        if sizes.is_empty() {
            sizes = self.scripts(&mut name)?;
        }
        let wanted = ["one size", "two sizes", "three numbers"][example.matches(',').count()];
        self.sized(name, &sizes)?.map(Some).ok_or_else(|| lacks(self, wanted))
    }

    /// The sizes after a name. A superscript is the first size of `L` and `T`, and the type of a DCT.
    fn scripts(&mut self, name: &mut &'static str) -> Parsed<Vec<Whole>> {
        let mut upper = self.superscript(name)?;
        let mut sizes = if self.eat('_') {
            self.script()?
        } else if self.peek() == Kind::Mark('(') && matches!(self.ahead(1).kind, Kind::Number(_)) {
            self.bracketed(|cursor| cursor.list(Self::whole))?
        } else {
            Vec::new()
        };
        if upper.is_empty() && sizes.len() == 1 {
            upper = self.superscript(name)?;
        }
        upper.append(&mut sizes);
        Ok(upper)
    }

    fn superscript(&mut self, name: &mut &'static str) -> Parsed<Vec<Whole>> {
        if self.peek() != Kind::Mark('^') {
            return Ok(Vec::new());
        }
        let braced = self.ahead(1).kind == Kind::Mark('{');
        match (*name, self.ahead(1 + usize::from(braced)).kind) {
            ("L" | "T", Kind::Number(_)) => {
                self.advance();
                return self.script();
            }
            ("DCT", Kind::Name("II")) => {}
            ("DCT", Kind::Name("III")) => *name = "IDCT",
            ("DCT", Kind::Name("IV")) => *name = "DCT4",
            _ => return Ok(Vec::new()),
        }
        self.advance();
        if braced {
            self.bracketed(|cursor| Ok(cursor.advance()))?
        } else {
            self.advance()
        };
        Ok(Vec::new())
    }

    /// What follows `_` or `^`: one number, or several in brackets.
    fn script(&mut self) -> Parsed<Vec<Whole>> {
        match self.peek() {
            Kind::Number(value) => {
                let span = self.advance().span();
                Ok(vec![self.as_whole(value.into(), span)?])
            }
            Kind::Mark('{' | '(') => self.bracketed(|cursor| cursor.list(Self::whole)),
            _ => Err(self.expected("a size")),
        }
    }

    fn whole(&mut self) -> Parsed<Whole> {
        let start = self.position();
        let value = self.scalar()?;
        self.as_whole(value, self.since(start))
    }

    fn as_whole(&self, value: Complex64, span: Range<usize>) -> Parsed<Whole> {
        if value.im == 0.0 && value.re.trunc() == value.re {
            Ok(Whole { value: value.re as i64, span })
        } else {
            Err(self.error(span, "this must be a whole number"))
        }
    }

    fn size(&self, size: &Whole) -> Parsed<usize> {
        self.require(size.value >= 1, size, "a size must be at least 1".to_owned())?;
        let limit = format!("this size is more than {MAX_POINTS} (2^24) points, which is the limit");
        self.require(size.value <= MAX_POINTS as i64, size, limit)?;
        Ok(size.value as usize)
    }

    fn require(&self, holds: bool, at: &Whole, cause: String) -> Parsed<()> {
        if holds { Ok(()) } else { Err(self.error(at.span.clone(), cause)) }
    }

    /// The operand of a name and its sizes, or `None` if they are too many or too few.
    fn sized(&self, name: &str, sizes: &[Whole]) -> Parsed<Option<Formula>> {
        let Some(first) = sizes.first() else { return Ok(None) };
        let n = self.size(first)?;
        let needs = |holds: bool, what: &str| {
            self.require(holds, first, format!("`{name}` needs {what}, and {n} is not"))
        };
        match name {
            "WHT" | "R" | "PH" | "PC" | "SKEW" => {
                needs(n.is_power_of_two(), "a size that is a power of two")?
            }
            "NPS" => needs(n.is_power_of_two() && n >= 4, "a size that is a power of two from 4")?,
            "PG" | "RADER" => needs(n > 2 && is_prime(n), "a size that is an odd prime")?,
            "P3" => needs(n.is_multiple_of(2), "a size that is even")?,
            _ => {}
        }
        match (name, &sizes[1..]) {
            (_, []) => Ok(with_one_size(name, n)),
            (_, [second]) => self.with_two_sizes(name, n, second),
            ("T", [m, power]) => {
                let m = self.divisor(m, n)?;
                Ok(Some(Formula::Diagonal(Diagonal::Twiddle { n, m, power: power.value })))
            }
            ("NPS", [first, end]) => {
                let last = i64::from(n.ilog2());
                let cause = format!("the columns must be a range within 0 to {last}");
                self.require((0..end.value).contains(&first.value) && end.value <= last, end, cause)?;
                let columns = first.value as u32..end.value as u32;
                Ok(Some(Formula::Matrix(Matrix::Shuffle { n, columns, transposed: false })))
            }
            _ => Ok(None),
        }
    }

    fn with_two_sizes(&self, name: &str, n: usize, second: &Whole) -> Parsed<Option<Formula>> {
        let m = self.size(second)?;
        Ok(Some(match name {
            "I" => Matrix::pad(n, m),
            "L" => Formula::Permutation(Permutation::Stride { n, stride: self.divisor(second, n)? }),
            "T" => Formula::Diagonal(Diagonal::Twiddle { n, m: self.divisor(second, n)?, power: 1 }),
            "GOOD" | "CRT" => {
                self.require(coprime(n, m), second, format!("{n} and {m} must have no common factor"))?;
                Formula::Permutation(if name == "GOOD" {
                    Permutation::Good(n, m)
                } else {
                    Permutation::Residues(n, m)
                })
            }
            "BLUESTEIN" => {
                let least = (2 * n - 2).max(n);
                self.require(m >= least, second, format!("the convolution needs at least {least} points"))?;
                Formula::Diagonal(Diagonal::Bluestein(n, m))
            }
            "SKEW" => {
                self.require(m < n, second, format!("this must be less than {n}"))?;
                Formula::Matrix(Matrix::Skew { n, m: self.divisor(second, n)?, transposed: false })
            }
            _ => return Ok(None),
        }))
    }

    fn divisor(&self, divisor: &Whole, n: usize) -> Parsed<usize> {
        let m = self.size(divisor)?;
        self.require(n.is_multiple_of(m), divisor, format!("{m} does not divide the size {n}")).map_err(
            |error| error.help("the size comes first, as in `L_{8,2}`, which is also `L^{8}_{2}`"),
        )?;
        Ok(m)
    }

    /// The rows of `M`, each in brackets.
    fn rows(&mut self) -> Parsed<Formula> {
        let (mut entries, mut first_row) = (Vec::new(), None);
        while matches!(self.peek(), Kind::Mark('(' | '[')) {
            let start = self.position();
            let row = self.bracketed(|cursor| cursor.list(Self::scalar))?;
            let span = self.since(start);
            let (cols, first_span) = first_row.get_or_insert((row.len(), span.clone()));
            if row.len() != *cols {
                let cause = format!("this row has length {}, but the first has length {cols}", row.len());
                return Err(self.error(span, cause).label(first_span.clone(), "the first row"));
            }
            entries.extend(row);
            let _ = self.eat(',') || self.eat(';');
        }
        let (cols, _) =
            first_row.ok_or_else(|| self.expected("a row in brackets, as in `M_{(1,1)(0,1)}`"))?;
        Ok(Formula::Matrix(Matrix::Dense { cols, entries: entries.into() }))
    }

    /// Whether a permutation by cycles is next, rather than a formula in square brackets.
    pub(super) fn at_cycles(&self) -> bool {
        matches!(
            [0, 1, 2, 3].map(|places| self.ahead(places).kind),
            [Kind::Mark('['), Kind::Mark('('), Kind::Number(_), Kind::Mark(',' | ')') | Kind::Number(_)]
                | [Kind::Mark('['), Kind::Number(_), Kind::Mark(']'), _]
        )
    }

    /// What is inside `[(1,2,4),(3,6,5),8]`.
    pub(super) fn cycles(&mut self) -> Parsed<Formula> {
        let mut cycles = Vec::new();
        while self.peek() == Kind::Mark('(') {
            cycles.push(self.bracketed(|cursor| cursor.list(Self::whole))?);
            self.eat(',');
        }
        if self.peek() == Kind::Mark(']') {
            return Err(self.expected("the size after the cycles, as in `[(1,2),4]`"));
        }
        let size = self.whole()?;
        let n = self.size(&size)?;
        let mut seen = BTreeSet::new();
        for Whole { value, span } in cycles.iter().flatten() {
            if !(0..n as i64).contains(value) {
                let cause = format!("index {value} is outside a permutation of {n} points");
                return Err(self
                    .error(span.clone(), cause)
                    .help(format!("indices count from 0 to {}", n - 1)));
            }
            if !seen.insert(value) {
                return Err(self.error(span.clone(), format!("index {value} is in the cycles twice")));
            }
        }
        let cycles = cycles.iter().map(|cycle| cycle.iter().map(|index| index.value as usize).collect());
        Ok(Formula::Permutation(Permutation::Cycles { n, cycles: cycles.collect() }))
    }
}

fn with_one_size(name: &str, n: usize) -> Option<Formula> {
    Some(match name {
        "DFT" | "F" => Formula::Transform(Transform::Dft, n),
        "IDFT" => Formula::Transform(Transform::Idft, n),
        "RDFT" => Formula::Transform(Transform::Rdft, n),
        "DCT" => Formula::Transform(Transform::Dct, n),
        "IDCT" => Formula::Transform(Transform::Idct, n),
        "DCT4" => Formula::Transform(Transform::Dct4, n),
        "WHT" => Formula::Transform(Transform::Wht, n),
        "DHT" => Formula::Transform(Transform::Dht, n),
        "I" => Formula::Identity(n),
        "P1" => Formula::Permutation(Permutation::Reversal(n)),
        "R" => Formula::Permutation(Permutation::BitReversal(n)),
        "P3" => Formula::Permutation(Permutation::Stride { n, stride: n / 2 }),
        "PG" => Formula::Permutation(Permutation::Generator(n)),
        "PH" => Formula::Permutation(Permutation::CosineInput(n)),
        "PC" => Formula::Permutation(Permutation::CosineOutput(n)),
        "P11" => Formula::Matrix(Matrix::Bidiagonal { n, transposed: false }),
        "U" => Formula::Matrix(Matrix::Row(n)),
        "UT" => Formula::Matrix(Matrix::Column(n)),
        "SEC" => Formula::Diagonal(Diagonal::Secant(n)),
        "RADER" => Formula::Diagonal(Diagonal::Rader(n)),
        "CHIRP" => Formula::Diagonal(Diagonal::Chirp(n)),
        _ => return None,
    })
}
