//! The `orbitgen` command, as a library so that the Python package can ship it too.
//!
//! Nothing here is a stable interface: programs should use the `orbitgen` crate.

mod commands;
mod flags;
mod messages;
mod output;
mod progress;
#[cfg(unix)]
mod signals;

use clap::Parser;
use messages::{tell, worded};
use orbitgen::{Control, Error};
use std::ffi::OsString;
use std::io::ErrorKind;

const INTERRUPTED: u8 = 130;

const GROUPS: &str = "\
GROUP is one of:
  '(1,2,3), (1,2)'    generators, as cycles or rows of images, in any system's notation
  @FILE  or  -        the same, from a file or standard input
  14T61               a transitive group, to degree 31, numbered as in GAP
  cyclic:N  dihedral:N  symmetric:N  alternating:N  trivial:N  mathieu:N
  graphs:N  digraphs:N  hypergraphs:N,K  matrices:R,C  hypercube:D  grid:R,C  torus:A,B[,C]
  molecule:4,2,1      the pairs of atoms, with so many atoms of each kind
  functions:N  signs:R,C  relations:N  operations:N  arrays:R,C,S
  projective:D,Q  affine:D,Q  hamming:N,Q  automorphisms(@FILE)  edges(@FILE)
  product(G,H)  cartesian(G,H)  wreath(G,H)  subsets(G,K)";

/// Integer vectors up to the symmetry of any permutation group.
#[derive(Parser)]
#[command(name = "orbitgen", bin_name = "orbitgen", version, after_help = GROUPS)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Use this many threads [default: all cores]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    threads: Option<u16>,
    /// Tell on standard error which method and kernel run
    #[arg(long, short, global = true, help_heading = "General")]
    verbose: bool,
}

/// What every command is given.
struct Context {
    control: Control,
    verbose: bool,
}

/// Runs the command on these arguments, the first being its name, and returns the exit code.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(commands::galois::shielded(arguments)) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    #[cfg(unix)]
    signals::handle();
    let context = Context {
        control: Control::new().with_threads(cli.threads.map_or(0, usize::from)),
        verbose: cli.verbose,
    };
    let Err(error) = cli.command.run(&context) else { return 0 };
    let code = match &error {
        Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe => return 0,
        Error::Io { .. } => 1,
        Error::Interrupted => INTERRUPTED,
        _ => 2,
    };
    tell(worded(&error));
    code
}
