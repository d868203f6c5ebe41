//! One file for each command. They parse, call the library and print.

mod canon;
mod count;
pub(crate) mod galois;
mod group;
mod invariants;
mod list;
mod manual;
mod optimize;
mod orbit;
mod plan;
mod primitive;
mod rank;
mod reynolds;
mod sample;
mod stabilizer;
mod stats;
mod tree;

use crate::{Context, GROUPS};
use clap::Subcommand;
use orbitgen::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the canonical vectors: the lexicographically greatest of each orbit
    #[command(after_help = GROUPS)]
    List(list::List),
    /// Count the orbits exactly
    #[command(after_help = GROUPS)]
    Count(count::Count),
    /// Find the vectors at which a polynomial is greatest or least
    #[command(after_help = GROUPS)]
    Optimize(optimize::Optimize),
    /// Tell how a list would be made, and forecast its length and time
    #[command(after_help = GROUPS)]
    Plan(plan::Plan),
    /// Give the canonical form of each vector
    Canon(canon::Canon),
    /// Give the place of each vector's orbit in the list
    Rank(rank::Rank),
    /// Give the vectors at some places in the list
    Unrank(rank::Unrank),
    /// List the orbit of a vector, or give its size or stabiliser
    Orbit(orbit::Orbit),
    /// Draw random orbits, exactly uniformly
    Sample(sample::Sample),
    /// Show how a group was understood: order, generators, orbits and positions
    #[command(after_help = GROUPS)]
    Group(group::Describe),
    /// Draw the generation tree, as in Figure 1 of the paper
    Tree(tree::Tree),
    /// Run the paper's benchmark, as CSV
    Stats(stats::Benchmark),
    /// Average a polynomial over the group
    Reynolds(reynolds::Reynolds),
    /// Compute the ring of invariants
    Invariants(invariants::Invariants),
    /// Find a polynomial of least degree whose stabiliser is the group
    Primitive(primitive::Primitive),
    /// Find the stabiliser of a polynomial in the symmetric group
    Stabilizer(stabilizer::Stabilizer),
    /// Find the Galois group of each polynomial over the rationals
    Galois(galois::Galois),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

impl Command {
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::List(command) => command.run(context),
            Self::Count(command) => command.run(context),
            Self::Optimize(command) => command.run(context),
            Self::Plan(command) => command.run(context),
            Self::Canon(command) => command.run(context),
            Self::Rank(command) => command.run(context),
            Self::Unrank(command) => command.run(context),
            Self::Orbit(command) => command.run(context),
            Self::Sample(command) => command.run(context),
            Self::Group(command) => command.run(context),
            Self::Tree(command) => command.run(),
            Self::Stats(command) => command.run(context),
            Self::Reynolds(command) => command.run(context),
            Self::Invariants(command) => command.run(context),
            Self::Primitive(command) => command.run(context),
            Self::Stabilizer(command) => command.run(context),
            Self::Galois(command) => command.run(context),
            Self::Completions { shell } => manual::completions(shell),
            Self::Man => manual::page(),
        }
    }
}
