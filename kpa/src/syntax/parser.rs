//! The grammar above the operands: names, operators and brackets, with every size checked as it is read.

use std::collections::BTreeMap;
use std::ops::Range;
use std::str::FromStr;

use dmagic_text::{InputError, Source, suggestion};
use num_complex::Complex64;

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::operand::{OPERANDS, lookup, meant};
use crate::limits::{Extent, MAX_ENTRIES, MAX_OPERANDS};
use crate::{Diagonal, Formula, Transform};

/// Reads a formula: any number of `let NAME = …` lines, and then one expression.
pub fn parse(source: &Source) -> Result<Formula, InputError> {
    let mut parser =
        Parser { cursor: Cursor::new(source)?, names: BTreeMap::new(), lines_end_from: usize::MAX, work: 0 };
    while parser.at_let() {
        parser.definition()?;
    }
    parser.last_expression()
}

impl FromStr for Formula {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        parse(&Source::new("formula", text))
    }
}

/// A formula, where it is written, and how large it is.
#[derive(Clone)]
struct Piece {
    formula: Formula,
    span: Range<usize>,
    extent: Extent,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    names: BTreeMap<String, Piece>,
    /// The position from which the end of a line ends the expression.
    lines_end_from: usize,
    /// The operands and numbers copied so far. Bounding it bounds the parser's time and memory.
    work: usize,
}

