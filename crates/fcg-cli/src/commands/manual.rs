//! `completions` and `man`, both made from the definitions of the arguments.

use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;
use clap_mangen::Man;

use crate::{Cli, Status};

#[derive(Debug, clap::Args)]
pub struct CompletionsArgs {
    /// The shell to write them for
    shell: clap_complete::Shell,
}

pub fn completions(args: &CompletionsArgs) -> Result<Status> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "fcg", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Accepted)
}

/// One page, with a section for each subcommand.
pub fn man() -> Result<Status> {
    let mut fcg = Cli::command().disable_help_subcommand(true);
    fcg.build();
    let (mut page, top) = (Vec::new(), Man::new(fcg.clone()));
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    writeln!(
        page,
        ".SH DESCRIPTION\n{}\n.PP\n{}",
        fcg.get_about().unwrap_or_default(),
        crate::EXIT_STATUS
    )?;
    top.render_options_section(&mut page)?;
    for command in fcg.get_subcommands() {
        let is_shared =
            |argument: &clap::Arg| argument.is_global_set() || argument.get_id() == "help";
        let own = command
            .clone()
            .mut_args(|argument| if is_shared(&argument) { argument.hide(true) } else { argument });
        let (mut sections, man) = (Vec::new(), Man::new(own));
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SH FCG {}", command.get_name().to_uppercase())?;
        for line in String::from_utf8(sections)?.lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    io::stdout().write_all(&page)?;
    Ok(Status::Accepted)
}
