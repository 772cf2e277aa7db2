//! The `dmagic` command line.

fn main() {}
