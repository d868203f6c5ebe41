//! `orbit`.

use crate::Context;
use crate::flags::SymmetryArgs;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::Result;
use orbitgen::notation::parse_vector_for;
use orbitgen_io::push_numbers;

#[derive(Args)]
pub(crate) struct Orbit {
    #[command(flatten)]
    group: SymmetryArgs,
    /// A vector such as 0,1,2
    #[arg(allow_negative_numbers = true)]
    vector: String,
    /// Print only the size of the orbit
    #[arg(long)]
    size: bool,
    /// Print generators of the stabiliser, one a line
    #[arg(long)]
    stabilizer: bool,
    /// Print an element that takes the vector to this one, or none
    #[arg(long, value_name = "VECTOR", conflicts_with_all = ["size", "stabilizer"], allow_negative_numbers = true)]
    to: Option<String>,
}

impl Orbit {
    pub fn run(self, context: &Context) -> Result<()> {
        let group = self.group.read()?;
        let vector = parse_vector_for(&self.vector, &group)?;
        let progress = Progress::start(context);
        if let Some(target) = &self.to {
            let element = group.transporter(&vector, &parse_vector_for(target, &group)?)?;
            drop(progress);
            return print(|out| {
                writeln!(out, "{}", element.map_or("none".into(), |each| each.to_string()))
            });
        }
        let size = self.size.then(|| group.orbit_size(&vector)).transpose()?;
        let stabilizer = self.stabilizer.then(|| group.stabilizer(&vector)).transpose()?;
        let orbit = if self.size || self.stabilizer { Vec::new() } else { group.orbit(&vector)? };
        drop(progress);
        print(|out| {
            size.iter().try_for_each(|size| writeln!(out, "{size}"))?;
            stabilizer
                .iter()
                .flat_map(super::group::generators)
                .try_for_each(|generator| writeln!(out, "{generator}"))?;
            let mut line = Vec::new();
            orbit.iter().try_for_each(|image| {
                line.clear();
                push_numbers(image, b' ', &mut line);
                line.push(b'\n');
                out.write_all(&line)
            })
        })
    }
}
