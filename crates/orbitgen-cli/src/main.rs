//! The `orbitgen` command.

fn main() -> std::process::ExitCode {
    orbitgen_cli::run(std::env::args_os()).into()
}
