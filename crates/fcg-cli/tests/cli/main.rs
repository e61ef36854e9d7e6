//! Runs the `fcg` command as its users do.

mod commands;
mod formats;
mod fstructures;
#[cfg(unix)]
mod survival;
mod workbench;
