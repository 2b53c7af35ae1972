//! What the command prints about itself: shell completions, the man page and the SAS macro.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::Cli;

pub const SAS_MACRO: &str = include_str!("rtfpage.sas");

pub fn write_completions(shell: Shell, out: &mut impl Write) -> io::Result<()> {
    // The generator panics if its writer fails, as a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "rtfpage", &mut script);
    out.write_all(&script)
}

/// One page for all subcommands, so that there is one file to install.
pub fn write_man_page(out: &mut impl Write) -> io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    write_section(&command, out)?;
    for subcommand in command.get_subcommands() {
        writeln!(out, ".SH \"RTFPAGE {}\"", subcommand.get_name().to_uppercase())?;
        write_section(subcommand, out)?;
    }
    page.render_version_section(out)
}

/// A command's own page, with its sections made subsections.
fn write_section(command: &clap::Command, out: &mut impl Write) -> io::Result<()> {
    let page = Man::new(command.clone());
    let mut roff = Vec::new();
    if !command.has_subcommands() {
        page.render_description_section(&mut roff)?;
        page.render_synopsis_section(&mut roff)?;
    }
    page.render_options_section(&mut roff)?;
    out.write_all(String::from_utf8_lossy(&roff).replace("\n.SH ", "\n.SS ").as_bytes())?;
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    let examples = examples.to_string().replace('\\', r"\e").replace('-', r"\-");
    writeln!(out, ".PP\n.nf\n{examples}\n.fi")
}
