//! Golden tests: programs that are run and compared with the output saved beside them.

mod directives;
mod expectation;
mod process;
mod runner;

use std::path::{Path, PathBuf};
use std::{fs, io};

use expectation::Stream;
pub use runner::{Runner, Verdict};

/// Adds the tests in and below a folder, in order. Hidden folders and links to folders are left out.
pub fn find(folder: &Path, tests: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                find(&path, tests)?;
            }
        } else if path.extension().is_some_and(|extension| extension == "stk") && has_expectation(&path) {
            tests.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    Ok(())
}

pub fn has_expectation(program: &Path) -> bool {
    [Stream::Out, Stream::Err].into_iter().any(|stream| stream.file_beside(program).is_file())
}
