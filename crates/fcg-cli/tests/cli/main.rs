//! Runs the `fcg` command as its users do.

#[cfg(unix)]
mod survival;
