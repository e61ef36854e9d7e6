//! Why compiled tables were refused.

use fcg_tables::{FORMAT_VERSION, OLDEST_VERSION, Unreadable};

/// Why compiled tables were refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes do not start as compiled tables do.
    #[error("this is not a compiled grammar")]
    NotCompiled,
    /// The tables are in a format version that this release does not read.
    #[error("{}", version_mismatch(*found))]
    Version {
        /// The version of the tables.
        found: u32,
    },
    /// The tables are truncated, altered or inconsistent in the way described.
    #[error("the compiled grammar is damaged: {0}")]
    Damaged(&'static str),
    /// The tables need the named section, which this build of the runtime cannot use.
    #[error(
        "the grammar needs its section `{0}`, which this runtime was built without or is too old \
         to read"
    )]
    Unsupported(String),
    /// The tables exceed the limit of 256 MiB.
    #[error("{}", fcg_tables::TooLarge)]
    TooLarge,
}

fn version_mismatch(found: u32) -> String {
    if found > FORMAT_VERSION {
        format!(
            "this program is older than the tables: it reads format version {FORMAT_VERSION}, and \
             they are in version {found}; upgrade fcg"
        )
    } else {
        format!(
            "the tables are older than this program: they are in format version {found}, and it \
             needs version {OLDEST_VERSION} or later; compile the grammar again"
        )
    }
}

#[doc(hidden)]
impl From<Unreadable> for LoadError {
    fn from(fault: Unreadable) -> Self {
        match fault {
            Unreadable::NotCompiled => Self::NotCompiled,
            Unreadable::Version { found } => Self::Version { found },
            Unreadable::Damaged(what) => Self::Damaged(what),
            Unreadable::TooLarge => Self::TooLarge,
        }
    }
}
