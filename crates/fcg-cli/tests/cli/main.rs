//! Runs the `fcg` command as its users do.

mod commands;
mod fstructures;
#[cfg(unix)]
mod survival;
