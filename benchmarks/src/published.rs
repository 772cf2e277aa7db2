//! Published figures. The files under `data/` name their sources.

use serde::Deserialize;
use serde::de::DeserializeOwned;

/// One latency in Arce Nazario's thesis.
#[derive(Debug, Deserialize)]
pub(crate) struct ThesisRow {
    pub transform: String,
    pub board: String,
    pub points: usize,
    /// What the thesis's own method reached.
    pub heuristic: u32,
    /// The best of what it compared with.
    pub other: u32,
}

/// What a paper's figure counts.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Measure {
    Cycles,
    Multiplications,
    Additions,
}

/// One figure for a DFT on one device.
#[derive(Debug, Deserialize)]
pub(crate) struct PaperRow {
    pub points: usize,
    pub kernels: u32,
    pub measure: Measure,
    pub published: u64,
    pub source: String,
}

fn rows<T: DeserializeOwned>(text: &str) -> Vec<T> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
    reader.deserialize().collect::<Result<_, _>>().expect("the bundled tables are sound")
}

pub(crate) fn thesis() -> Vec<ThesisRow> {
    rows(include_str!("../data/thesis.csv"))
}

pub(crate) fn papers() -> Vec<PaperRow> {
    rows(include_str!("../data/papers.csv"))
}

#[cfg(test)]
mod tests {
    use dmagic_topologies::Board;

    #[test]
    fn the_bundled_tables_read_and_name_bundled_boards() {
        assert!(super::thesis().iter().all(|row| Board::bundled(&row.board).is_some()));
        assert!(super::papers().iter().all(|row| row.kernels > 0));
    }
}
