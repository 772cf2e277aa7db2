//! Numbers, and arithmetic on them: `2^12`, `1+2j`, `\frac{1}{\sqrt{2}}`, `exp(-2j*pi/8)`.

use std::f64::consts::{E, PI};

use num_complex::Complex64;

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::numbers::snap;

const FUNCTIONS: [&str; 5] = ["frac", "sqrt", "cos", "sin", "exp"];

/// The most tokens that are looked through to tell a number in brackets from a matrix.
const LONGEST_COEFFICIENT: usize = 32;

impl Cursor<'_> {
    /// A finite number, written as any sum.
    pub(super) fn scalar(&mut self) -> Parsed<Complex64> {
        self.finite(Self::sum)
    }

    /// Whether a number is next, or round brackets that hold a number and no matrix.
    pub(super) fn at_coefficient(&self) -> bool {
        let mut depth = 0;
        for kind in (0..LONGEST_COEFFICIENT).map(|places| self.ahead(places).kind) {
            match kind {
                Kind::Mark('(') => depth += 1,
                Kind::Mark(')') if depth > 0 => depth -= 1,
                Kind::Number(_) => {}
                Kind::Name(name) if FUNCTIONS.contains(&name) => {}
                Kind::Name("i" | "j" | "pi") | Kind::Mark('+' | '-' | '*' | '/' | '^' | '{' | '}')
                    if depth > 0 => {}
                _ => return false,
            }
            if depth == 0 {
                return true;
            }
        }
        false
    }

    /// A number that stands before a matrix: a power or a quotient, without sums.
    pub(super) fn coefficient(&mut self) -> Parsed<Complex64> {
        self.finite(|cursor| {
            let mut value = cursor.power()?;
            while cursor.eat('/') {
                value = divide(value, cursor.power()?);
            }
            if matches!(cursor.peek(), Kind::Name("i" | "j")) && cursor.ahead(1).kind != Kind::Mark('_') {
                value *= cursor.atom()?;
            }
            Ok(value)
        })
    }

    fn finite(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Complex64>) -> Parsed<Complex64> {
        let start = self.position();
        let value = read(self)?;
        if value.is_finite() {
            Ok(value)
        } else {
            Err(self.error(self.since(start), "this number is not finite"))
        }
    }

    fn sum(&mut self) -> Parsed<Complex64> {
        let mut value = self.term()?;
        while matches!(self.peek(), Kind::Mark('+' | '-')) {
            value += self.term()?;
        }
        Ok(value)
    }

    fn term(&mut self) -> Parsed<Complex64> {
        let mut value = self.signed(Self::power)?;
        loop {
            if self.eat('*') {
                value *= self.signed(Self::power)?;
            } else if self.eat('/') {
                value = divide(value, self.signed(Self::power)?);
            } else if matches!(self.peek(), Kind::Name(_)) {
                value *= self.power()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn signed(&mut self, read: fn(&mut Self) -> Parsed<Complex64>) -> Parsed<Complex64> {
        let negative = !self.eat('+') && self.eat('-');
        read(self).map(|value| if negative { Complex64::ZERO - value } else { value })
    }

    fn power(&mut self) -> Parsed<Complex64> {
        let base = self.atom()?;
        if !self.eat('^') {
            return Ok(base);
        }
        let exponent = self.signed(Self::atom)?;
        let is_whole = exponent.im == 0.0 && exponent.re.fract() == 0.0;
        Ok(if base.im == 0.0 && exponent.im == 0.0 && (base.re >= 0.0 || is_whole) {
            base.re.powf(exponent.re).into()
        } else {
            snap(base.powc(exponent))
        })
    }

    fn atom(&mut self) -> Parsed<Complex64> {
        let constant = match self.peek() {
            Kind::Mark('(' | '{') => return self.bracketed(Self::sum),
            Kind::Name(name) if FUNCTIONS.contains(&name) => return self.function(name),
            Kind::Number(value) => value.into(),
            Kind::Name("i" | "j" | "I" | "J") => Complex64::I,
            Kind::Name("pi") => PI.into(),
            Kind::Name("e") => E.into(),
            _ => return Err(self.expected("a number")),
        };
        self.advance();
        Ok(constant)
    }

    fn function(&mut self, name: &str) -> Parsed<Complex64> {
        self.advance();
        let x = self.argument()?;
        // π is rounded, so cos(π/2) comes out as 6e-17, and would cost a multiplier.
        let exact = |y: Complex64| if y.norm() < 1e-15 * x.norm() { Complex64::ZERO } else { snap(y) };
        Ok(match name {
            "frac" => divide(x, self.argument()?),
            "sqrt" => x.sqrt(),
            "cos" => exact(x.cos()),
            "sin" => exact(x.sin()),
            _ => snap(x.exp()),
        })
    }

    fn argument(&mut self) -> Parsed<Complex64> {
        if matches!(self.peek(), Kind::Number(_)) { self.atom() } else { self.bracketed(Self::sum) }
    }
}

/// Keeps a real quotient correctly rounded.
fn divide(a: Complex64, b: Complex64) -> Complex64 {
    if b.im == 0.0 { a / b.re } else { a.fdiv(b) }
}
