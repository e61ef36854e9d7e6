//! Runs the `fcg` command as its users do.

mod commands;
mod formats;
mod fstructures;
mod grammar_faults;
#[cfg(unix)]
mod survival;
mod workbench;
