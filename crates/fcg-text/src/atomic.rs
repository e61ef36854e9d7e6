use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Gives the file at `path` the content `bytes`, or leaves it as it was if the disk fills up or the
/// process is stopped. Links are followed and permissions kept. Devices and pipes, such as
/// `/dev/stdout`, are simply written to.
pub fn write_atomically(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    let path = path.as_ref();
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found?),
    };
    let Some(target) =
        follow_links(path).filter(|_| old.as_ref().is_none_or(fs::Metadata::is_file))
    else {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    };
    if old.is_some() {
        // A rename would replace a write-protected file without asking.
        OpenOptions::new().write(true).open(&target)?;
    }
    let (draft_path, mut draft) = create_draft(&target)?;
    let written = draft.write_all(bytes).and_then(|()| match old {
        Some(old) => draft.set_permissions(old.permissions()).and_then(|()| draft.sync_data()),
        None => Ok(()),
    });
    drop(draft);
    written.and_then(|()| fs::rename(&draft_path, &target)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft_path);
    })
}

/// The file that `path` leads to, which need not exist, or None if it names an open descriptor.
fn follow_links(path: &Path) -> Option<PathBuf> {
    const MAX_LINKS: usize = 64;
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let directory = path.parent()?;
        if directory
            .canonicalize()
            .is_ok_and(|real| real.starts_with("/proc") || real.starts_with("/dev/fd"))
        {
            return None;
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory.join(link),
            Err(_) => return Some(path),
        }
    }
    None
}

fn create_draft(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u64;
    loop {
        let path = target.with_file_name(format!(".fcg-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((path, created?)),
        }
    }
}
