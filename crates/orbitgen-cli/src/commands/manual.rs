//! `completions` and `man`, made from the same definitions as `--help`.

use crate::Cli;
use crate::output::print;
use clap::CommandFactory;
use clap_mangen::Man;
use orbitgen::Result;

pub(super) fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "orbitgen", &mut script);
    print(|out| out.write_all(&script))
}

/// One page, with a section for each command.
pub(super) fn page() -> Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    print(|out| {
        let page = Man::new(cli.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        writeln!(out, ".SH GROUPS\n.nf\n{}\n.fi", crate::GROUPS)?;
        for command in cli.get_subcommands() {
            let (page, mut sections) = (Man::new(command.clone()), Vec::new());
            page.render_synopsis_section(&mut sections)?;
            page.render_options_section(&mut sections)?;
            writeln!(
                out,
                ".SH \"ORBITGEN {}\"\n{}.",
                command.get_name().to_uppercase(),
                command.get_about().unwrap_or_default()
            )?;
            out.write_all(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").as_bytes())?;
        }
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n0 done; 1 the system failed; 2 the input is wrong or past a limit; 130 interrupted."
        )?;
        writeln!(out, ".SH ENVIRONMENT\nORBITGEN_SIMD=portable|avx2|avx512 forces a kernel.")
    })
}