impl Parser<'_> {
    fn at_let(&self) -> bool {
        matches!(self.cursor.peek(), Kind::Name(name) if name.eq_ignore_ascii_case("let"))
    }

    fn definition(&mut self) -> Parsed<()> {
        let keyword = self.cursor.advance();
        let start = self.cursor.position();
        let (name, tokens) = self.name().ok_or_else(|| self.cursor.expected("a name"))?;
        self.skip(tokens);
        let span = self.cursor.since(start);
        if let Some(earlier) = self.names.get(&name) {
            let error = self.cursor.error(span, format!("`{name}` is defined twice"));
            return Err(error.label(earlier.span.clone(), "first defined here"));
        }
        if !self.cursor.eat('=') {
            return Err(self.cursor.expected("`=`"));
        }
        self.lines_end_from = self.next_statement(keyword.indent.unwrap_or(0)).unwrap_or(start);
        let piece = self.product()?;
        self.lines_end_from = usize::MAX;
        self.cursor.eat(';');
        self.names.insert(name, Piece { span, ..piece });
        Ok(())
    }

    /// Where the statement after a `let` starts, if it stands out from the lines between, which are indented
    /// further and so continue the `let`.
    fn next_statement(&self, indent: u16) -> Option<usize> {
        let mut depth = 0;
        for token in (0..).map(|places| self.cursor.ahead(places)) {
            let stands_out = depth == 0 && token.indent.is_some_and(|own| own <= indent);
            match token.kind {
                Kind::End => break,
                Kind::Name(name) if name.eq_ignore_ascii_case("let") => return Some(token.span().start),
                Kind::Name(_) | Kind::Number(_) | Kind::Mark('(' | '[' | '{') if stands_out => {
                    return Some(token.span().start);
                }
                Kind::Mark('(' | '[' | '{') => depth += 1,
                Kind::Mark(')' | ']' | '}') => depth -= 1,
                _ => {}
            }
        }
        None
    }

    fn last_expression(&mut self) -> Parsed<Formula> {
        if self.cursor.peek() == Kind::End {
            let help = match self.names.is_empty() {
                true => "write one such as `DFT_{1024}`",
                false => "the formula to build goes on a line of its own, after the last `let`",
            };
            return Err(self.cursor.expected("a formula").help(help));
        }
        let piece = self.product()?;
        // A formula pasted from a paper may bring the end of its sentence along.
        if self.cursor.ahead(1).kind == Kind::End {
            let _ = self.cursor.eat('.') || self.cursor.eat(',') || self.cursor.eat(';');
        }
        let help = match self.cursor.peek() {
            Kind::End => return Ok(piece.formula),
            Kind::Mark('=') => "give one side of an equation, or name a formula with `let A = …`",
            Kind::Mark('+' | '-') => "matrices are not added: the operators are `⊗`, `⊕` and `·`",
            Kind::Mark(')' | ']' | '}') => "this bracket was never opened",
            _ if self.at_let() => "every `let` goes before the formula to build",
            _ => "the operators are `⊗`, `⊕` and `·`",
        };
        Err(self.cursor.expected("an operator or the end of the formula").help(help))
    }

    /// The next tokens as a name that `let` can define, such as `W` or `W_8`, and how many they are.
    fn name(&self) -> Option<(String, usize)> {
        match [0, 1, 2, 3, 4].map(|places| self.cursor.ahead(places).kind) {
            [Kind::Name(name), Kind::Mark('_'), Kind::Number(index), ..] => {
                Some((format!("{name}_{index}"), 3))
            }
            [Kind::Name(name), Kind::Mark('_'), Kind::Mark('{'), Kind::Number(index), Kind::Mark('}')] => {
                Some((format!("{name}_{index}"), 5))
            }
            [Kind::Name(name), next, ..] if next != Kind::Mark('_') => Some((name.to_owned(), 1)),
            _ => None,
        }
    }

    fn skip(&mut self, tokens: usize) {
        for _ in 0..tokens {
            self.cursor.advance();
        }
    }

    fn product(&mut self) -> Parsed<Piece> {
        let start = self.cursor.position();
        let mut coefficient = self.cursor.eat('-').then_some(Complex64::from(-1.0));
        let mut factors: Vec<Piece> = Vec::new();
        loop {
            if self.cursor.at_coefficient() {
                *coefficient.get_or_insert(Complex64::ONE) *= self.cursor.coefficient()?;
                if matches!(self.cursor.peek(), Kind::Number(_)) {
                    return Err(self.cursor.expected("a matrix after the number"));
                }
            } else {
                let factor = self.sum()?;
                factors.last().map_or(Ok(()), |left| self.conform(left, &factor))?;
                factors.push(factor);
            }
            if !(self.cursor.eat('*') || self.at_factor() || factors.is_empty()) {
                break;
            }
        }
        let whole = self.join(factors, Extent::product, Formula::product)?;
        match coefficient {
            Some(coefficient) if !coefficient.is_finite() => {
                Err(self.cursor.error(self.cursor.since(start), "the product of these numbers is not finite"))
            }
            Some(coefficient) => self.piece(whole.formula.scaled(coefficient), start),
            None => Ok(whole),
        }
    }

    /// Whether another factor stands beside the last.
    fn at_factor(&self) -> bool {
        let line_ended = self.cursor.position() >= self.lines_end_from
            && self.cursor.ahead(0).indent.is_some()
            && !self.cursor.in_brackets();
        matches!(self.cursor.peek(), Kind::Name(_) | Kind::Mark('(' | '[' | '{'))
            && !line_ended
            && !self.at_let()
    }

    fn conform(&self, left: &Piece, right: &Piece) -> Parsed<()> {
        if left.extent.cols == right.extent.rows {
            return Ok(());
        }
        let shape = |piece: &Piece| format!("{} × {}", piece.extent.rows, piece.extent.cols);
        let cause = format!(
            "these factors do not conform: the left one takes {} points, but the right one gives {}",
            left.extent.cols, right.extent.rows
        );
        let error = self.cursor.error(right.span.clone(), cause);
        Err(error.label(left.span.clone(), shape(left)).label(right.span.clone(), shape(right)))
    }

    fn sum(&mut self) -> Parsed<Piece> {
        let mut blocks = vec![self.kronecker()?];
        while self.cursor.eat('⊕') {
            blocks.push(self.kronecker()?);
        }
        self.join(blocks, Extent::sum, Formula::sum)
    }

    fn kronecker(&mut self) -> Parsed<Piece> {
        let mut factors = vec![self.raised()?];
        while self.cursor.eat('⊗') {
            factors.push(self.raised()?);
        }
        self.join(factors, Extent::kronecker, Formula::kronecker)
    }

    /// Joins pieces by an operator, once it is known that the whole is within the limits.
    fn join(
        &mut self,
        mut pieces: Vec<Piece>,
        measure: fn(&[Extent]) -> Extent,
        operator: fn(Vec<Formula>) -> Formula,
    ) -> Parsed<Piece> {
        if pieces.len() == 1 {
            return Ok(pieces.remove(0));
        }
        let span = self.cursor.since(pieces[0].span.start);
        let extent = measure(&pieces.iter().map(|piece| piece.extent).collect::<Vec<_>>());
        self.check(&extent, &span)?;
        Ok(Piece { formula: operator(pieces.into_iter().map(|piece| piece.formula).collect()), span, extent })
    }

    /// A formula that was written from `start` up to here.
    fn piece(&mut self, formula: Formula, start: usize) -> Parsed<Piece> {
        let (extent, span) = (Extent::of(&formula), self.cursor.since(start));
        self.check(&extent, &span)?;
        self.work += extent.operands + extent.entries * MAX_OPERANDS / MAX_ENTRIES;
        if self.work > 4 * MAX_OPERANDS {
            let cause = format!(
                "with its names written out, the text has more than {MAX_OPERANDS} operands, which is the limit"
            );
            return Err(self.cursor.error(span, cause));
        }
        Ok(Piece { formula, span, extent })
    }

    fn check(&self, extent: &Extent, span: &Range<usize>) -> Parsed<()> {
        extent
            .excess()
            .map_or(Ok(()), |excess| Err(self.cursor.error(span.clone(), format!("this formula {excess}"))))
    }

    /// An operand or a group, perhaps transposed, inverted or raised to a Kronecker power.
    fn raised(&mut self) -> Parsed<Piece> {
        let mut piece = self.primary()?;
        while self.cursor.eat('^') {
            let closing = (self.cursor.peek() == Kind::Mark('{')).then(|| self.cursor.open()).transpose()?;
            let formula = self.exponent(&piece)?;
            closing.map_or(Ok(()), |closing| self.cursor.close(closing))?;
            piece = self.piece(formula, piece.span.start)?;
        }
        Ok(piece)
    }

    fn exponent(&mut self, base: &Piece) -> Parsed<Formula> {
        match [0, 1].map(|places| self.cursor.ahead(places).kind) {
            [Kind::Name("T" | "t"), _] => {
                self.skip(1);
                Ok(base.formula.transposed())
            }
            [Kind::Mark('-'), Kind::Number(1.0)] => {
                self.skip(2);
                inverse(&base.formula).ok_or_else(|| {
                    let help =
                        "`^{-1}` applies to square transforms, permutations, `T`, and `G` without zeros";
                    self.cursor
                        .error(base.span.clone(), "the inverse of this formula is not known")
                        .help(help)
                })
            }
            [Kind::Mark('⊗'), Kind::Number(power @ 1.0..=64.0)] if power.fract() == 0.0 => {
                self.skip(2);
                let power = power as usize;
                self.check(
                    &Extent::kronecker(&vec![base.extent; power]),
                    &self.cursor.since(base.span.start),
                )?;
                Ok(Formula::kronecker(vec![base.formula.clone(); power]))
            }
            _ => Err(self
                .cursor
                .expected("`T`, `-1` or `⊗n` as a matrix's exponent")
                .help("a size that is a power needs braces, as in `DFT_{2^10}`")),
        }
    }

    fn primary(&mut self) -> Parsed<Piece> {
        let start = self.cursor.position();
        let formula = match self.cursor.peek() {
            Kind::Mark('[') if self.cursor.at_cycles() => self.cursor.bracketed(Cursor::cycles)?,
            Kind::Mark('(' | '[' | '{') => {
                let closing = self.cursor.open()?;
                let inner = self.product()?;
                self.cursor.close(closing)?;
                return Ok(Piece { span: self.cursor.since(start), ..inner });
            }
            Kind::Name(name) if !self.at_let() => self.named(name)?,
            _ => return Err(self.cursor.expected("a matrix, such as `DFT_{8}`")),
        };
        self.piece(formula, start)
    }

    /// What a name stands for: the user's definition, or else the operand.
    fn named(&mut self, name: &str) -> Parsed<Formula> {
        if let Some((spelling, tokens)) = self.name()
            && let Some(formula) = self.names.get(&spelling).map(|piece| piece.formula.clone())
        {
            self.skip(tokens);
            return Ok(formula);
        }
        self.cursor.operand(name)?.ok_or_else(|| {
            let known = self.names.keys().map(String::as_str).chain(OPERANDS.iter().map(|(name, _)| *name));
            let help = match name.split_once('_').and_then(|(stem, _)| lookup(stem)) {
                Some((_, example)) => format!("a size is a number, as in `{example}`"),
                None => match meant(name) {
                    Some(operand) => format!("did you mean `{operand}`?"),
                    None => suggestion(name, known),
                },
            };
            self.cursor.error(self.cursor.ahead(0).span(), format!("unknown operand `{name:.40}`")).help(help)
        })
    }
}

