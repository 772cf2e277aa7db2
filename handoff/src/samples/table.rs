//! Samples as text, a point a row, as spreadsheets, NumPy and people write them.

use dmagic_text::{InputError, Source};
use num_complex::Complex64;

use super::Samples;

/// Where a row has its parts.
#[derive(Clone, Copy)]
enum Columns {
    /// By the heading.
    Named { real: usize, imaginary: usize },
    /// One or two values, after so many empty cells.
    Plain { margin: usize },
}

/// Every row, without its comment. A spreadsheet's `#N/A` is none.
fn rows(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let is_error = |rest: &str| {
        ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?"].iter().any(|error| rest.starts_with(error))
    };
    let rows = text.lines().map(move |line| {
        line.split_once('#').filter(|(_, rest)| !is_error(rest)).map_or(line, |(row, _)| row)
    });
    rows.map(|row| row.trim_matches([' ', '[', ']']))
}

/// A cell without its quotes and brackets. Accountants write `(5)` for a negative, so that one keeps them.
fn bare(cell: &str) -> &str {
    let cell = cell.trim_matches([' ', '\t', '"', '\'', '[', ']']);
    let is_accountants = cell.starts_with('(') && cell.ends_with(')') && !cell.contains(['i', 'j']);
    if is_accountants { cell } else { cell.trim_matches([' ', '(', ')']) }
}

/// The separator of the last rows, which are data whatever the first ones are.
fn separator(text: &str) -> Option<char> {
    let last: Vec<&str> =
        rows(text).rev().filter(|row| row.contains(|c: char| c.is_ascii_digit())).take(64).collect();
    let most = |separator: char| 2 * last.iter().filter(|row| row.contains(separator)).count() > last.len();
    let any = |separator: char| {
        last.iter().any(|row| row.contains(separator) && row.starts_with(|c: char| !c.is_alphabetic()))
    };
    let between_values = |separator: &char| last.iter().any(|row| row.trim().contains(*separator));
    let separators = [';', '\t', '|', ','].into_iter().filter(between_values);
    separators
        .clone()
        .find(|&separator| most(separator))
        .or_else(|| separators.into_iter().find(|&separator| any(separator)))
}

fn cells(row: &str, separator: Option<char>) -> Vec<&str> {
    let mut quoted = false;
    let cells: Vec<&str> = match separator {
        Some(separator) => row
            .split(|c| {
                quoted ^= c == '"';
                c == separator && !quoted
            })
            .collect(),
        // NumPy and MATLAB put spaces inside a complex number.
        None if bare(row).ends_with(['j', 'J', 'i', 'I']) => vec![row],
        None => row.split_whitespace().collect(),
    };
    cells.into_iter().map(bare).collect()
}

fn number(cell: &str, separator: Option<char>) -> Result<Complex64, String> {
    if let Ok(whole) = cell.parse::<i64>() {
        return Ok((whole as f64).into());
    }
    if cell.is_empty() {
        return Err("a value is missing".to_owned());
    }
    let shown: String = cell.chars().take(40).collect();
    // Where cells end in semicolons the decimal mark is a comma, and elsewhere a point. The other may group digits.
    let doubtful = if separator == Some(';') { '.' } else { ',' };
    if cell.trim_start_matches(['-', '+', '−']).split_once(doubtful).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && after.parse::<u16>().is_ok()
    }) {
        return Err(format!("`{shown}` could have decimals or thousands: write it without the `{doubtful}`"));
    }
    let plain = cell.to_lowercase().replace(['−', '–'], "-").replace(',', ".").replace("+-", "-");
    let is_complex = plain.ends_with(['i', 'j']);
    let value = if is_complex {
        plain.replace(' ', "").parse().ok()
    } else {
        plain.parse::<f64>().ok().map(Complex64::from)
    };
    value.filter(|_| cell.contains(|c: char| c.is_ascii_digit())).ok_or(format!("`{shown}` is not a number"))
}

/// Whether a cell could start a title. One that starts like a number is data, however bad the rest.
fn is_words(cell: &str) -> bool {
    !cell.trim_start_matches(['-', '+', '−', '.', '(']).starts_with(char::is_numeric)
}

fn named_columns(heading: &[&str]) -> Option<Columns> {
    let find = |names: &[&str]| {
        let first_word =
            |cell: &str| cell.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default().to_lowercase();
        names.iter().find_map(|name| heading.iter().position(|cell| first_word(cell) == *name))
    };
    Some(Columns::Named {
        real: find(&["re", "real", "i"])?,
        imaginary: find(&["im", "imag", "imaginary", "q"])?,
    })
}

fn point(
    cells: &[&str],
    columns: Columns,
    separator: Option<char>,
    pairs: bool,
) -> Result<Complex64, String> {
    let cell = |at: usize| number(cells.get(at).unwrap_or(&""), separator);
    let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let (real, imaginary) = match columns {
        Columns::Named { real, imaginary } if cells.len() > 1 => (real, imaginary),
        Columns::Named { .. } => return cell(0),
        Columns::Plain { margin } if cells.iter().take(margin).any(|cell| !cell.is_empty()) => {
            return Err("there is a value in a column that the first row leaves empty".to_owned());
        }
        Columns::Plain { margin } if filled > margin + 2 => {
            let count = cells.iter().filter(|cell| !cell.is_empty()).count();
            return Err(format!(
                "there are {count} values, and a row is `re,im` or one value; a heading can name the columns `re` and `im`"
            ));
        }
        // An empty cell under a column of imaginary parts is a gap, and no zero.
        Columns::Plain { margin } if filled == margin + 1 && !(pairs && cells.len() > filled) => {
            return cell(margin);
        }
        Columns::Plain { margin } => (margin, margin + 1),
    };
    match (cell(real)?, cell(imaginary)?) {
        (real, imaginary) if real.im == 0.0 && imaginary.im == 0.0 => {
            Ok(Complex64::new(real.re, imaginary.re))
        }
        _ => Err("there are two values and one is complex, but a row is one point".to_owned()),
    }
}

pub(super) fn read(source: &Source) -> Result<Samples, InputError> {
    let separator = separator(&source.text);
    let mut samples = Samples { values: Vec::new(), place: "row", heading: None };
    let (mut columns, mut pairs) = (None, false);
    for (row, at) in rows(&source.text).zip(1..) {
        let cells = cells(row, separator);
        let Some(margin) = cells.iter().position(|cell| !cell.is_empty()) else { continue };
        if samples.values.is_empty() {
            let filled = cells.iter().filter(|cell| !cell.is_empty());
            let is_named_data =
                columns.is_some_and(|columns| point(&cells, columns, separator, false).is_ok());
            if !is_named_data && is_words(cells[margin]) {
                samples.heading = Some(format!("row {at}, `{}`,", row.chars().take(40).collect::<String>()));
                columns = named_columns(&cells).or(columns);
                continue;
            }
            pairs = filled.count() == 2;
        }
        let point = point(&cells, *columns.get_or_insert(Columns::Plain { margin }), separator, pairs);
        samples.values.push((
            point.map_err(|cause| InputError::new(format!("{}: row {at}: {cause}", source.name)))?,
            at,
        ));
    }
    Ok(samples)
}
