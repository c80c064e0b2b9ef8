//! Runs stackc again as a child, so that no test can end or hang the runner.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

const MAX_OUTPUT_MIB: usize = 64;

pub struct Call {
    pub folder: PathBuf,
    pub arguments: Vec<OsString>,
    pub input: Option<PathBuf>,
}

pub struct Ran {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

pub enum Ending {
    Status(i32),
    Abnormal(String),
}

pub fn run(call: &Call, timeout: Duration) -> io::Result<Ran> {
    let mut child = Command::new(std::env::current_exe()?)
        .args(&call.arguments)
        .current_dir(&call.folder)
        .stdin(call.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let (reading, finished) = mpsc::channel();
    thread::scope(|scope| {
        let also_reading = reading.clone();
        let readers = [scope.spawn(|| drain(stdout, reading)), scope.spawn(|| drain(stderr, also_reading))];
        let timed_out = finished.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout);
        if timed_out {
            child.kill()?;
        }
        let status = child.wait()?;
        let [stdout, stderr] = readers.map(|reader| reader.join().expect("reading a pipe does not panic"));
        let (stdout, stderr) = (stdout?, stderr?);
        let ending = match status.code() {
            _ if timed_out => Ending::Abnormal(format!("no result after {timeout:?}; `--timeout` allows longer")),
            _ if stdout.len().max(stderr.len()) >= MAX_OUTPUT_MIB << 20 => {
                Ending::Abnormal(format!("more than {MAX_OUTPUT_MIB} MiB of output"))
            }
            Some(code) => Ending::Status(code),
            None => Ending::Abnormal(format!("ended by {status}")),
        };
        Ok(Ran { ending, stdout, stderr })
    })
}

/// Nothing is sent on `_reading`: dropping it tells the receiver that the pipe is done with.
fn drain(pipe: Option<impl Read>, _reading: Sender<()>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        pipe.take((MAX_OUTPUT_MIB as u64) << 20).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
