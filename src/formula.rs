//! The formula that a command is given: a file, or an expression.

use std::path::{Path, PathBuf};

use dmagic_kpa::{Formula, parse};
use dmagic_text::{InputError, Source, identifier};

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct FormulaArgs {
    /// A .kpa file with the formula
    #[arg(value_name = "FORMULA")]
    file: Option<PathBuf>,

    /// The formula itself, such as 'DFT_{1024}'
    #[arg(short, long, value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
}

/// A formula given on the command line, cleaned as a file's text would be.
pub(crate) fn parse_expression(flag: &str, text: &str) -> Result<Formula, InputError> {
    parse(&Source::decode(flag, text.as_bytes())?)
}

fn read(path: &Path) -> Result<Formula, InputError> {
    let source = Source::read(path).map_err(|error| {
        let text = path.to_string_lossy();
        if parse_expression("-e", &text).is_ok() {
            error.help(format!("to give the formula itself, write -e {}", crate::console::quoted(&text)))
        } else {
            error
        }
    });
    parse(&source?)
}

impl FormulaArgs {
    pub(crate) fn read(&self) -> Result<Formula, InputError> {
        match &self.file {
            Some(path) => read(path),
            None => parse_expression("-e", self.expression.as_deref().unwrap_or_default()),
        }
    }

    /// What to call the design: the file's stem, or a short expression such as `dft64`.
    pub(crate) fn name(&self) -> String {
        const LONGEST: usize = 16;
        if let Some(stem) = self.file.as_deref().and_then(Path::file_stem) {
            return identifier(&stem.to_string_lossy(), "transform");
        }
        let text = self.expression.as_deref().unwrap_or_default().to_lowercase();
        let name =
            identifier(&text.replace("\\otimes", " ").replace(['_', '{', '}', '(', ')'], ""), "transform");
        if name.len() <= LONGEST { name } else { "transform".to_owned() }
    }
}
