//! A table of results, as Markdown and as CSV.

use crate::plot::Plot;

/// Rows of results under a title, and perhaps a plot of them.
#[derive(Clone, Debug)]
pub struct Table {
    /// The stem of its files' names.
    pub name: String,
    title: String,
    note: String,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
    pub(crate) plot: Option<Plot>,
}

/// A row from anything that can be displayed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

/// A cell that may be empty.
pub(crate) fn maybe(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// How many per cent a figure lies above another.
pub(crate) fn percent_above(figure: u32, base: u32) -> String {
    maybe((base > 0).then(|| format!("{:.1}", 100.0 * (f64::from(figure) / f64::from(base) - 1.0))))
}

impl Table {
    pub(crate) fn new(name: &str, title: &str, note: &str, columns: Vec<String>) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            note: note.into(),
            columns,
            rows: Vec::new(),
            plot: None,
        }
    }

    pub(crate) fn push(&mut self, row: Vec<String>) {
        assert_eq!(row.len(), self.columns.len(), "a row of {} has a cell for each column", self.name);
        self.rows.push(row);
    }

    /// A heading, the table with its columns lined up, and a note on how to read it.
    pub fn markdown(&self) -> String {
        let escaped =
            |row: &Vec<String>| row.iter().map(|cell| cell.replace('|', r"\|").replace('\n', " ")).collect();
        let lines: Vec<Vec<String>> = [&self.columns].into_iter().chain(&self.rows).map(escaped).collect();
        let mut text = vec![String::new(); lines.len() + 1];
        for column in 0..self.columns.len() {
            let width = lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
            let numeric =
                self.rows.iter().all(|row| row[column].is_empty() || row[column].parse::<f64>().is_ok());
            let rule = "-".repeat(width - 1) + if numeric { ":" } else { "-" };
            let cells =
                [&lines[0][column], &rule].into_iter().chain(lines[1..].iter().map(|line| &line[column]));
            for (line, cell) in text.iter_mut().zip(cells) {
                *line += &if numeric { format!("| {cell:>width$} ") } else { format!("| {cell:<width$} ") };
            }
        }
        format!("## {}\n\n{}|\n\n{}\n", self.title, text.join("|\n"), self.note)
    }

    /// The columns' names, and then the rows.
    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in [&self.columns].into_iter().chain(&self.rows) {
            writer.write_record(row).expect("the rows are equally long");
        }
        String::from_utf8(writer.into_inner().expect("memory takes every write")).expect("the cells are text")
    }

    /// The plot, if the table has one.
    pub fn svg(&self) -> Option<String> {
        self.plot.as_ref().and_then(|plot| plot.svg(&self.title))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_in_its_cell() {
        let mut table = Table::new("t", "Title", "Note.", row!["board", "cycles"]);
        table.push(row!["a|b, c", 7]);
        let markdown =
            "## Title\n\n| board   | cycles |\n| ------- | -----: |\n| a\\|b, c |      7 |\n\nNote.\n";
        assert_eq!(table.markdown(), markdown);
        assert_eq!(table.csv(), "board,cycles\n\"a|b, c\",7\n");
    }
}
