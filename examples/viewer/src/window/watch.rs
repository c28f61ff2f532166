//! Notices when a file is rewritten.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub struct Watch {
    path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

impl Watch {
    pub fn new(path: &Path) -> Self {
        let stamp = path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        Self { path: path.to_owned(), stamp }
    }

    /// A file that is missing for a moment, as while an editor replaces it, has not changed yet.
    pub fn changed(&mut self) -> bool {
        let stamp = Self::new(&self.path).stamp;
        stamp.is_some() && std::mem::replace(&mut self.stamp, stamp) != stamp
    }
}
