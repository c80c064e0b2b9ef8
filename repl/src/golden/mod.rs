//! Golden tests: programs that are run and compared with the output saved beside them.

mod directives;
mod expectation;
mod process;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use stackc_lang::source::Source;

use crate::options::EngineOptions;
use crate::style::Palette;
use directives::Directives;
use expectation::Expectation;
use process::Ending;

/// How tests are run.
pub struct Runner {
    pub engine: EngineOptions,
    pub bless: bool,
    pub timeout: Duration,
    pub palette: Palette,
}

pub enum Verdict {
    Passed,
    Blessed,
    Skipped,
    /// With what to show about it.
    Failed(String),
}

impl Runner {
    pub fn judge(&self, program: &Path) -> Verdict {
        self.try_judge(program).unwrap_or_else(|error| Verdict::Failed(format!("{error}\n")))
    }

    fn try_judge(&self, program: &Path) -> io::Result<Verdict> {
        let source = Source::from_file(program, fs::read(program)?);
        let directives = Directives::read(source.text()).map_err(io::Error::other)?;
        if directives.native_only && self.engine.interpret {
            return Ok(Verdict::Skipped);
        }

        let (mut stdout, mut stderr, mut misses) = (Vec::new(), Vec::new(), String::new());
        for call in directives.calls(program, self.engine) {
            let ran = process::run(&call, self.timeout)?;
            stdout.extend(ran.stdout);
            stderr.extend(ran.stderr);
            match ran.ending {
                Ending::Status(status) if status == directives.status => {}
                Ending::Status(status) => {
                    let wanted = directives.status;
                    misses +=
                        &format!("exit status {status}, not {wanted}; if that is right, write `# exit: {status}`\n");
                }
                Ending::Abnormal(reason) => return Ok(Verdict::Failed(reason + "\n")),
            }
        }

        let [out, err] = Expectation::beside(program)?;
        // A program that is meant to fail need not spell out its message.
        let err_is_free = !err.exists() && directives.status != 0 && misses.is_empty() && !self.bless;
        let compared = [(&out, &stdout), (&err, &stderr)].into_iter().take(if err_is_free { 1 } else { 2 });
        let unmet: Vec<_> = compared.filter(|(expectation, actual)| !expectation.is_met_by(actual)).collect();
        let is_new = !out.exists() && !err.exists();
        if self.bless && misses.is_empty() && (is_new || !unmet.is_empty()) {
            // An empty file is still needed if nothing else would mark the program as a test.
            if !out.is_met_by(&stdout) || !out.exists() && stderr.is_empty() {
                out.save(&stdout)?;
            }
            if !err.is_met_by(&stderr) {
                if stderr.is_empty() { err.remove() } else { err.save(&stderr) }?;
            }
            return Ok(Verdict::Blessed);
        }
        misses.extend(unmet.iter().map(|(expectation, actual)| expectation.diff(actual, self.palette)));
        Ok(if misses.is_empty() { Verdict::Passed } else { Verdict::Failed(misses) })
    }
}

pub fn has_expectation(program: &Path) -> bool {
    expectation::EXTENSIONS.iter().any(|extension| program.with_extension(extension).is_file())
}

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
