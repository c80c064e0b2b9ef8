//! The project's own golden files and examples, through `stackc test` on each engine.

use std::process::Command;
use std::sync::Once;

use crate::{STACKC, is_blessing, repository};

fn stackc_test(flags: &[&str]) {
    let mut command = Command::new(STACKC);
    let output =
        command.current_dir(repository()).arg("test").args(flags).args(["golden", "examples"]).output().unwrap();
    let said = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&said));
}

/// One engine blesses, and then all must agree with it.
fn passes_on(flags: &[&str]) {
    static BLESSED: Once = Once::new();
    if is_blessing() {
        BLESSED.call_once(|| stackc_test(&["--bless"]));
    }
    stackc_test(flags);
}

#[test]
fn interpreter() {
    passes_on(&["--interpret"]);
}

#[test]
fn native() {
    passes_on(&[]);
}

#[test]
fn baseline() {
    passes_on(&["--cpu", "baseline"]);
}
