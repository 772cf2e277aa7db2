//! Bad input: what is wrong, where, and what to do about it.

use std::ops::Range;

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, NamedSource};

use crate::Source;

/// A longer line would fill the terminal, so an error gives its place without quoting it.
const LONGEST_QUOTED_LINE: usize = 400;

/// A mistake in what the user gave. The command line reports it with exit status 2.
#[derive(Clone, Debug, thiserror::Error, Diagnostic)]
#[error("{message}")]
pub struct InputError {
    message: String,
    #[source_code]
    text: Option<std::sync::Arc<NamedSource<String>>>,
    #[label(collection)]
    labels: Vec<LabeledSpan>,
    #[help]
    help: Option<String>,
    #[related]
    others: Vec<InputError>,
}

impl InputError {
    /// A mistake with no place in a text.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), text: None, labels: Vec::new(), help: None, others: Vec::new() }
    }

    /// A mistake at a range of bytes. The message starts with `file:line:column`.
    pub fn at(source: &Source, span: Range<usize>, cause: impl AsRef<str>) -> Self {
        let (before, after) = source.text.split_at(source.text.floor_char_boundary(span.start));
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().map_or(0, |text| text.chars().count()) + 1;
        let error = Self::new(format!("{}:{line}:{column}: {}", source.name, cause.as_ref()));
        let span = before.len()..source.text.floor_char_boundary(span.end).max(before.len());
        let mut nearby = before.rsplit('\n').take(2).chain(after.split('\n').take(8));
        if span.len() > 4 * LONGEST_QUOTED_LINE || nearby.any(|line| line.len() > LONGEST_QUOTED_LINE) {
            return error;
        }
        Self {
            text: Some(NamedSource::new(&source.name, source.text.clone()).into()),
            labels: vec![LabeledSpan::underline(span)],
            ..error
        }
    }

    /// Adds a remark on a range of the same text.
    pub fn label(mut self, span: Range<usize>, remark: impl Into<String>) -> Self {
        if self.text.is_none() {
            self.message = format!("{}; {}", self.message, remark.into());
            return self;
        }
        let label = LabeledSpan::at(span, remark);
        self.labels.retain(|other| other.inner() != label.inner());
        self.labels.push(label);
        self
    }

    /// Adds the cure.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds further mistakes found in the same run.
    pub fn and(mut self, others: impl IntoIterator<Item = InputError>) -> Self {
        self.others.extend(others);
        self
    }

    /// Every mistake with its place, its quoted line and its cure, as a terminal shows them.
    pub fn render(&self, colour: bool) -> String {
        let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
        if handler.render_report(&mut text, self).is_err() { format!("{self}\n") } else { text }
    }
}
