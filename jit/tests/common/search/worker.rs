//! A child process that judges programs, so that a crash or a hang is one more kind of failure.
//!
//! Each message, in either direction, is text that ends in a zero byte.

use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{self, Child, Command};
use std::time::Duration;
use std::{env, fs, panic};

use super::Subject;

/// Set in a worker's environment.
pub const VARIABLE: &str = "STACKC_WORKER";

/// A program needs milliseconds. This is processor time, so a busy or suspended machine is no hang.
const PATIENCE: Duration = Duration::from_secs(5);

/// Has glibc overwrite all that is freed, so that a buffer which is released too early shows.
const POISON: &str = "glibc.malloc.tcache_count=0:glibc.malloc.perturb=165";

/// No program is this request.
const COVERAGE: &str = "\u{1}";

/// Starts its process when it is first needed, and again after a crash.
#[derive(Default)]
pub struct Worker(Option<Process>);

struct Process {
    child: Child,
    channel: BufReader<UnixStream>,
}

impl Worker {
    pub fn judge(&mut self, text: &str) -> Result<(), String> {
        let process = self.0.get_or_insert_with(Process::start);
        let failure = match process.ask(text) {
            Ok(verdict) if verdict.is_empty() => return Ok(()),
            Ok(verdict) if !verdict.starts_with("panic") => return Err(verdict),
            Ok(panic) => panic,
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => "a hang".into(),
            Err(_) => format!("a crash\n{}", process.child.wait().unwrap()),
        };
        self.0 = None;
        Err(failure)
    }

    pub fn coverage(&mut self) -> Vec<(String, u64)> {
        let lines = self.0.get_or_insert_with(Process::start).ask(COVERAGE).unwrap();
        let pairs = lines.lines().map(|line| line.split_once('\t').unwrap());
        pairs.map(|(goal, count)| (goal.into(), count.parse().unwrap())).collect()
    }
}

impl Process {
    fn start() -> Self {
        // A socket, since a pipe has no time limit for reading.
        let (ours, theirs) = UnixStream::pair().unwrap();
        ours.set_read_timeout(Some(Duration::from_secs(1))).unwrap();
        let (input, output) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
        let emulator = env::var("STACKC_EMULATOR").unwrap_or_default();
        let mut words = emulator.split_whitespace().map(PathBuf::from).chain([env::current_exe().unwrap()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words);
        let child = command.env(VARIABLE, "").env("GLIBC_TUNABLES", POISON).stdin(input).stdout(output).spawn();
        Self { child: child.unwrap(), channel: BufReader::new(ours) }
    }

    fn ask(&mut self, request: &str) -> io::Result<String> {
        send(self.channel.get_mut(), request)?;
        let mut first_look = None;
        while let Err(error) = self.channel.fill_buf()
            && matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
        {
            let used = self.processor_time()?;
            if used - *first_look.get_or_insert(used) > PATIENCE {
                return Err(error);
            }
        }
        receive(&mut self.channel)
    }

    fn processor_time(&self) -> io::Result<Duration> {
        let status = fs::read_to_string(format!("/proc/{}/stat", self.child.id()))?;
        // After the name in brackets, the twelfth and thirteenth fields are user and system time in hundredths.
        let times = status.rsplit(')').next().unwrap().split_whitespace().skip(11).take(2);
        Ok(Duration::from_millis(times.map(|ticks| ticks.parse::<u64>().unwrap() * 10).sum()))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The child's side. An empty answer means that the program passes.
pub fn serve(mut subject: impl Subject) {
    panic::set_hook(Box::new(|panic| {
        let _ = send(&mut io::stdout(), &panic.to_string());
        process::exit(1);
    }));
    while let Ok(request) = receive(&mut io::stdin().lock()) {
        let answer = match request.as_str() {
            COVERAGE => subject.coverage().iter().map(|(goal, count)| format!("{goal}\t{count}\n")).collect(),
            text => subject.judge(text).err().unwrap_or_default(),
        };
        send(&mut io::stdout(), &answer).unwrap();
    }
}

fn send(channel: &mut impl Write, message: &str) -> io::Result<()> {
    channel.write_all(&[message.as_bytes(), &[0]].concat()).and_then(|()| channel.flush())
}

fn receive(channel: &mut impl BufRead) -> io::Result<String> {
    let mut message = Vec::new();
    channel.read_until(0, &mut message)?;
    match message.pop() {
        Some(0) => Ok(String::from_utf8_lossy(&message).into()),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
