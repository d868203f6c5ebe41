//! `tree`.

use crate::flags::GroupArgs;
use clap::Args;
use orbitgen::{Error, Result};
use orbitgen_io::Destination;
use orbitgen_io::pictures::{tree_svg, tree_text};
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct Tree {
    #[command(flatten)]
    group: GroupArgs,
    /// The depth of the tree
    #[arg(long, value_name = "D")]
    sum: u64,
    /// Write to a file: a picture if its name ends in .svg, and otherwise text
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Tree {
    pub fn run(self) -> Result<()> {
        let tree = orbitgen::paper::tree(&self.group.read()?, self.sum)?;
        let drawn = match self
            .output
            .as_deref()
            .and_then(|path| path.extension()?.to_str())
            .unwrap_or_default()
            .to_lowercase()
            .as_str()
        {
            "svg" => tree_svg(&tree),
            "png" | "pdf" | "jpg" | "jpeg" | "eps" => {
                return Err(Error::Input(
                    "pictures are SVG: give the file a name that ends in .svg".into(),
                ));
            }
            _ => tree_text(&tree),
        };
        Destination::fill(self.output.as_deref(), |destination| destination.write(drawn.as_bytes()))
    }
}
