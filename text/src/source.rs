//! A user's text together with the name that errors call it by.

use std::path::Path;

use crate::InputError;

/// Decoded text and where it came from.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file's path, or a label such as `-e`.
    pub name: String,
    /// The text, without a byte-order mark.
    pub text: String,
}

impl Source {
    /// Text that is already in memory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads and decodes a file.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let name = path.display().to_string();
        let bytes = std::fs::read(path).map_err(|cause| InputError::new(format!("{name}: {cause}")))?;
        let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);
        Ok(Self::new(name, text))
    }
}
