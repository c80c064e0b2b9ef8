//! A program's input at a terminal, where Ctrl-C must also end a `read` that is waiting.

use stackc_lang::runtime::{Console, FaultKind, Interrupt};

const INTERRUPTED: &str = "interrupted";

pub fn is_interruption(fault: &FaultKind) -> bool {
    *fault == FaultKind::Interrupted || matches!(fault, FaultKind::Input(reason) if reason == INTERRUPTED)
}

#[cfg(not(unix))]
pub fn attach(console: Console, _: &Interrupt) -> Console {
    console
}

#[cfg(unix)]
pub fn attach(console: Console, interrupt: &Interrupt) -> Console {
    console.with_input(Keyboard(interrupt.clone()))
}

/// Unbuffered, so that it takes nothing that was typed for the line editor.
#[cfg(unix)]
struct Keyboard(Interrupt);

#[cfg(unix)]
impl std::io::Read for Keyboard {
    fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
        use std::os::fd::AsFd;

        use nix::poll::{PollFd, PollFlags, poll};

        // The system restarts `read` after a signal, but never `poll`.
        let stdin = std::io::stdin();
        while !self.0.take() {
            if poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], 200u8)? > 0 {
                return Ok(nix::unistd::read(&stdin, bytes)?);
            }
        }
        Err(std::io::Error::other(INTERRUPTED))
    }
}
