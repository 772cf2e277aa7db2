//! Standard output for results; standard error for progress, warnings and errors; and the exit status.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use dmagic_text::InputError;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Why a command did not succeed.
#[derive(Debug)]
pub(crate) enum Failure {
    /// A check failed. The text is empty if the result has said why.
    Check(String),
    /// The input was bad.
    Input(InputError),
    /// The user pressed Ctrl-C.
    Interrupted,
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Failure::Input(error)
    }
}

impl Failure {
    /// Bad input, with no place in a text.
    pub(crate) fn input(cause: impl std::fmt::Display) -> Self {
        Failure::Input(InputError::new(cause.to_string()))
    }

    pub(crate) fn report(self) -> ExitCode {
        let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let (text, status) = match self {
            Failure::Check(cause) => (cause, 1),
            Failure::Input(error) => (error.render(colour), 2),
            Failure::Interrupted => ("interrupted: nothing was changed".to_owned(), 130),
        };
        if !text.is_empty() {
            remark(text.trim_end());
        }
        ExitCode::from(status)
    }
}

/// Writes a result. A reader that has gone away, such as `head`, is no error.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is open.
pub(crate) fn remark(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Parses an argument that names one of these choices, which `--help` and the completions then list.
pub(crate) fn one_of<T>(choices: impl AsRef<[T]>) -> impl TypedValueParser<Value = T>
where
    T: Clone + std::fmt::Display + Send + Sync + 'static,
{
    let choices = choices.as_ref().to_vec();
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(move |name| {
        choices
            .iter()
            .find(|choice| choice.to_string().eq_ignore_ascii_case(&name))
            .cloned()
            .ok_or("no such choice")
    })
}

/// A word as a shell must be given it.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "_-+./,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// What a long command is doing. It shows only on a terminal, and goes when dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}").expect("the template is sound");
        let bar = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }

    pub(crate) fn step(&self, text: &str) {
        self.0.set_message(text.to_owned());
    }

    /// Hides the progress line while something is printed.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}
