//! Runs the `fcg` command as its users do.

mod commands;
#[cfg(unix)]
mod survival;
