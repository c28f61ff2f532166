//! Reads files within a size limit, and writes them whole or not at all.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path)?;
        let too_large = || format!("the file is over the limit of {} MiB", limit >> 20);
        ensure!(file.metadata()?.len() <= limit, too_large());
        let mut bytes = Vec::new();
        file.take(limit + 1).read_to_end(&mut bytes)?; // a pipe reports no length
        ensure!(bytes.len() as u64 <= limit, too_large());
        Ok(bytes)
    };
    read().with_context(|| path.display().to_string())
}

/// A failure leaves an existing file as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Ok(fs::write(path, bytes)?); // a device or pipe must not be replaced
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()); // through links
        // `File::create_new` gives the usual permissions, where a temporary file's are private.
        let mut file =
            tempfile::Builder::new().make_in(folder_of(&target), |p| File::create_new(p))?;
        file.write_all(bytes)?;
        file.persist(target)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