fn inverse(formula: &Formula) -> Option<Formula> {
    let parts: Vec<Formula> = formula.parts().iter().map(inverse).collect::<Option<_>>()?;
    Some(match *formula {
        Formula::Kronecker(_) => Formula::kronecker(parts),
        Formula::Sum(_) => Formula::sum(parts),
        Formula::Product(_) => Formula::product(parts.into_iter().rev()),
        Formula::Transform(Transform::Dft, n) => Formula::Transform(Transform::Idft, n),
        Formula::Transform(Transform::Idft, n) => Formula::Transform(Transform::Dft, n),
        Formula::Transform(Transform::Wht | Transform::Dht, n) => formula.clone().scaled(1.0 / n as f64),
        Formula::Transform(Transform::Dct | Transform::Idct | Transform::Dct4, _)
        | Formula::Identity(_)
        | Formula::Permutation(_) => formula.transposed(),
        Formula::Diagonal(Diagonal::Twiddle { n, m, power }) => Diagonal::twiddle(n, m, power.checked_neg()?),
        Formula::Diagonal(Diagonal::Listed(ref entries)) => {
            let inverses =
                entries.iter().map(|entry| Some(entry.finv()).filter(|inverse| inverse.is_finite()));
            Formula::Diagonal(Diagonal::Listed(inverses.collect::<Option<_>>()?))
        }
        _ => return None,
    })
}
